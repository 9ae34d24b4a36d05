"""Aisles as the search sees them: fronts to stand at, and a table of the ways between junctions."""
