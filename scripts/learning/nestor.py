"""The graph transformer and gradient boosting on measured pairwise effects, under three splits."""

import operator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor
from threadpoolctl import threadpool_limits

from radial_tomography.compute.devices import resolve_device
from radial_tomography.compute.seeds import stream
from radial_tomography.errors import InputError
from radial_tomography.io.files import write_json
from radial_tomography.learning.graph_transformer import GraphTransformer
from radial_tomography.learning.nestor import (
    NOT_RUN,
    SPLITS,
    TEST,
    TRAIN,
    VALIDATION,
    Table,
    read_nestor,
    split,
)
from radial_tomography.learning.scores import compare, r_squared
from radial_tomography.learning.training import Schedule, predict, seed_torch, train, train_each
from radial_tomography.pipeline.job import run_job

# A step passes over the whole graph, so a large batch costs little more than a small one.
BATCH, RATE = 2048, 5e-3


def _parts(table: Table, seed: int, by: str) -> tuple[list[np.ndarray], np.ndarray]:
    part, groups = split(table, by, rng=stream(seed, "nestor", SPLITS.index(by)))
    return [part == name for name in (TRAIN, VALIDATION, TEST)], groups


def _transformer(
    table: Table, seed: int, device: str, steps: int, shape: dict[str, int], by: str, shuffled: bool
) -> tuple[np.ndarray, int]:
    """Predictions for the test examples, and the number of parameters."""
    (fit, check, test), _ = _parts(table, seed, by)
    rng = stream(seed, "nestor model", SPLITS.index(by), shuffled)
    seed_torch(rng)
    model = GraphTransformer(table.features, identities=by != "strain", **shape)
    training, validation = (
        (table.examples[rows], (rng.permutation if shuffled else np.asarray)(table.effects[rows]))
        for rows in (fit, check)
    )
    train(model, training, validation, Schedule(steps, BATCH, RATE, shuffled), device=device)
    return predict(model, table.examples[test]), sum(p.numel() for p in model.parameters())


@threadpool_limits.wrap(1)  # its threads would spin while they wait for a busy core
def _boosting(table: Table, seed: int, by: str) -> dict[str, Any]:
    """With scikit-learn's defaults; with more trees, chosen on validation; on shuffled effects.

    It is told which strains and carbon source a row has, since the transformer learns that too.
    """
    (fit, check, test), _ = _parts(table, seed, by)
    rng = stream(seed, "nestor boosting", SPLITS.index(by))
    inputs, effects = np.c_[table.examples, table.features.flat(table.examples)], table.effects
    new = partial(
        HistGradientBoostingRegressor,
        categorical_features=[0, 1, 2],
        random_state=int(rng.integers(2**31)),
    )
    longer = [
        new(max_iter=600, max_leaf_nodes=leaves, max_features=0.5, early_stopping=False).fit(
            inputs[fit], effects[fit]
        )
        for leaves in (7, 31)
    ]
    models = {
        "boosting": new().fit(inputs[fit], effects[fit]),
        "tuned_boosting": max(longer, key=lambda model: model.score(inputs[check], effects[check])),
        "shuffled_boosting": new().fit(inputs[fit], rng.permutation(effects[fit])),
    }
    return {name: model.predict(inputs[test]) for name, model in models.items()}


def run(
    out: Path,
    table: list[Path],
    cores: int,
    *,
    seed: int,
    device: str,
    width: int,
    heads: int,
    layers: int,
    steps: int,
) -> None:
    """Write `metrics.json`, with R² on the test examples of each split."""
    if width % heads:
        raise InputError(f"config nestor.width: {width} must be a multiple of the {heads} heads")
    if not table:
        write_json(out / "metrics.json", {"status": "not run", "reason": NOT_RUN})
        return
    data, device = read_nestor(table[0]), resolve_device(device, "torch")
    shape = {"width": width, "heads": heads, "layers": layers}
    transformer = partial(_transformer, data, seed, device, steps, shape)
    # The longest come first, so that the others fill the core that falls idle.
    fits: dict[str, Any] = {by: partial(transformer, by, False) for by in SPLITS}
    fits["shuffled"] = partial(transformer, SPLITS[0], True)
    fits |= {f"{by} boosting": partial(_boosting, data, seed, by) for by in SPLITS}
    done = train_each(operator.call, list(fits.values()), cores=cores, device=device)
    fitted = dict(zip(fits, done, strict=True))
    splits = {}
    for by in SPLITS:
        parts, groups = _parts(data, seed, by)
        rng, test = stream(seed, "nestor scores", SPLITS.index(by)), parts[-1]
        guesses = {"transformer": fitted[by][0], **fitted[f"{by} boosting"]}
        if by == SPLITS[0]:
            guesses["shuffled"] = fitted["shuffled"][0]
        splits[by] = compare(r_squared, data.effects[test], guesses, rng=rng, groups=groups[test])
        splits[by]["test_examples"] = test.sum()
    metrics = {
        "status": "run",
        "device": device,
        "rows": len(data.effects) // 2,
        "examples": len(data.effects),
        **shape,
        "parameters": fitted[SPLITS[0]][1],
        "splits": splits,
    }
    write_json(out / "metrics.json", metrics)


if __name__ == "__main__":
    run_job(run, snakemake)
