"""Choosing a device, with doubles of the GPU libraries that fail as the real ones do."""

import os
import sys
from types import ModuleType

import numpy as np
import pytest

from radial_tomography import InputError
from radial_tomography.compute import devices
from radial_tomography.compute.parallel import run_all


@pytest.fixture
def library(monkeypatch):
    def install(name, failure=None):
        def ones(count, **_):
            if failure:
                raise failure
            return np.ones(count)

        module = ModuleType(name)
        module.ones = ones
        monkeypatch.setitem(sys.modules, name, module)
        devices._why_no_cuda.cache_clear()

    yield install
    devices._why_no_cuda.cache_clear()


@pytest.mark.parametrize(
    ("name", "failure"),
    [
        (
            "torch",
            RuntimeError("The NVIDIA driver on your system is too old (found version 12020)"),
        ),
        ("torch", AssertionError("Torch not compiled with CUDA enabled")),
        ("cupy", OSError("libnvrtc.so.12: cannot open shared object file")),
    ],
)
def test_auto_passes_over_a_gpu_that_cannot_compute(library, name, failure):
    library(name)
    assert devices.resolve_device("auto", name) == "cuda"
    library(name, failure)
    assert devices.resolve_device("auto", name) == "cpu"
    with pytest.raises(InputError, match="driver 525") as error:
        devices.resolve_device("cuda", name)
    assert str(failure) in str(error.value)


def test_the_workers_of_a_gpu_are_one_process():
    found = run_all(lambda k: (k, os.getpid()), range(4), label="", cores=2, device="cuda")
    assert list(found) == [(k, os.getpid()) for k in range(4)]
