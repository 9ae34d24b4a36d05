"""What runs a colony's phases: the interface, the backend made of kernels, and the CUDA device."""
