"""A twin of `devices.Cuda` that compiles a kernel with g++ and runs it as one thread.

A grid-stride kernel is then an ordinary loop. This tests its arithmetic, but no launch and no race.
"""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest

from radial_tomography.compute.devices import kernel_source

PRELUDE = """
#include <math.h>
#define __global__
#define __device__
static const struct { int x, y, z; } blockIdx{0, 0, 0}, threadIdx{0, 0, 0}, blockDim{1, 1, 1},
    gridDim{1, 1, 1};
template <class T> T atomicAdd(T* to, T value) { T old = *to; *to += value; return old; }
"""


def _argument(value):
    if isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        return ctypes.c_void_p(value.ctypes.data)
    return np.ctypeslib.as_ctypes_type(value.dtype)(value.item())


class CudaOnCpu:
    def __init__(self, folder):
        if not shutil.which("g++"):
            pytest.skip("needs g++")
        self.folder = folder

    def upload(self, array):
        return np.array(array, order="C")

    def empty(self, count):
        return np.full(count, np.nan, np.float32)

    def download(self, array):
        return array.copy()

    def kernel(self, source, name):
        library = self.folder / f"{name}.so"
        command = ["g++", "-O2", "-shared", "-fPIC", "-x", "c++", "-", "-o", library]
        subprocess.run(command, input=PRELUDE + kernel_source(source), text=True, check=True)
        function = getattr(ctypes.CDLL(str(library)), name)
        return lambda *arguments: function(*map(_argument, arguments))
