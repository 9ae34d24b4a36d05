"""Benchmarks. Run `python -m bench --help` in a checkout; docs/benchmarks.md has the figures."""
