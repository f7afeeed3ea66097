"""Search of the reachable states one by one, the most novel first."""
