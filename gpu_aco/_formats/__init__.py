"""The stored formats: problems, results, checkpoints, published instances and tables."""
