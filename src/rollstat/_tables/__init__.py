"""Labels off and on, times, grouping, Parquet and Dask: the only code that knows a DataFrame."""
