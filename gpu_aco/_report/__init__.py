"""Results as text, pictures, pages, drawings and tables."""
