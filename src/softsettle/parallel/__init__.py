"""Many calls of one task, on cores or on a dask cluster."""
