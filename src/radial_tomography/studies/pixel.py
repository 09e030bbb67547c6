"""The pixel round trip: how well a blurred, noisy image gives back a time-varying game."""

from pathlib import Path

from ..files import write_json
from ..parallel import progress
from ..seeds import stream
from ..simulation.camera import Camera
from .round_trip import INTERIOR, round_trip
from .truth import save_image


def run(out: Path, *, seed: int, size: int, blur: float, noise: float, images: int) -> None:
    """Write `metrics.json` and the first `endpoint.png`; the headline errors are the worst seen."""
    interior, whole = [], []
    for k in progress(range(images), "Round trips", images):
        rng = stream(seed, "pixel", k)
        shift = rng.uniform(-0.03, 0.03, 2) * size
        trip = round_trip(
            Camera(size, (float(shift[0]), float(shift[1])), blur=blur, noise=noise), rng=rng
        )
        interior.append(trip.errors(interior=True))
        whole.append(trip.errors(interior=False))
        if k == 0:
            first = trip

    def worst(errors: list[dict[str, float]]) -> dict[str, float]:
        return {key: max(error[key] for error in errors) for key in errors[0]}

    metrics = {
        "synthetic": True,
        "size": size,
        "blur": blur,
        "noise": noise,
        "interior_margin": INTERIOR,
        **worst(interior),
        "whole_annulus": worst(whole),
        "images": interior,
        "by_radius": {
            "radius": first.radius,
            "pairs": [[flow.i, flow.j] for flow in first.result.flows],
            "true_flow": first.true_flow.T,
            "flow": first.flow.T,
            "true_cyclic_norm": first.true_norm,
            "cyclic_norm": first.norm,
        },
    }
    save_image(out / "endpoint.png", first.image)
    write_json(out / "metrics.json", metrics)
