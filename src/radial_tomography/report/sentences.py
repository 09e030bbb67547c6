"""A result in words, and the command that repeats it."""

import shlex

from ..files import plain
from ..result import Result
from ..settings import Settings


def verdict_sentence(result: Result) -> str:
    """The verdict in plain words."""
    if result.verdict == "cyclic":
        episode = min(result.episodes, key=lambda e: e.p_value)
        chain = ", which gains on ".join((*episode.cycle[1:], episode.cycle[0]))
        chance = "p < 0.000001" if episode.p_value < 1e-6 else f"p = {episode.p_value:.2g}"
        return (
            f"Rock-paper-scissors: {episode.cycle[0]} gains on {chain}, between radii "
            f"{episode.r0:.0f} and {episode.r1:.0f} px ({chance})."
        )
    if result.verdict == "hierarchy":
        assert result.cycle_test
        return (
            "The strains can be ranked: among the pairs that touch, a lasting cycle stronger than "
            f"{result.cycle_test.margin:g} is excluded."
        )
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
