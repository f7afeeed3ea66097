"""Parts that all kernels share. Their hot methods are in the ``.pxd`` files, to be inlined."""
