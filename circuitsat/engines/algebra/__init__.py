"""Engine ``algebra``: merges words that are equal by arithmetic, for all later stages."""
