"""A whole plate of small colonies, against one colony of 1024 px, each from array to result.

The plates are synthetic, of 2400 px, with a rim, glare and writing. Their colonies are 25 to 60 px
across, and some touch. `growth` is a colony's time on the fullest plate over that on the emptiest.
"""

import json

import numpy as np
from harness import fastest, in_fresh_process

SIZE, COUNTS, REPEATS = 2400, (75, 150, 300, 600), 3


def one_colony() -> dict:
    from radial_tomography import analyze
    from radial_tomography.simulation.camera import Camera, photograph
    from radial_tomography.simulation.plates import Plate, cycle_game, grow

    rng = np.random.default_rng(0)
    plate = Plate((0, 1, 0, 2, 1, 3, 2, 3), cycle_game(4, 0.15), 120, 440, wander=0.4)
    image = photograph(grow(plate, rng=rng), Camera(1024), rng=rng)
    return fastest(lambda: analyze(image).verdict, REPEATS)


def whole_plate(count: int) -> dict:
    from radial_tomography import analyze
    from radial_tomography.studies.dishes import SCANNER, photograph_dish, scattered

    rng = np.random.default_rng(0)
    spots = scattered(count, SIZE, (12.5, 30), rng=rng)
    image = photograph_dish(spots, SIZE, SCANNER, rim=True, rng=rng)
    return fastest(lambda: len(analyze(image).colonies), REPEATS)


if __name__ == "__main__":
    single, plates = in_fresh_process(one_colony), {}
    print("one colony", single, flush=True)
    for count in COUNTS:
        plates[count] = in_fresh_process(whole_plate, count)
        print(count, "colonies", plates[count], flush=True)
    each = [plates[count]["seconds"] / count for count in COUNTS]
    ratios = {count: round(plates[count]["seconds"] / single["seconds"], 1) for count in COUNTS}
    print(json.dumps({"times_one_colony": ratios, "growth": round(each[-1] / each[0], 2)}))
