"""Planning over several periods, as a series of colony searches."""
