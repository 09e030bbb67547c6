"""A paragraph for the methods of a paper, with this run's settings."""

from typing import TYPE_CHECKING

from ..io.hints import described
from ..result import Result
from .charts import length_unit
from .sentences import options

if TYPE_CHECKING:
    from ..replicates.pool import Pooled

CITATION = (
    "Faruk Alpay and Barış Başaran, Radial Interaction Tomography: Recognizing Non-Transitive "
    "Evolutionary Games from One Range-Expansion Image"
)


def _software(version: str) -> str:
    return f"radial-tomography {version}, which implements the method of {CITATION}"


def _chosen(result: Result) -> str:
    words = [word for word in options(result) if not word.startswith(("--hints", "--no-hints"))]
    hints = result.provenance["hints"]
    given = (
        f"The options were {' '.join(words)}, and all other settings" if words else "All settings"
    )
    pointed = f" We corrected the analysis by marking {described(hints['used'])}." if hints else ""
    return f"{given} were the defaults.{pointed}"


def _tracing(result: Result) -> str:
    scale, unit = length_unit(result)
    assert result.traced
    inner, outer = (f"{radius * scale:.3g}" for radius in result.traced)
    fixed = result.settings.classifier == "fixed"
    origin = "the inoculation line" if result.line else "the centre"
    flow = "sideways move for each unit of advance" if result.line else "change of angle with ln r"
    return (
        f"Each pixel was {'assigned to the nearest of' if fixed else 'unmixed into'} "
        f"{len(result.strains)} strains ({', '.join(result.names)}), and "
        f"{len(result.boundaries)} sector boundaries were traced from {inner} to {outer} {unit} "
        f"from {origin}. The flow q of each pair, a boundary's {flow}, was fitted by generalised "
        "least squares, with errors that allow for the random wandering of boundaries."
    )


def _testing(result: Result) -> str:
    settings = result.settings
    twist = "A twist common to all boundaries was fitted and removed."
    if settings.chirality is not None:
        twist = f"A known twist of {settings.chirality:g} was removed."
    elif result.chirality is None:
        twist = "The flows include any twist common to all boundaries."
    cycle = "No test for a dominance cycle could be made."
    if result.cycle_test:
        cycle = (
            f"Dominance cycles were tested at the level {settings.alpha:g}; a hierarchy was "
            f"accepted only if cycles stronger than {settings.margin:g} were excluded."
        )
    return f"{twist} Intervals are at {100 - 100 * settings.alpha:g}%. {cycle}"


def methods(result: Result) -> str | None:
    """None if nothing was measured."""
    if result.colonies:
        done = (
            f"{len(result.colonies)} colonies were found and unmixed into {len(result.strains)} "
            f"strain(s) ({', '.join(result.names)}). Sectors were counted as "
            "the peaks of a strain's abundance around the outer part of each colony."
        )
    elif result.flows:
        done = f"{_tracing(result)} {_testing(result)}"
    else:
        return None
    software = _software(result.provenance["versions"]["radial_tomography"])
    return f"The image was analysed with {software}. {done} {_chosen(result)}"


def pooled_methods(pooled: "Pooled") -> str:
    """The same for replicate plates."""
    parts = (pooled.conditions or {"": pooled}).values()
    counts = ", ".join(f"{len(own.plates)} under {name}" for name, own in pooled.conditions.items())
    sentences = [
        f"Flows from {len(pooled.plates)} plates{f' ({counts})' * bool(counts)} were pooled with "
        f"{_software(pooled.provenance['version'])}.",
        f"{len(pooled.excluded)} further plate(s) could not be used." * bool(pooled.excluded),
        "The plate was the unit of replication, and each pair's mean flow is given with a "
        f"{100 - 100 * pooled.alpha:g}% t interval.",
        "Plates were weighted by the length of their traced boundaries, and a bound on the error "
        "that they share was added." * any(flow.systematic for own in parts for flow in own.flows),
        "Flows were averaged over both arrangements of the dyes."
        * any(bool(own.dye_effects) for own in parts),
        "Conditions were compared by Welch's test, with Bonferroni's correction."
        * bool(pooled.differences),
        f"Dominance cycles were tested by one-sided t-tests at the level {pooled.alpha:g}; a "
        f"hierarchy was accepted only if cycles stronger than {pooled.provenance['margin']:g} "
        "were excluded." * any(own.cycle_test is not None for own in parts),
    ]
    return " ".join(filter(None, sentences))
