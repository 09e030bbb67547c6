"""A sheet that gives each plate its condition, and says which strain carries which dye."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.inputs import SUFFIXES
from ..io.sheets import read_table
from .duplicates import left_out
from .plates import Replicate
from .treatment import Treatment, read_treatment


def read_treatments(sheet: Path) -> dict[str, Treatment]:
    """The rows of a table with the columns sample, and condition or strain_dyes."""
    treatments: dict[str, Treatment] = {}
    for row in read_table(sheet, required=("sample",), optional=("condition", "strain_dyes")):
        name = row.name("sample")
        if name in treatments:
            raise row.error(f"the sample {name!r} appears twice; give each plate one row")
        treatments[name] = read_treatment(row)
        for column, cell in () if treatments[name].dyes else row.cells.items():
            if "=" in cell and re.search("dye|strain|colou?r|marker|channel|swap", column):
                raise row.error(f"the column {column!r} is not read; name it strain_dyes")
    if not any(own.condition or own.dyes for own in treatments.values()):
        raise InputError(f"{sheet}: no row has a condition or strain_dyes; add one of them")
    return treatments


def _treated(plate: Replicate, treatment: Treatment) -> Replicate:
    changes: dict[str, Any] = {"condition": treatment.condition or plate.condition}
    if treatment.dyes and not plate.excluded:
        shown = {name for pair in plate.pairs for name in pair}
        # Strains of one colour were given one name, which may not be that in this plate's report.
        known = {name.casefold(): name for name in (*shown, *plate.aliases, *plate.dyes.values())}
        strains = {}
        for strain, dye in treatment.dyes.items():
            dye = dye if dye in known.values() else known.get(dye.casefold(), dye)
            # A strain that was named on the plate still carries its dye.
            strains[plate.dyes.get(dye, dye) if dye == strain else plate.aliases.get(dye, dye)] = (
                strain
            )
        dyes = {strain: dye for dye, strain in strains.items()}
        for strain in shown & dyes.keys() - strains.keys():  # named on the plate itself
            if strains.get(plate.dyes.get(strain, ""), strain) != strain:
                raise InputError(
                    f"{plate.name}: {strain} is {plate.dyes[strain]} on the plate, but "
                    f"{dyes[strain]} in the sheet; correct its row, or its hints or palette"
                )
            strains[strain] = strain
        if shown - strains.keys():
            given = ", ".join(f"{strain}={dye}" for strain, dye in treatment.dyes.items())
            raise InputError(
                f"{plate.name}: its strain_dyes are {given}, but it shows "
                f"{', '.join(sorted(shown))}; give a strain for each, as strain=dye, and spell "
                "names as the plate does. If one is no strain, leave it out with `rit view`"
            )
        plate, changes["dyes"] = plate.renamed(strains), dyes
    return replace(plate, **changes)


def _row_of(name: str, treatments: Mapping[str, Treatment]) -> str | None:
    parts = Path(name).parts
    endings = [Path(*parts[k:]) for k in range(len(parts))]
    spellings = [name, *(p.as_posix() for e in endings for p in (e, e.parent / e.stem))]
    exact = [spelling for spelling in spellings if spelling in treatments]
    # A row may have other capitals, or the ending of the photograph.
    loose = [
        key
        for key in treatments
        if (Path(key).with_suffix("") if Path(key).suffix.lower() in SUFFIXES else Path(key))
        .as_posix()
        .casefold()
        in map(str.casefold, spellings)
    ]
    return exact[0] if exact else loose[0] if len(loose) == 1 else None


def _copies_disagree(rows: Mapping[str, Treatment]) -> str | None:
    """Why none of a plate's copies can be used, given their rows by name."""
    said = {(own.condition, frozenset(own.dyes.items())) for own in rows.values()}
    if len(said) < 2:
        return None
    return (
        f"The samples {' and '.join(rows)} are one picture, but the sheet gives them different "
        "conditions or dyes, so none of them is used. Remove the row that is wrong."
    )


def with_treatments(
    plates: Sequence[Replicate], treatments: Mapping[str, Treatment]
) -> list[Replicate]:
    """Apply each plate's row. A row names it by its path, or by as much of its end as is needed."""
    treated, owner = [], dict[str, str]()
    rows_of_copies: dict[str, dict[str, Treatment]] = {}
    copied = {plate.copy_of for plate in plates}
    for plate in plates:
        if (plate.copy_of or plate.name in copied) and (
            key := _row_of(plate.name, treatments) or _row_of(plate.sample or "", treatments)
        ):
            rows_of_copies.setdefault(plate.copy_of or plate.name, {})[key] = treatments[key]
    for plate in plates:
        rows = rows_of_copies.get(plate.copy_of or plate.name, {})
        if why := _copies_disagree(rows):
            treated.append(left_out(plate, why))
            continue
        # A colony without a row of its own has its dish's.
        name, key = plate.name, _row_of(plate.name, treatments)
        if key is None and plate.sample:
            name, key = plate.sample, _row_of(plate.sample, treatments)
        if key is None and rows:  # one row is enough for all copies
            treated.append(_treated(plate, next(iter(rows.values()))))
            continue
        if (
            key is None and plate.excluded and plate.source is None
        ):  # a comment, or a failed analysis
            treated.append(plate)
            continue
        if key is None:
            raise InputError(
                f"{plate.name}: the sheet has no sample {Path(name).name!r}; add its row"
            )
        if owner.setdefault(key, name) != name:
            raise InputError(
                f"the sample {key!r} could be {owner[key]} or {name}; give each its own row, "
                "with its folder in front"
            )
        treated.append(_treated(plate, treatments[key]))
    return treated
