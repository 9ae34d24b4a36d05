"""The search's picture of where carriers can go: a little cautious, and in whole numbers."""
