"""What ``cls``, ``bcsls`` and ``pxsat`` do on a weighted problem that has a circuit."""
