"""Liberty cell libraries: only what the cells compute."""
