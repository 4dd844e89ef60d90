"""The motif sieve on a GPU: `sieve.py` launches the kernels of `leaves.cu` and `attach.cu`."""
