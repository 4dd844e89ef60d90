"""NVIDIA's run-time compiler, from its wheel. It needs no GPU."""

import ctypes
import functools
from importlib import metadata


@functools.cache
def _library():
    files = metadata.files("nvidia-cuda-nvrtc-cu12")
    return ctypes.CDLL(next(file for file in files if file.name == "libnvrtc.so.12").locate())


def _output(handle, kind):
    size = ctypes.c_size_t()
    getattr(_library(), f"nvrtcGet{kind}Size")(handle, ctypes.byref(size))
    buffer = ctypes.create_string_buffer(size.value)
    getattr(_library(), f"nvrtcGet{kind}")(handle, buffer)
    return buffer.raw


def compile_for(architecture, program):
    """The machine code, and the log with the assembler's report. CuPy adds the same options."""
    library, handle = _library(), ctypes.c_void_p()
    source = program.source.encode()
    assert library.nvrtcCreateProgram(ctypes.byref(handle), source, b"kern.cu", 0, None, None) == 0
    options = [*program.options, "-ftz=true", "--device-as-default-execution-space"]
    options += [f"-arch={architecture}", "--ptxas-options=-v"]
    words = (ctypes.c_char_p * len(options))(*(option.encode() for option in options))
    try:
        status = library.nvrtcCompileProgram(handle, len(options), words)
        log = _output(handle, "ProgramLog").rstrip(b"\0").decode()
        assert status == 0, log
        return _output(handle, "CUBIN"), log
    finally:
        library.nvrtcDestroyProgram(ctypes.byref(handle))
