"""Problems, layouts and results, in the user's units and true geometry."""
