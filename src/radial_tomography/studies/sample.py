"""One image of the user's sample sheet."""

from pathlib import Path
from typing import Any

from ..analysis import analyze
from ..errors import InputError
from ..report.folder import write_result
from ..report.sentences import verdict_sentence
from ..settings import Settings


def run(out: Path, images: list[Path], **overrides: Any) -> None:
    """Analyse one image, or its channel files, as `rit analyze` does."""
    values: dict[str, Any] = {
        k: tuple(v) if isinstance(v, list) else v for k, v in overrides.items()
    }
    settings = Settings(**values)
    try:
        result = analyze(images, settings)
    except InputError as error:
        raise InputError(f"{images[0]}: {error}") from None
    write_result(result, out)
    print(f"{out.name}: {result.verdict}. {verdict_sentence(result)}")
