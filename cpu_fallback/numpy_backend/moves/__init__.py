"""The moves of the refining ants."""
