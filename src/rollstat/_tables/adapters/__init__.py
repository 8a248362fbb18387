"""One interface to the tables of each library, and to Parquet."""
