"""The exact side of MaxSAT, which is what engine ``cdcl`` does on a weighted formula."""
