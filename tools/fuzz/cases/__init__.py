"""Random problem files with their true answers. Nothing here imports the solver."""
