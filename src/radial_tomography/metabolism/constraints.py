"""Linear constraints as a user types them: `PGI - 2 G6PDH2r >= 0`, or `1 <= PFK <= 5`."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from ..errors import InputError

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# An identifier may start with a digit or hold a hyphen, so a weight or a minus needs its space.
TERM = re.compile(
    rf"\s*([+-]?)\s*(?:({NUMBER})(?:\s*\*\s*|\s+(?=[^\s+-])))?(?:({NUMBER})(?![^\s+-])|([^\s+*]+))\s*"
)


def _terms(side: str) -> dict[str, float] | None:
    """The weight of each name, and under "" the constant; None if this is no sum."""
    weights: dict[str, float] = defaultdict(float)
    place = 0
    while place < len(side):
        if not (term := TERM.match(side, place)) or (place and not term[1]):
            return None
        weights[term[4] or ""] += float(term[1] + (term[2] or "1")) * float(term[3] or 1)
        place = term.end()
    return weights or None


def parse_constraint(text: str) -> list[dict[str, Any]]:
    """One constraint for each comparison, in the form of the config's `metabolism.constraints`."""
    parts = re.split(r"\s*(<=|>=|==|=|<|>)\s*", text.replace("≤", "<=").replace("≥", ">="))
    sides, found = [_terms(side) for side in parts[::2]], []
    for (left, right), sign in zip(pairwise(sides), parts[1::2], strict=True):
        if left is None or right is None or not any(left | right):
            break
        weights = {name: left.get(name, 0.0) - right.get(name, 0.0) for name in left | right}
        limit, keys = -weights.pop("", 0.0), {"<": ["upper"], ">": ["lower"]}.get(sign[0])
        row = {"reactions": list(weights), "weights": list(weights.values())}
        found.append(row | dict.fromkeys(keys or ["lower", "upper"], limit))
    if not found or len(found) < len(sides) - 1:
        raise InputError(
            f"the constraint {text!r} cannot be read; write it in quotes, like "
            "'PGI - 2 G6PDH2r >= 0'"
        )
    return found
