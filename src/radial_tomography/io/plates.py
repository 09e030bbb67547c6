"""Joining a folder's files into plates by a pattern, where each file is one channel or time."""

import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..settings import Settings
from .formats.omezarr import is_zarr
from .guess_pattern import guess_pattern
from .inputs import Input
from .pattern import EXAMPLE, NamedFile, channels_of, compile_pattern, named_files


def _is_image(path: Path) -> bool:
    return path.is_file() or is_zarr(path)


def _by_folder(paths: Sequence[Path]) -> dict[Path, list[Path]]:
    """The images by folder. Each is listed once, under the first spelling of its folder."""
    folders: dict[Path, dict[str, Path]] = {}
    for path in filter(_is_image, paths):
        folders.setdefault(path.parent.resolve(), {}).setdefault(path.name, path)
    groups = [list(files.values()) for files in folders.values()]
    return {files[0].parent: files for files in groups}


def _advice(paths: Sequence[Path]) -> str:
    """The end of a message on a pattern that cannot be used."""
    files = next(iter(_by_folder(paths).values()), [])
    if not files:
        return f"{paths[0]} holds no image, so check that path too"
    if guess := guess_pattern(files):
        return f"for names such as {named_files(files, guess)[0].path.name}, write {guess!r}"
    return (
        f"write a whole name such as {files[0].name}, with fields for the parts that vary, as in "
        f"{EXAMPLE!r}"
    )


def check_pattern(pattern: str, paths: Sequence[Path]) -> None:
    """Refuse a pattern that is malformed, fits no file or joins none, with one that would do."""
    try:
        compile_pattern(pattern)
    except InputError as error:
        raise InputError(f"{error}; {_advice(paths)}") from None
    named = {file.path: file for file in named_files(paths, pattern)}
    if not named:
        raise InputError(f"pattern: {pattern!r} matches no file; {_advice(paths)}")
    for files in _by_folder(paths).values():
        channels = {named[path].channel if path in named else "" for path in files}
        if len(channels) == 1 and all(channels) and guess_pattern(files):
            raise InputError(f"pattern: {pattern!r} gives each plate one channel; {_advice(files)}")


def _lacking(own: frozenset[str], peers: Counter[frozenset[str]]) -> frozenset[str]:
    """The channels that a plate lacks beside its peers. An extra one in a few peers is ignored."""
    for other, count in peers.most_common():
        if other > own and (count >= peers[own] or len(own) == 1):
            return other - own
    return frozenset().union(*peers) - own if len(own) == 1 else frozenset()


def _fault(files: list[NamedFile], peers: list[list[NamedFile]], settings: Settings) -> str:
    own = frozenset(channels_of(files))
    if settings.channels and set(settings.channels) <= own:
        return ""
    lacking = _lacking(own, Counter(frozenset(channels_of(peer)) for peer in peers))
    if not lacking:
        return ""
    names = ", ".join(file.path.name for file in files if file.time == files[-1].time)
    return (
        f"there is no file of channel {', '.join(sorted(lacking))} to go with {names}; add it, or "
        "correct its name"
    )


def find_plates(
    paths: Sequence[Path], settings: Settings, *, across_folders: bool = False
) -> tuple[list[Input], list[str]]:
    """The plates that `settings.pattern` finds in each folder, and lines on the files left over.

    A plate that lacks a channel, and a path that is no image, come with their `fault`.
    """
    assert settings.pattern
    plates: dict[Path, dict[str, list[NamedFile]]] = {}
    lines = []
    for folder, inside in _by_folder(paths).items():
        files, place = named_files(inside, settings.pattern), Path() if across_folders else folder
        for file in files:
            plates.setdefault(place, {}).setdefault(file.plate, []).append(file)
        matched = {file.path for file in files}
        if others := [path.name for path in inside if path not in matched]:
            lines.append(f"Skipped in {folder} (not of the pattern): {', '.join(others)}")
    everywhere = [files for own in plates.values() for files in own.values()]
    images = []
    for own in plates.values():
        peers = list(own.values()) if len(own) > 1 else everywhere
        for name, files in own.items():
            fault = _fault(files, peers, settings)
            images.append(Input(tuple(file.path for file in files), plate=name, fault=fault))
    absent = "there is no image at this path; check it"
    return images + [Input((path,), fault=absent) for path in paths if not _is_image(path)], lines


def pattern_notes(paths: Sequence[Path]) -> list[str]:
    """For each folder whose files are plainly channels, the command that would join them."""
    notes = []
    for folder, files in _by_folder(paths).items():
        if pattern := guess_pattern(files):
            channels = ", ".join(channels_of(named_files(files, pattern)))
            place = f"./{folder}" if str(folder).startswith("-") else str(folder)
            notes.append(
                f"Note: the files in {folder} look like one file a channel ({channels}), but each "
                "was analysed alone. To join the channels of each plate, run this with a new "
                f"--out:\n  {shlex.join(['rit', 'analyze', place, '--pattern', pattern])}"
            )
    return notes
