"""Random streams that depend on (master seed, study, chunk) and on nothing else."""

import zlib

import numpy as np


def stream(seed: int, study: str, *chunk: int) -> np.random.Generator:
    """The generator of one piece of one study."""
    return np.random.default_rng(
        np.random.SeedSequence(seed, spawn_key=(zlib.crc32(study.encode()), *chunk))
    )
