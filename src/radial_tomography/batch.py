"""Many images, each on its own: their folders, an index page and a summary table."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .analysis import analyze
from .errors import InputError
from .files import plain, write_csv, write_text
from .report.folder import write_result
from .report.html import photo_url, render
from .report.sentences import verdict_sentence
from .report.views import photograph_view
from .settings import Settings

INDEX, SUMMARY = "index.html", "summary.csv"
NUMBERS = ("strains", "boundaries", "cycle_p_value", "scalar_p_value", "paper_p_value", "chirality")


@dataclass(frozen=True)
class Job:
    """The file, or channel files, of one image, and the folder for its result."""

    paths: tuple[Path, ...]
    folder: Path
    settings: Settings


@dataclass(frozen=True)
class Outcome:
    """One row of the summary. The verdict `error` means that the image could not be used."""

    name: str
    image: str
    verdict: str
    sentence: str
    reason: str = ""
    numbers: tuple[float | None, ...] = (None,) * len(NUMBERS)
    thumbnail: str = ""


def _key(name: str) -> str:
    """Names that are equal here are one folder on macOS or Windows."""
    return unicodedata.normalize("NFC", name).casefold()


def folder_names(paths: Sequence[Path]) -> list[str]:
    """A folder name for each input: its stem, lengthened only where stems collide."""
    stems = [path.stem if path.stem.strip(".") else "image" for path in paths]
    shared = Counter(map(_key, [*stems, INDEX, SUMMARY]))
    taken = set(shared)
    names = []
    for path, name in zip(paths, stems, strict=True):
        if shared[_key(name)] > 1:
            siblings = sum(p.parent == path.parent and _key(p.stem) == _key(name) for p in paths)
            mark = path.suffix.lstrip(".") if siblings > 1 else path.absolute().parent.name
            name = base = f"{name}_{mark}"
            count = 1
            while _key(name) in taken:
                count += 1
                name = f"{base}_{count}"
            taken.add(_key(name))
        names.append(name)
    return names


def run_job(job: Job) -> Outcome:
    """Analyse and write one image. No failure of it stops the batch."""
    name, image = job.folder.name, str(job.paths[0])
    try:
        result = analyze(job.paths, job.settings)
        write_result(result, job.folder)
    except InputError as error:
        return Outcome(name, image, "error", str(error))
    except MemoryError:
        return Outcome(name, image, "error", "out of memory; use --jobs 1, or save a smaller copy")
    except OSError as error:
        return Outcome(
            name,
            image,
            "error",
            f"cannot write {job.folder} ({error.strerror}); choose another --out",
        )
    except Exception as error:
        message = f"the analysis failed ({type(error).__name__}: {' '.join(str(error).split())})"
        return Outcome(
            name, image, "error", f"{message}; this is a bug, please report it with the image"
        )
    tests = result.cycle_test, result.scalar_test, result.paper_test
    numbers = (
        len(result.strains),
        len(result._evidence.tracing.boundaries),
        *(test and test.p_value for test in tests),
        result.chirality and result.chirality.q,
    )
    return Outcome(
        *(name, image, result.verdict, verdict_sentence(result)),
        result.reason.code if result.reason else "",
        tuple(plain(numbers)),
        photo_url(photograph_view(result._evidence, size=160).rgb),
    )


def write_summary(outcomes: Iterable[Outcome], folder: Path) -> Path:
    """Write the summary table and the index page; return the page's path."""
    outcomes = list(outcomes)
    rows = ((o.name, o.image, o.verdict, o.reason, *o.numbers, o.sentence) for o in outcomes)
    write_csv(folder / SUMMARY, ("name", "image", "verdict", "reason", *NUMBERS, "message"), rows)
    write_text(
        folder / INDEX, render("index.html", title=f"{len(outcomes)} images", outcomes=outcomes)
    )
    return folder / INDEX
