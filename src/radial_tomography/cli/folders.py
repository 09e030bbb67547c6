"""The names of the folders that a batch writes."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from ..io.inputs import Input
from ..report.summary import INDEX, SUMMARY


def _key(name: str) -> str:
    """Names that are equal here are one folder on macOS or Windows."""
    return unicodedata.normalize("NFC", name).casefold()


def _stem(image: Input) -> str:
    """Never dots alone, which would lead out of the batch's folder."""
    stem = image.plate.lstrip(".") if image.plate else image.paths[0].stem
    return stem if stem.strip(". ") else "image"


def folder_names(images: Sequence[Input]) -> list[str]:
    """Each image's folder: its plate or stem, and series, lengthened where they collide."""
    paths = [image.paths[0] for image in images]
    stems = [
        _stem(image) + ("" if image.series is None else f"_series{image.series}")
        for image in images
    ]
    shared = Counter(map(_key, [*stems, INDEX, SUMMARY]))
    taken = set(shared)
    names = []
    for path, name in zip(paths, stems, strict=True):
        if shared[_key(name)] > 1:
            siblings = {
                p for p in paths if p.parent == path.parent and _key(p.stem) == _key(path.stem)
            }
            mark = path.suffix.lstrip(".") if len(siblings) > 1 else path.absolute().parent.name
            name = base = f"{name}_{mark}"
            count = 1
            while _key(name) in taken:
                count += 1
                name = f"{base}_{count}"
            taken.add(_key(name))
        names.append(name)
    return names
