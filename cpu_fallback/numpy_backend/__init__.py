"""The NumPy backend. Each module mirrors the kernel file of the same path, bit for bit."""
