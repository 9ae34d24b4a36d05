"""The step from a problem to the plain arrays that backends search, and back."""
