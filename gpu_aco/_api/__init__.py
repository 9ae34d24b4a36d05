"""The public face: `Problem`, `Result` and the functions on them, above all that they call."""
