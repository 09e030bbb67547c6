"""Many images, each on its own: the outcome of each."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..analysis import analyze
from ..errors import InputError
from ..io.files import plain, read_json
from ..io.inputs import Input, settings_of
from ..report.folder import set_aside, write_result
from ..report.html import photo_url
from ..report.sentences import answer, verdict_sentence
from ..report.summary import Outcome
from ..report.views import photograph_view
from ..result import Result
from ..settings import Settings


@dataclass(frozen=True)
class Job:
    """One image, and the folder for its result."""

    image: Input
    folder: Path
    settings: Settings


def cause_of(error: Exception, folder: Path) -> str:
    """Why a job failed, and what to do."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory; use --jobs 1, or save a smaller copy"
    if isinstance(error, OSError):
        return f"cannot write {folder} ({error.strerror}); choose another --out"
    return (
        f"the analysis failed ({type(error).__name__}: {' '.join(str(error).split())}); this is a "
        "bug, please report it with the image"
    )


def _outcome(row: Outcome, result: Result) -> Outcome:
    tests = result.cycle_test, result.scalar_test, result.paper_test
    numbers = (
        len(result.strains),
        len(result._evidence.tracing.boundaries),
        *(test and test.p_value for test in tests),
        result.chirality and result.chirality.q,
    )
    return replace(
        row,
        verdict=result.verdict,
        sentence=verdict_sentence(result),
        reason=result.reason.code if result.reason else "",
        numbers=tuple(plain(numbers)),
        thumbnail=photo_url(photograph_view(result._evidence, size=160).rgb),
        answer=answer(result),
        pointing=result._evidence.picture.pointing,
    )


def _other_picture(folder: Path, result: Result) -> str | None:
    """The picture of the folder's result, if that was made from none of this one's files."""
    own = {entry["sha256"] for entry in result.provenance["inputs"]}
    try:
        earlier = read_json(folder / "result.json")["provenance"]["inputs"]
        if own.isdisjoint(entry["sha256"] for entry in earlier):
            return str(earlier[0]["name"] or "an array")
    except (OSError, ValueError, LookupError, TypeError):
        pass
    return None


def run_job(job: Job) -> Outcome:
    """Analyse and write one image. No failure of it stops the batch."""
    image = job.image
    series = job.settings.series if image.series is None else image.series
    row = Outcome(job.folder.name, str(image.paths[0]), series=series, title=image.title)
    try:
        result = analyze(image.paths, settings_of(image, job.settings))
        other = _other_picture(job.folder, result)
        write_result(result, job.folder)
    except Exception as error:
        cause, moved = cause_of(error, job.folder), set_aside(job.folder, keep=image.paths)
        return replace(
            row, sentence=f"{cause}. Its earlier result is now in {moved}" if moved else cause
        )
    if other:
        note = (
            f"{job.folder} held the result of another picture, {other}, and that is now replaced. "
            "To keep both, give them different file names or another --out."
        )
        row = replace(row, note=note)
    return _outcome(row, result)
