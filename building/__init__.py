"""Building the CPU kernels at install, and wheels for other platforms. It is never installed."""
