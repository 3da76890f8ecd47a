"""The census: invariants of many groups, one process and one row of a table for each."""
