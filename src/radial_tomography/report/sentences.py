"""A result in words, and the command that repeats it."""

import shlex

from ..files import plain
from ..result import Result
from ..settings import Settings


def cycle_words(cycle: tuple[str, ...], where: str, p_value: float) -> str:
    """The sentence of the verdict `cyclic`."""
    chain = ", which gains on ".join((*cycle[1:], cycle[0]))
    chance = "p < 0.000001" if p_value < 1e-6 else f"p = {p_value:.2g}"
    return f"Rock-paper-scissors: {cycle[0]} gains on {chain}, {where} ({chance})."


def hierarchy_words(margin: float) -> str:
    """The sentence of the verdict `hierarchy`."""
    return (
        "The strains can be ranked: among the pairs that touch, the mean flows hold no cycle "
        f"stronger than {margin:g}."
    )


def verdict_sentence(result: Result) -> str:
    """The verdict in plain words."""
    if result.verdict == "cyclic":
        best = min(result.episodes, key=lambda episode: episode.p_value)
        return cycle_words(
            best.cycle, f"between radii {best.r0:.0f} and {best.r1:.0f} px", best.p_value
        )
    if result.verdict == "hierarchy" and result.cycle_test:
        return hierarchy_words(result.cycle_test.margin)
    assert result.reason
    return result.reason.message


def command(result: Result) -> str | None:
    """The shell command that repeats the analysis, or None if it was made from an array."""
    names = [entry["name"] for entry in result.provenance["inputs"]]
    if None in names:
        return None
    words = ["rit", "analyze", *(f"./{name}" if name.startswith("-") else name for name in names)]
    words += ["--merge"] * (len(names) > 1)
    defaults = plain(Settings())
    for key, value in result.provenance["settings"].items():
        if value != defaults[key]:
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            words.append(f"--{key.replace('_', '-')}" + ("" if value is True else f"={text}"))
    return shlex.join([*words, "--out", "rit-results"])
