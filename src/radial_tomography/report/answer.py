"""The answer in words: who gains on whom, and by how much."""

from collections.abc import Sequence

from ..inference.ranking import Contest, proven_order

MOST_NAMED = 4  # pairs in one sentence


def amount(q: float, interval: tuple[float, float], alpha: float) -> str:
    """A flow with its interval."""
    return f"{q:.3f} ({100 - 100 * alpha:g}% interval {interval[0]:.3f} to {interval[1]:.3f})"


def at_most(intervals: Sequence[tuple[float, float]]) -> str:
    """The bound that some intervals set."""
    largest = max(abs(end) for interval in intervals for end in interval)
    return f"no difference larger than {max(largest, 0.001):.3f}"


def listed(parts: Sequence[str]) -> str:
    """The first few of some clauses."""
    more = f"; and {len(parts) - MOST_NAMED} more" if len(parts) > MOST_NAMED else ""
    return "; ".join(parts[:MOST_NAMED]) + more


def who_wins(pairs: Sequence[Contest], alpha: float, *, cyclic: bool) -> str:
    """The decided pairs, the bound on the others, and the order if there is a proven one."""
    won = sorted((pair.from_ahead() for pair in pairs if pair.decided), key=lambda pair: -pair.q)
    level = [pair for pair in pairs if not pair.decided]
    wins = [f"{p.i} gains on {p.j} by {amount(p.q, p.interval, alpha)}" for p in won]
    sentences = [listed(wins) + "."] if wins else []
    if level:
        between = f"between {level[0].i} and {level[0].j}"
        if len(level) > 1:
            between = f"in the {'other ' * bool(won)}{len(level)} pairs that touch"
        bound = at_most([pair.interval for pair in level])
        sentences.append(f"No winner is shown {between}: there is {bound}.")
    order = None if cyclic else proven_order(pairs)
    if order and len(order) > 2:
        sentences.append(f"The strains can be ranked: {' > '.join(order)}.")
    return " ".join(sentences)
