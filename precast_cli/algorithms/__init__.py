"""The registry, and a folder for each family of algorithms, with its kernels beside its loop."""
