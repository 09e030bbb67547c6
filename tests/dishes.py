"""Synthetic plates in AGAR's own form, and a tiny model of DINOv2's architecture."""

import json

import numpy as np
from PIL import Image, ImageDraw

COLORS = {"E.coli": (230, 60, 60), "S.aureus": (60, 60, 230)}


def write_dishes(parent):
    folder, rng = parent / "my plates/bright", np.random.default_rng(0)
    folder.mkdir(parents=True)
    for k in range(10):
        species, image = list(COLORS)[k % 2], Image.new("RGB", (600, 560), (120, 120, 100))
        labels = []
        for x, y in [(150 + 60 * n, int(rng.integers(150, 400))) for n in range(5)]:
            ImageDraw.Draw(image).ellipse((x, y, x + 29, y + 23), COLORS[species])
            labels.append({"class": species, "x": x, "y": y, "width": 30, "height": 24})
        image.save(folder / f"{k}.png")
        (folder / f"{k}.json").write_text(json.dumps({"colonies_number": 5, "labels": labels}))
    return folder.parent


def write_tiny_dinov2(folder):
    from transformers import Dinov2Config, Dinov2Model, set_seed

    set_seed(0)
    tiny = Dinov2Config(hidden_size=16, num_hidden_layers=1, num_attention_heads=2, patch_size=14)
    Dinov2Model(tiny).save_pretrained(folder)
    return folder
