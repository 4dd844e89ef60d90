def kernel_name(number: int) -> str: ...
def usable_kernels() -> dict[str, int]:
    """The names and numbers of the kernels that this CPU runs, fastest first."""

def products() -> bytes:
    """The multiplication table of GF(2^8), row by row."""
