"""Annealing layouts. Each move depends on the last, so this goes one ant and one move at a time."""
