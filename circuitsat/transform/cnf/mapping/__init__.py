"""A small CNF: one frame is covered with functions of few inputs, and stamped out on demand."""
