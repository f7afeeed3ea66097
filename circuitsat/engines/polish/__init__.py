"""Discrete search on hybrid constraints, shared by the engines ``cls`` and ``gauss``."""
