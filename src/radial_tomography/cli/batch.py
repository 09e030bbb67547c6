"""Many images, each on its own: a row of the summary for each."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..analysis import analyze
from ..errors import InputError
from ..io.inputs import Input, settings_of
from ..records.stored import read_numbers
from ..report.folder import set_aside, write_result
from ..report.summary import Attempt, Row, failed_row, result_row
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


def _other_picture(folder: Path, result: Result) -> str | None:
    """The picture of the folder's result, if that was made from none of this one's files."""
    try:
        earlier = read_numbers(folder)
    except InputError:
        return None
    if set(earlier.checksums) & set(result.checksums):
        return None
    return earlier.provenance["inputs"][0]["name"] or "an array"


def run_job(job: Job) -> Row:
    """Analyse and write one image. No failure of it stops the batch."""
    image = job.image
    series = job.settings.series if image.series is None else image.series
    attempt = Attempt(job.folder.name, str(image.paths[0]), series, image.title)
    try:
        result = analyze(image.paths, settings_of(image, job.settings))
        other = _other_picture(job.folder, result)
        write_result(result, job.folder)
    except Exception as error:
        cause, moved = cause_of(error, job.folder), set_aside(job.folder, keep=image.paths)
        return failed_row(
            attempt, f"{cause}. Its earlier result is now in {moved}" if moved else cause
        )
    row = result_row(attempt, result)
    if other:
        note = (
            f"{job.folder} held the result of another picture, {other}, and that is now replaced. "
            "To keep both, give them different file names or another --out."
        )
        row = replace(row, note=note)
    return row
