"""Legal layouts without a search: packing machines, and mending a layout that is given."""
