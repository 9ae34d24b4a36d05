"""The kernel source that the GPU and the CPU share. It is C++; nothing here is public."""
