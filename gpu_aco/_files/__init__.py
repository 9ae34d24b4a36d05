"""File basics, which know nothing of factories: atomic writes, JSON and TOML, and sheets."""
