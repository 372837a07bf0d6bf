"""Studies: grids of runs, on local processes or a Dask cluster. Read study.py first."""
