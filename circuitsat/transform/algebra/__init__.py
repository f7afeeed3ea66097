"""Proves words equal by computer algebra: their difference is rewritten to the zero polynomial."""
