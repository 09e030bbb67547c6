"""What a sheet says of a plate: its condition, and which strain carries which dye."""

from dataclasses import dataclass, field

from ..io.sheets import Row


@dataclass(frozen=True)
class Treatment:
    """`dyes` maps each strain to its name in the plate's result."""

    condition: str | None = None
    dyes: dict[str, str] = field(default_factory=dict)


def read_condition(row: Row) -> str | None:
    """The cell `condition`. A sheet may have any column like it, so none counts as a slip."""
    return next((row.name(key) for key in ("condition", "conditions") if row.optional(key)), None)


def _dyes(row: Row) -> dict[str, str]:
    """The cell `strain_dyes`, written as 'wt=red, mutant=green', by strain."""
    if not row.optional("strain_dyes"):
        return {}
    entries = [
        [word.strip() for word in entry.split("=")] for entry in row.name("strain_dyes").split(",")
    ]
    whole = all(len(entry) == 2 and all(entry) for entry in entries)
    if not whole or any(len(set(side)) < len(entries) for side in zip(*entries, strict=True)):
        raise row.error(
            "strain_dyes must give each strain its own dye, as in 'wt=red, mutant=green', but is "
            f"{row.text('strain_dyes')!r}"
        )
    return {entry[0]: entry[1] for entry in entries}


def read_treatment(row: Row) -> Treatment:
    """The cells `condition` and `strain_dyes`."""
    return Treatment(read_condition(row), _dyes(row))
