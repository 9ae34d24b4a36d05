"""The NumPy backend. Each module mirrors the kernel file of the same name, bit for bit."""
