"""Yeast colonies that Collignon and colleagues counted by hand, as white, red or sectored."""

from pathlib import Path

from PIL import Image

from ..errors import InputError
from ..io.sheets import read_table
from .agar import Box, Dish

COLUMNS = "plate", "x", "y", "radius", "red_sectors", "sectored"


def read_sector_plates(folder: Path) -> list[Dish]:
    """The plates that the folder's `counts.csv` lists."""
    boxes: dict[str, list[Box]] = {}
    for row in read_table(folder / "counts.csv", required=COLUMNS, optional=("unet_red_sectors",)):
        x, y, radius, red, sectored = map(row.number, COLUMNS[1:])
        label = "sectored" if sectored else "red" if red else "white"
        box = Box(label, x - radius, y - radius, 2 * radius, 2 * radius)
        boxes.setdefault(row.text("plate"), []).append(box)
    if len(boxes) < 3:
        raise InputError(f"{folder}: a split by plate needs three plates or more in counts.csv")
    dishes = []
    for name, own in sorted(boxes.items()):
        try:
            with Image.open(folder / name) as image:
                dishes.append(Dish(name, folder / name, image.size, tuple(own), None))
        except OSError:
            raise InputError(f"{folder / name}: cannot be read as an image; replace it") from None
    return dishes
