"""The `rit` command. Commands import what they need when they run, so `--help` is instant."""

import io
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from .errors import InputError
from .settings import Settings, split_list
from .version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None)

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Alpha = Annotated[float, typer.Option(help="Chance of a false 'cyclic' that you accept.")]
Margin = Annotated[float, typer.Option(help="Cycle strength that 'hierarchy' must exclude.")]


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


@contextmanager
def _one_message() -> Iterator[None]:
    """Turn bad input into one line, and the exit code 2."""
    try:
        yield
    except InputError as error:
        print(f"rit: {error}", file=sys.stderr)
        raise typer.Exit(2) from None
    except (FileExistsError, NotADirectoryError) as error:
        print(
            f"rit: {error.filename}: a file is in the way; give a folder as --out", file=sys.stderr
        )
        raise typer.Exit(2) from None
    except BrokenExecutor:
        print(
            "rit: a worker was killed, probably for lack of memory; try --jobs 1", file=sys.stderr
        )
        raise typer.Exit(1) from None
    except OSError as error:
        print(
            f"rit: {error.filename}: {error.strerror}; check the path and its permissions",
            file=sys.stderr,
        )
        raise typer.Exit(2) from None


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Who gained on whom in a microbial colony: a hierarchy, or rock-paper-scissors?"""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the terminal cannot show


def _run_batch(
    images: Sequence[tuple[Path, ...]], out: Path, settings: Settings, cores: int | None
) -> None:
    from .batch import Job, folder_names, run_job, write_summary
    from .parallel import available_cores, run_all

    out.mkdir(parents=True, exist_ok=True)
    names = folder_names([paths[0] for paths in images])
    jobs = [Job(paths, out / name, settings) for paths, name in zip(images, names, strict=True)]
    outcomes = []
    for outcome in run_all(run_job, jobs, label="Tracing", cores=cores or available_cores()):
        outcomes.append(outcome)
        if outcome.verdict == "error":
            print(f"{outcome.image}: {outcome.sentence}", file=sys.stderr)
        else:
            print(f"{outcome.image}: {outcome.verdict}. {outcome.sentence}")
    if len(jobs) > 1:
        print(f"Reports: {write_summary(outcomes, out)}")
    elif outcomes[0].verdict != "error":
        print(f"Report: {jobs[0].folder / 'report.html'}")
    if any(outcome.verdict == "error" for outcome in outcomes):
        raise typer.Exit(1)


@app.command()
def analyze(
    images: Annotated[
        list[Path],
        typer.Argument(
            metavar="IMAGE...",
            help="Files with one colony each, or folders of them.",
            readable=False,
        ),
    ],
    out: Out = Path("rit-results"),
    strains: Annotated[int | None, _option("N", "Number of strains, a dark one included.")] = None,
    palette: Annotated[
        str | None, _option("COLOURS", "The strains, as 'wt=#d55e00,mutant=#0072b2'.")
    ] = None,
    classifier: Annotated[
        str, _option("KIND", "'adaptive' (default), or the paper's 'fixed' palette.")
    ] = "adaptive",
    channels: Annotated[
        str | None, _option("LIST", "Channels to use, by name or by number from 0.")
    ] = None,
    labels: Annotated[
        bool, typer.Option("--labels", help="Pixel values are strain labels, 0 for none.")
    ] = False,
    merge: Annotated[
        bool, typer.Option("--merge", help="The files are the channels of one image.")
    ] = False,
    axes: Annotated[
        str | None, _option("LETTERS", "What the file's axes are, such as CYX or TZCYX.")
    ] = None,
    series: Annotated[
        int | None, _option("N", "Which image or position of the file, from 0.")
    ] = None,
    time: Annotated[int | None, _option("N", "Time point, from 0; by default the last.")] = None,
    z: Annotated[
        int | None,
        typer.Option("--z", metavar="N", help="Focal plane, from 0; by default their maximum."),
    ] = None,
    pixel_size: Annotated[
        float | None, _option("UM", "Micrometres a pixel, if the file lacks it.")
    ] = None,
    center: Annotated[
        str | None, _option("X,Y", "Centre of the inoculum, in pixels from the top left.")
    ] = None,
    annulus: Annotated[str | None, _option("R0,R1", "Radii to trace between, in pixels.")] = None,
    crop: Annotated[str | None, _option("X0,Y0,X1,Y1", "Look only inside this box.")] = None,
    boundaries: Annotated[
        int | None, _option("N", "The paper's gate: abstain unless N boundaries persist.")
    ] = None,
    chirality: Annotated[
        float | None, _option("Q", "Known counter-clockwise twist of all boundaries.")
    ] = None,
    alpha: Alpha = Settings.alpha,
    margin: Margin = Settings.margin,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Images at a time; by default, one a core."),
    ] = None,
) -> None:
    """Trace each image and test it for a dominance cycle. No option is needed.

    Each result goes to DIR/<stem>/. The exit code is 1 if a file could not be used;
    an abstention is a result.
    """
    with _one_message():
        settings = Settings(
            strains=strains,
            palette=split_list("palette", palette),
            classifier=classifier,
            channels=split_list("channels", channels),
            labels=labels,
            axes=axes,
            series=series,
            time=time,
            z=z,
            pixel_size=pixel_size,
            center=split_list("center", center, float),
            annulus=split_list("annulus", annulus, float),
            crop=split_list("crop", crop, int),
            boundaries=boundaries,
            chirality=chirality,
            alpha=alpha,
            margin=margin,
        )
        from .imaging.read import image_files

        files = image_files(images)
        _run_batch([tuple(files)] if merge else [(path,) for path in files], out, settings, jobs)


@app.command()
def pool(
    plates: Annotated[
        list[Path],
        typer.Argument(
            metavar="PLATE...",
            help="Result folders, images, or a table with the columns plate, i, j, q.",
        ),
    ],
    out: Out = Path("rit-pool"),
    alpha: Alpha = Settings.alpha,
    margin: Margin = Settings.margin,
) -> None:
    """Join replicate plates into one verdict, with the plate as the unit of replication."""
    from .parallel import available_cores
    from .replicates.plates import read_replicates
    from .replicates.pool import pool as pool_plates
    from .report.pool import pooled_sentence, write_pool

    with _one_message():
        Settings(alpha=alpha, margin=margin)
        if (out / "pool.csv").resolve() in [path.resolve() for path in plates]:
            raise InputError(
                "the result would overwrite its own input; choose another --out folder"
            )
        pooled = pool_plates(
            read_replicates(plates, cores=available_cores()), alpha=alpha, margin=margin
        )
        page = write_pool(pooled, out)
    for name, why in pooled.excluded.items():
        print(f"Left out {name}: {why}")
    for flow in pooled.flows:
        low, high = flow.t_interval
        print(f"{flow.i} on {flow.j}: {flow.q:.4f} ({low:.4f} to {high:.4f}), {flow.plates} plates")
    print(f"{pooled.verdict}. {pooled_sentence(pooled)}\nReport: {page}")


@app.command()
def design(
    strains: Annotated[int, typer.Argument(metavar="N", help="Number of strains.")],
    out: Out = Path("rit-design"),
    strength: Annotated[float, typer.Option(help="Weakest flow of the cycle to be shown.")] = 0.1,
    wander: Annotated[float, typer.Option(help="wandering.amplitude of a pilot plate.")] = 0.25,
    hurst: Annotated[float, typer.Option(help="wandering.hurst of a pilot plate.")] = 0.67,
    inoculum: Annotated[float, typer.Option(help="Radius of the inoculum, in pixels.")] = 120,
    radius: Annotated[float, typer.Option(help="Radius of the grown colony, in pixels.")] = 440,
    alpha: Alpha = Settings.alpha,
    power: Annotated[float, typer.Option(help="Wanted chance of the verdict 'cyclic'.")] = 0.8,
) -> None:
    """Plan a plate: the order of its sectors, a picture to print, and the plates needed."""
    from threadpoolctl import threadpool_limits

    from .replicates.plan import Goal, plan
    from .report.plan import describe, write_plan

    with _one_message(), threadpool_limits(1):
        goal = Goal(strength, wander, hurst, inoculum, radius, alpha, power)
        layouts = plan(strains, goal)
        print(f"{describe(layouts, goal)}\nPicture: {write_plan(layouts, goal, out)}")


@app.command()
def simulate(
    out: Out = Path("rit-simulation"),
    size: Annotated[int, typer.Option(help="Width of the image; a pixel is a cell.")] = 1024,
    strains: Annotated[
        int | None,
        typer.Option(min=1, max=255, metavar="N", help="Number of strains; by default 4."),
    ] = None,
    order: Annotated[
        str | None, _option("LIST", "Wedges, counter-clockwise, such as 0,1,2,0,2,1.")
    ] = None,
    droplet: Annotated[
        bool, typer.Option("--droplet", help="Start from mixed cells, not wedges.")
    ] = False,
    potential: Annotated[str | None, _option("LIST", "Each strain's ln growth rate.")] = None,
    final_potential: Annotated[
        str | None, _option("LIST", "The same at the rim, if it changes.")
    ] = None,
    cycle: Annotated[float, typer.Option(help="Cyclic scale: 0 acts on 1, 1 on 2, 2 on 0.")] = 0.0,
    matrix: Annotated[
        Path | None, _option("FILE", "Any antisymmetric interaction, as a table.")
    ] = None,
    chirality: Annotated[
        float, typer.Option(help="Counter-clockwise bias of daughter cells.")
    ] = 0.0,
    seed: Annotated[int, typer.Option(min=0, help="Another seed grows another colony.")] = 0,
    device: Annotated[
        str, typer.Option(help="auto, cpu or cuda; all give the same colony.")
    ] = "auto",
) -> None:
    """Grow a colony cell by cell, and save its photograph and its true labels."""
    from .simulation.front.request import simulate as grow

    with _one_message():
        print(f"Growing a colony of {size} × {size} cells.")
        image = grow(
            out,
            size=size,
            strains=strains,
            order=split_list("order", order, int),
            droplet=droplet,
            potential=split_list("potential", potential, float),
            final_potential=split_list("final-potential", final_potential, float),
            cycle=cycle,
            matrix=matrix,
            chirality=chirality,
            seed=seed,
            device=device,
        )
    print(f"Image: {image}")


@app.command()
def demo(
    out: Out = Path("rit-demo"),
    seed: Annotated[int, typer.Option(min=0, help="Another seed grows another colony.")] = 0,
) -> None:
    """Make a synthetic rock-paper-scissors colony, and analyse it."""
    from .demo import CHIRALITY, STRENGTH, write_example

    with _one_message():
        write_example(out / "demo.png", seed=seed)
        print(f"Grew a synthetic colony with a cycle of {STRENGTH} and a twist of {CHIRALITY}.")
        _run_batch([(out / "demo.png",)], out, Settings(), 1)
