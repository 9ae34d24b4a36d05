"""One run of the solver: its settings, backend, budget, checkpoint and progress."""
