"""Parameter sweeps on Dask. Only `cluster`, `dispatch` and `worker` import it."""
