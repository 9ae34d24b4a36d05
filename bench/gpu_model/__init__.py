"""What a move would cost on a GPU, by running the real PTX in ptxsim. It is a model."""
