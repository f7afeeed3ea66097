"""Search among the solutions of long XORs, shared by the engines ``cls`` and ``gauss``."""
