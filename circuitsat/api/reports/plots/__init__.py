"""Pictures. They need Matplotlib, from the extra ``plot``, and no display."""
