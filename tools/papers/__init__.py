"""The main experiment of each paper, on problems that are generated here."""
