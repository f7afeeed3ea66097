"""Runs on a Dask cluster. No file system is shared: problems and answers travel as messages."""
