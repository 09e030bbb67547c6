"""The figure `cuda`: the paper's label for the mechanistic endpoint, on whichever device."""

from pathlib import Path

from matplotlib.figure import Figure

from radial_tomography.io.files import read_json
from radial_tomography.pipeline.drawing import run_figure
from radial_tomography.report.parts import show_image
from radial_tomography.report.style import BLUE, GREY, VERMILION, panels


def draw(study: Path, photograph: Path) -> Figure:
    """The raw endpoint, the annulus audit, the traces, and the split of the flows."""
    metrics = read_json(study)
    figure, (raw, audit, traced, split) = panels(2, 2, height=2.9)
    show_image(raw, photograph, f"a  Simulated endpoint, {metrics['size']} px")
    show_image(traced, photograph, f"c  Traces; verdict: {metrics['reading']['verdict']}")
    audit.plot(
        metrics["audit"]["radius"],
        metrics["audit"]["transitions"],
        color=BLUE,
        linewidth=0.7,
        label="on each ring",
    )
    audit.axhline(metrics["designed_boundaries"], color=GREY, linestyle=":", label="designed")
    audit.set(title="b  Annulus audit", xlabel="radius (px)", ylabel="changes of strain")
    if "by_radius" in metrics:
        audit.axvspan(*metrics["annulus"], color=BLUE, alpha=0.08, linewidth=0, label="annulus")
        for x, y in metrics["traces"]:
            traced.plot(x, y, color="white", linewidth=0.8)
        curves = metrics["by_radius"]
        split.fill_between(
            curves["radius"],
            curves["noise_norm"],
            color=GREY,
            alpha=0.2,
            linewidth=0,
            label="typical of wandering alone",
        )
        split.plot(curves["radius"], curves["transitive_norm"], color=BLUE, label="transitive")
        split.plot(curves["radius"], curves["cyclic_norm"], color=VERMILION, label="cyclic")
        split.set_ylim(0, 1.4 * split.get_ylim()[1])
        split.legend(loc="upper right")
    audit.set_ylim(0, 1.1 * audit.get_ylim()[1])
    audit.legend(loc="lower right")
    split.set(title="d  Decomposition", xlabel="radius (px)", ylabel="norm of the flows")
    return figure


if __name__ == "__main__":
    run_figure(draw)
