"""What the moves and the terms work on: a layout that changes, and one attempt to change it."""
