"""Converts, preprocesses and describes problems for other tools, and lifts those tools' answers."""
