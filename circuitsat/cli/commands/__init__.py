"""One module a subcommand.

Its docstring is its help: one line, then details and examples. ``configure(parser)`` declares its
arguments, and ``run(arguments)`` returns its exit code or raises a ``CircuitSatError``.
"""
