"""Engine ``cdcl``: complete search with CaDiCaL and Kissat."""
