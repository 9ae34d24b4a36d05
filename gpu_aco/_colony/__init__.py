"""One colony's search for a layout, by the classic method or the refining one."""
