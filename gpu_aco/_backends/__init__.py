"""The backend interface, the kernel launcher and the CUDA device."""
