"""The terms of the cost. Each is told what a move changes, and adds to the attempt's bill."""
