"""The engines: each public module or subpackage here defines one, as its ``ENGINE``."""
