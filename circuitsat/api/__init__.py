"""One module a public call."""
