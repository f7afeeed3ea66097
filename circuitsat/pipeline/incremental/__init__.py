"""Many questions about one problem, on one solver in the calling process."""
