"""What all packages share. A kernel part's hot methods are in its ``.pxd``, to be inlined."""
