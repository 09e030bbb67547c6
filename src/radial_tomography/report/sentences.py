"""A result in words, and the command that repeats it."""

import shlex
from pathlib import Path

import numpy as np

from ..inference.cycles import Flows
from ..inference.graph import ContactGraph
from ..inference.ranking import Contest, contests
from ..io.files import plain
from ..result import Result
from ..settings import Settings
from .answer import who_wins


def cycle_words(cycle: tuple[str, ...], where: str, p_value: float) -> str:
    """The sentence of the verdict `cyclic`."""
    chain = ", which gains on ".join((*cycle[1:], cycle[0]))
    chance = "p < 0.000001" if p_value < 1e-6 else f"p = {p_value:.2g}"
    return f"Rock-paper-scissors: {cycle[0]} gains on {chain}, {where} ({chance})."


def hierarchy_words(margin: float) -> str:
    """The sentence of the verdict `hierarchy`."""
    return f"Among the pairs that touch, the mean flows hold no cycle stronger than {margin:g}."


def verdict_sentence(result: Result) -> str:
    """The verdict in plain words."""
    if result.verdict == "cyclic":
        best = min(result.episodes, key=lambda episode: episode.p_value)
        span = f"{best.r0:.0f} and {best.r1:.0f} px"
        where = f"between {span} from the line" if result.line else f"between radii {span}"
        return cycle_words(best.cycle, where, best.p_value)
    if result.verdict == "hierarchy" and result.cycle_test:
        return hierarchy_words(result.cycle_test.margin)
    assert result.reason
    return result.reason.message


def contests_of(result: Result) -> list[Contest]:
    """The result's flows, with their intervals at its level."""
    if not result.flows:
        return []
    names, df = result.names, result.error_df or np.inf
    pairs = ContactGraph(
        len(names), tuple((names.index(f.i), names.index(f.j)) for f in result.flows)
    )
    q, se = np.array([(flow.q, flow.se) for flow in result.flows]).T
    flows = Flows(pairs, q, np.diag(se**2 * (1 - 2 / df)), df)  # `se` is the s.d. of Student's law
    return contests(flows, names, alpha=result.settings.alpha)


def answer(result: Result) -> str:
    """Who gains on whom, or what a plate of colonies holds; empty without either."""
    if result.colonies:
        count = sum(sum(map(bool, colony.sectors)) > 1 for colony in result.colonies)
        names = ", ".join(result.names)
        return f"{count} of {len(result.colonies)} colonies are sectored. Strains: {names}."
    if result.flows and result.chirality is None:
        return "No winner can be named, because a twist of the colony would give the same slopes."
    return who_wins(contests_of(result), result.settings.alpha, cyclic=result.verdict == "cyclic")


def title(result: Result) -> str:
    """The picture's name, and the colony's number if it is one of several."""
    name, number = result.provenance["inputs"][0]["name"], result.provenance.get("colony")
    return (Path(name).name if name else "Image from an array") + (
        f", colony {number}" if number else ""
    )


def headline(lead: str, verdict: str, sentence: str) -> str:
    """The answer, if there is one, and then the verdict on cycles."""
    return f"{lead} Cycle verdict: {verdict}. {sentence}" if lead else f"{verdict}. {sentence}"


def options(result: Result) -> list[str]:
    """The options that were given, as words of a command."""
    words, defaults = [], plain(Settings())
    for key, value in plain(result.settings).items():
        if key == "hints" and value is False:
            words.append("--no-hints")
        elif value != defaults[key]:
            text = ",".join(map(str, value)) if isinstance(value, list) else value
            words.append(f"--{key.replace('_', '-')}" + ("" if value is True else f"={text}"))
    return words


def command(result: Result) -> str | None:
    """The shell command that repeats the analysis, or None if it was made from an array."""
    names = [entry["name"] for entry in result.provenance["inputs"] if entry["name"]]
    if not names:
        return None
    words = ["rit", "analyze", *(f"./{name}" if name.startswith("-") else name for name in names)]
    words += ["--merge"] * (len(names) > 1)
    return shlex.join([*words, *options(result), "--out", "rit-results"])
