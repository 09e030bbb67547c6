"""The one choice between the CPU and a CUDA device, and the loading of CUDA kernels."""

from functools import cache
from pathlib import Path
from typing import Any

from .errors import InputError

DEVICES = ("auto", "cpu", "cuda")
BLOCKS, THREADS = 1024, 256  # every kernel strides over its work, so any launch covers it


@cache
def _why_no_cuda() -> str | None:
    try:
        import cupy
    except ImportError:
        return "CuPy is not installed (pip install '.[cuda]')"
    try:
        return None if cupy.cuda.runtime.getDeviceCount() else "no CUDA device is visible"
    except RuntimeError:
        return "no CUDA device is visible"


def resolve_device(device: str) -> str:
    """`cpu` or `cuda`. Only `auto` may fall back: a device asked for by name must be there."""
    if device not in DEVICES:
        raise InputError(f"device: must be auto, cpu or cuda, but is {device!r}")
    if device == "cuda" and _why_no_cuda():
        raise InputError(f"device: cuda was asked for, but {_why_no_cuda()}; choose cpu or auto")
    return "cpu" if device == "cpu" or _why_no_cuda() else "cuda"


class Cuda:
    """Arrays and kernels on the GPU. Tests put a twin here that runs the same source on the CPU."""

    def __init__(self) -> None:
        import cupy

        self._cupy = cupy

    def upload(self, array: Any) -> Any:
        """A contiguous copy on the device."""
        return self._cupy.array(array, order="C")

    def download(self, array: Any) -> Any:
        """A NumPy copy."""
        return array.get()

    def kernel(self, source: Path, name: str) -> Any:
        """A function of device arrays and NumPy scalars."""
        compiled = self._cupy.RawKernel(source.read_text(), name)
        return lambda *arguments: compiled((BLOCKS,), (THREADS,), arguments)
