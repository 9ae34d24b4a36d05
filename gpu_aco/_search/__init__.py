"""The colony loop and what surrounds it."""
