"""Fuzzers of the readers and of the whole pipeline."""
