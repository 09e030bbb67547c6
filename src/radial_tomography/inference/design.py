"""Circular sector orders in which every pair of strains meets."""

from itertools import combinations


def minimum_boundaries(strains: int) -> int:
    """L_n: the fewest boundaries that show every pair on one plate."""
    if strains < 2:
        raise ValueError(f"a plate needs at least 2 strains, not {strains}")
    return strains * (strains - 1) // 2 + (0 if strains % 2 else strains // 2)


def minimum_order(strains: int) -> tuple[int, ...]:
    """A complete-contact order of length L_n: an Euler circuit of K_n, plus a matching if even."""
    edges = list(combinations(range(strains), 2))
    extra = minimum_boundaries(strains) - len(edges)
    return _euler_circuit(edges + [(2 * k, 2 * k + 1) for k in range(extra)])


def _euler_circuit(edges: list[tuple[int, int]]) -> tuple[int, ...]:
    """Hierholzer's circuit from node 0 of a connected multigraph whose degrees are even."""
    neighbours: dict[int, list[int]] = {}
    for i, j in edges:
        neighbours.setdefault(i, []).append(j)
        neighbours.setdefault(j, []).append(i)
    path, circuit = [0], []
    while path:
        if neighbours[path[-1]]:
            following = neighbours[path[-1]].pop(0)
            neighbours[following].remove(path[-1])
            path.append(following)
        else:
            circuit.append(path.pop())
    return tuple(circuit[:0:-1])
