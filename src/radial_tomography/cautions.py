"""Warnings: what a reader should know before trusting a result, and what to try."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from .imaging.classify import Classified
from .imaging.picture import Picture
from .imaging.trace import Tracing
from .inference.flows import MISFIT_LEVEL
from .inference.verdict import Inference, Reason
from .settings import Settings


def _naming(
    picture: Picture, classified: Classified, inference: Inference, settings: Settings
) -> Iterator[Reason]:
    names = [strain.name for strain in classified.strains]
    unseen = list(compress(names, np.abs(inference.flows.pairs.incidence).sum(axis=0) == 0))
    if unseen:
        yield Reason(
            "strains_not_seen",
            f"No boundary of {', '.join(unseen)} was found. Leave out --palette and --strains to "
            "see "
            "which colours the image holds.",
        )
    if settings.palette and picture.false_colors and None in map(picture.channel_of, names):
        yield Reason(
            "false_colors",
            "The file gives its channels no colours, so they were painted red, green, blue, yellow "
            "in turn, and --palette was matched to those. Check the names against the overlay.",
        )
    if picture.channel_names and not (classified.named_by_file or settings.palette):
        yield Reason(
            "named_by_color",
            "The channels do not tell the strains apart, so they are named by their colours in "
            "this "
            "report. Leave out channels that mark no strain with --channels.",
        )


def cautions(
    picture: Picture, tracing: Tracing, inference: Inference, settings: Settings
) -> Iterator[Reason]:
    """The warnings that apply to a traced image."""
    model, assumed = inference.model, tracing.uncertainty
    assert tracing.classified and tracing.annulus and tracing.frame
    yield from _naming(picture, tracing.classified, inference, settings)
    strains = len(tracing.classified.strains)
    missing = strains * (strains - 1) // 2 - len(model.graph.pairs.edges)
    if missing:
        yield Reason(
            "pairs_not_in_contact",
            f"{missing} pair(s) of strains never touch, and the verdict says nothing of cycles "
            "through them. `rit design` gives an order in which all pairs meet.",
        )
    if model.chirality() is None:
        yield Reason(
            "chirality_unknown",
            "The flows include any twist of the colony. Pass --chirality if you have measured it.",
        )
    if model.lack_of_fit is not None and model.lack_of_fit.p_value < MISFIT_LEVEL:
        yield Reason(
            "contacts_disagree",
            "Boundaries between the same strains differ by more than their wandering explains, "
            "so the errors were widened. Look for a tracing mistake, a mutant sector or a lobe.",
        )
    scalar = inference.scalar_test
    if inference.verdict != "cyclic" and scalar is not None and scalar.p_value <= settings.alpha:
        yield Reason(
            "flows_not_additive",
            "The flows do not add up along paths. That is no evidence of a cycle: plain "
            "differences in growth speed give slopes that do not add.",
        )
    if tracing.classified.has_dark:
        yield Reason(
            "dark_strain",
            "One strain looks like the ground, so the rim of its sectors was interpolated. Check "
            "that it is a strain and not a gap, and lower --annulus if a trace follows the rim.",
        )
    if assumed.center > 0.012 * tracing.annulus[1]:
        yield Reason(
            "uncertain_center",
            f"The centre is uncertain by about {assumed.center:.0f} px, which widens the errors. "
            "Check it on the overlay, and correct or leave out --center.",
        )
    if tracing.inoculum is None and settings.annulus is None:
        yield Reason(
            "inoculum_not_found",
            "No edge of an inoculum was found, so tracing starts near the centre. If there is "
            "one, give its radius with --annulus, or the flows will be too small.",
        )
    if tracing.frame.stretch > 1.02:
        yield Reason(
            "oval_colony",
            f"The colony is an ellipse with axes {tracing.frame.stretch:.2f} to 1. It was made "
            "round first, and radii are those of a circle of equal area.",
        )
    if assumed.blur * np.median(tracing.ring_crossings) > 0.15 * np.pi * sum(tracing.annulus):
        yield Reason(
            "thin_sectors",
            "Sectors are only a few times wider than the blur, and thinner ones were missed. "
            "A higher magnification would make the flows more trustworthy.",
        )
