"""Building layouts, with a batch of ants in step."""
