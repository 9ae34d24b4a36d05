"""Reading a hall and its machines from a CAD drawing. Only this and its reports know Shapely."""
