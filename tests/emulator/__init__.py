"""A warp emulator and a strict stand-in for CuPy. Test equipment: never a source of timings."""
