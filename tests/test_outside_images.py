"""Real colonies and the plates of an independent generator."""

import json

import numpy as np
import pytest
from PIL import Image

from radial_tomography import analyze
from radial_tomography.studies.public_audit import agreement, author_labels
from radial_tomography.studies.truth import true_flows

CHANGES = {
    "as it is": lambda image, _: image,
    "turned": lambda image, resample: image.rotate(33, resample),
    "turned on a larger frame": lambda image, resample: image.rotate(-70, resample, expand=True),
    "smaller": lambda image, resample: image.resize((700, 700), resample),
    "larger": lambda image, resample: image.resize((2700, 2700), resample),
}
PLATES = (
    *("clean_cycle", "clean_hierarchy", "rough_hierarchy", "twisted_oval_hierarchy"),
    *(
        "twisted_three_sectors",
        "twisted_cycle",
        "droplet_hierarchy",
        "droplet_cycle",
        "speed_hierarchy",
    ),
)


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_the_four_strain_photograph_agrees_with_its_authors_mask(data, change):
    photo = Image.open(data / "colonies/weinstein_4strain_photo.png")
    mask = author_labels(np.array(Image.open(data / "colonies/weinstein_4strain_author_mask.png")))
    result = analyze(np.array(change(photo, Image.Resampling.BICUBIC)))
    assert (
        agreement(result, np.array(change(Image.fromarray(mask), Image.Resampling.NEAREST))) >= 0.95
    )
    assert len(result.flows) == 6
    assert result.verdict != "cyclic"


def test_a_quarter_turn_or_a_mirror_changes_no_flow_of_a_real_colony(data):
    photo = np.array(Image.open(data / "colonies/weinstein_4strain_photo.png"))
    upright, turned, mirrored = (analyze(image) for image in (photo, np.rot90(photo), photo[::-1]))
    for other, sign in ((turned, 1), (mirrored, -1)):
        assert [f.q for f in other.flows] == pytest.approx([f.q for f in upright.flows], abs=2e-3)
        assert other.chirality.q == pytest.approx(sign * upright.chirality.q, abs=2e-3)


@pytest.mark.parametrize("name", PLATES)
def test_independent_plates(data, name):
    answers = json.loads((data / "plates/truth.json").read_text())
    truth, result = answers[name], analyze(data / f"plates/{name}.png")
    allowed = (
        ("hierarchy", "inconclusive") if truth["verdict"] == "not cyclic" else (truth["verdict"],)
    )
    assert result.verdict in allowed
    assert result.center == pytest.approx(truth["center"], abs=0.7)
    if "game" in truth and result.chirality:
        game = np.array(truth["game"])
        errors = [f.q for f in result.flows] - true_flows(
            result, game, answers["colours"][: len(game)]
        )
        assert (np.abs(errors) < [3 * f.se for f in result.flows]).all()
        assert "wander" in truth or np.sqrt(np.mean(errors**2)) < 0.0015
