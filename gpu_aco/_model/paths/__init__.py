"""Where carriers can go in a layout, and the shortest ways there. SciPy is imported late."""
