"""The small vision transformer as a judge of stability, beside the shares of the colours."""

from functools import partial
from pathlib import Path

import numpy as np
from torch.nn.functional import binary_cross_entropy_with_logits

from ...devices import resolve_device
from ...files import write_json
from ...learning.classifiers import Labelled, fit_linear, majority
from ...learning.scores import accuracy, compare
from ...learning.training import Schedule, predict, seed_torch, train
from ...learning.vit import SmallViT
from ...parallel import run_all
from ...seeds import stream
from .endpoint_set import on_resolution, read_parts

BATCH, RATE = 32, 2e-3


def _vit(parts: list[Labelled], seed: int, device: str, steps: int, shuffled: bool) -> list:
    rng = stream(seed, "vit", shuffled)
    seed_torch(rng)
    model, loss = SmallViT(), binary_cross_entropy_with_logits
    training, validation = (
        (images, rng.permutation(stable) if shuffled else stable) for images, stable in parts[:2]
    )
    train(model, training, validation, Schedule(steps, BATCH, RATE), loss=loss, device=device)
    return [predict(model, images) > 0 for images, _ in parts[2:]]


def _color_moments(image: np.ndarray) -> np.ndarray:
    """The mean colour, and its products: all that matters here is how much of each strain."""
    mean = image.mean(axis=(0, 1))
    return np.r_[mean, np.outer(mean, mean)[np.triu_indices(3)], image.std(axis=(0, 1))]


def run(out: Path, after: list[Path], cores: int, *, seed: int, device: str, steps: int) -> None:
    """Write `metrics.json`. `after` is the set of endpoints."""
    parts, device = read_parts(after[0], "thumbnails", np.asarray), resolve_device(device, "torch")
    work = partial(_vit, parts, seed, device, steps)
    (on_test, on_large), (shuffled, _) = run_all(work, [False, True], label="Models", cores=cores)
    fit, check, (colors, stable), _ = read_parts(after[0], "thumbnails", _color_moments)
    guesses = {
        "vit": on_test,
        "color_moments": fit_linear(fit, check).predict(colors),
        "majority": majority(fit[1], len(stable)),
        "shuffled": shuffled,
    }
    metrics = {
        "synthetic": True,
        "device": device,
        "pixels": parts[0][0].shape[1],
        "test_endpoints": len(stable),
        "test": compare(accuracy, stable, guesses, rng=stream(seed, "vit scores")),
        "resolution": on_resolution(parts[3][1], on_large),
    }
    write_json(out / "metrics.json", metrics)
