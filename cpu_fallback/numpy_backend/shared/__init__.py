"""What both colonies use: logarithms, random numbers and the trails."""
