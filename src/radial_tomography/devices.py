"""The one choice between the CPU and a CUDA device, and the loading of CUDA kernels."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from .errors import InputError

DEVICES = ("auto", "cpu", "cuda")
BLOCKS, THREADS = 1024, 256  # every kernel strides over its work, so any launch covers it


@cache
def _why_no_cuda(library: str) -> str | None:
    try:
        module = import_module(library)
    except ImportError:
        return f"{library} is not installed (pip install '.[cuda]')"
    try:
        count = (
            module.cuda.device_count()
            if library == "torch"
            else module.cuda.runtime.getDeviceCount()
        )
    except RuntimeError:
        count = 0
    return None if count else "no CUDA device is visible"


def resolve_device(device: str, library: str = "cupy") -> str:
    """`cpu` or `cuda`. Only `auto` may fall back: a device asked for by name must be there."""
    if device not in DEVICES:
        raise InputError(f"device: must be auto, cpu or cuda, but is {device!r}")
    if device == "cuda" and (why := _why_no_cuda(library)):
        raise InputError(f"device: cuda was asked for, but {why}; choose cpu or auto")
    return "cpu" if device == "cpu" or _why_no_cuda(library) else "cuda"


def kernel_source(path: Path) -> str:
    """A file of kernels, after the header that all share."""
    return Path(__file__).with_name("random_bits.h").read_text() + path.read_text()


class Cuda:
    """Arrays and kernels on the GPU. Tests put a twin here that runs the same source on the CPU."""

    def __init__(self) -> None:
        import cupy

        self._cupy = cupy

    def upload(self, array: Any) -> Any:
        """A contiguous copy on the device."""
        return self._cupy.array(array, order="C")

    def empty(self, count: int) -> Any:
        """Room for `count` float32 numbers."""
        return self._cupy.empty(count, "float32")

    def download(self, array: Any) -> Any:
        """A NumPy copy."""
        return array.get()

    def kernel(self, source: Path, name: str) -> Any:
        """A function of device arrays and NumPy scalars."""
        compiled = self._cupy.RawKernel(kernel_source(source), name)
        return lambda *arguments: compiled((BLOCKS,), (THREADS,), arguments)


def gpu(device: str | Cuda) -> Cuda | None:
    """The GPU that a device's name stands for, or None for the CPU."""
    if not isinstance(device, str):
        return device
    return Cuda() if resolve_device(device) == "cuda" else None
