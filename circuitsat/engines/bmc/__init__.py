"""Engine ``bmc``: bounded model checking."""
