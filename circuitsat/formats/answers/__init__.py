"""Answers as text and as waveforms."""
