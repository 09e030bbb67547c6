"""From a correction to its result on the screen, against one plain analysis of the same file.

The colony is synthetic, rough and 2048 px wide. Without a screen, run this under `xvfb-run`.
"""

import json
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from harness import fastest
from qtpy.QtWidgets import QApplication

from radial_tomography import analyze
from radial_tomography.io.pngs import save_image
from radial_tomography.studies.droplets import Rough, rough_plate
from radial_tomography.viewer.panel import Panel
from radial_tomography.viewer.window import open_window

SIZE, REPEATS = 2048, 3


def settle(panel: Panel) -> float:
    """Wait for the result and draw it. Returns the longest that the window did not answer."""
    longest, last = 0.0, time.perf_counter()
    while panel.worker.busy:
        time.sleep(0.002)
        QApplication.processEvents()
        longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
    panel.window().repaint()
    return longest


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plate.png"
        image, camera, _ = rough_plate(Rough(3, 0.15), SIZE, rng=np.random.default_rng(0))
        save_image(path, image)
        plain = fastest(lambda: analyze(path).verdict, REPEATS)["seconds"]
        panel = open_window(path, Path(folder))
        settle(panel)
        row, (x, y) = image[1024, 1600:1800].astype(int), camera.center
        corrections = {
            "centre": {"center": (x + 3, y)},
            "annulus": {"annulus": (300, 800)},
            "strain": {"strains": {"wt": ((1600 + int((row @ [1, -1, -1]).argmax()), 1024),)}},
            "region": {"exclude": (((1200, 400), (1500, 500), (1300, 800)),)},
        }
        start, ratios, pauses = panel.hints, {}, []
        for name, change in corrections.items():

            def correct(change: dict = change) -> None:
                panel.correct(replace(start, **change))
                pauses.append(settle(panel))
                assert "gains" in panel.controls.answer.toPlainText()

            ratios[name] = round(fastest(correct, REPEATS)["seconds"] / plain, 2)
            print(name, ratios[name], flush=True)
        pause = round(max(pauses), 2)
        print(json.dumps({"plain_seconds": plain, "times_plain": ratios, "longest_pause": pause}))
