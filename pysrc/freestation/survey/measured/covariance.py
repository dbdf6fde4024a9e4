"""How errors are handed on from control to set-ups, and from set-ups to their points.

A station and its backsight share most of their error. Taking them as independent would make sigmas grow exponentially
along a traverse, so the law of propagation is applied with every covariance. Each is worked out only when asked for.
"""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from freestation.points import Floats

_RANKS = count()


class Covariance:
    """The errors of a few values: a matrix times the errors of each source, plus `own` independent ones."""

    def __init__(self, own: Floats, sources: Iterable[tuple[Floats, "Covariance"]] = ()) -> None:
        self.rank, self.sources = next(_RANKS), tuple(sources)
        self.matrix = own + combined(self.sources) if self.sources else own
        self.shared: dict[Covariance, Floats | None] = {}


def combined(terms: Sequence[tuple[Floats, Covariance]]) -> Floats:
    """The covariance of a sum of matrices times errors."""
    total = np.zeros((len(terms[0][0]), len(terms[0][0])))
    # Different errors with no sources are independent, which spares a station on much control most of the pairs.
    derived: list[tuple[Floats, Covariance]] = []
    roots: dict[Covariance, Floats] = {}
    for matrix, errors in terms:
        if errors.sources:
            derived.append((matrix, errors))
        else:
            roots[errors] = roots[errors] + matrix if errors in roots else matrix
    ordered = [*derived, *((matrix, errors) for errors, matrix in roots.items())]
    for row, (matrix, errors) in enumerate(ordered):
        total += matrix @ errors.matrix @ matrix.T
        for other_matrix, other in ordered[row + 1 :] if errors.sources else ():
            if (shared := _between(errors, other)) is not None:
                term = matrix @ shared @ other_matrix.T
                total += term + term.T
    # Rounding leaves it slightly unsymmetrical, and a long chain would magnify that.
    return (total + total.T) / 2


def between(first: Covariance, second: Covariance) -> Floats:
    """The covariance of the first minus the second."""
    unit = np.eye(len(first.matrix))
    return combined([(unit, first), (-unit, second)])


def _between(first: Covariance, second: Covariance) -> "Floats | None":
    """None where they are independent. The later one is traced back to its sources, without recursion."""
    pending = [(first, second)]
    while pending:
        later, earlier = pending[-1] if pending[-1][0].rank >= pending[-1][1].rank else pending[-1][::-1]
        if _is_known(later, earlier):
            pending.pop()
        elif missing := [(source, earlier) for _, source in later.sources if not _is_known(source, earlier)]:
            pending += missing
        else:
            parts = [(matrix, _known(source, earlier)) for matrix, source in later.sources]
            terms = [matrix @ shared for matrix, shared in parts if shared is not None]
            later.shared[earlier] = sum(terms[1:], terms[0]) if terms else None
    return _known(first, second)


def _is_known(first: Covariance, second: Covariance) -> bool:
    later, earlier = (first, second) if first.rank >= second.rank else (second, first)
    return later is earlier or not later.sources or earlier in later.shared


def _known(first: Covariance, second: Covariance) -> "Floats | None":
    if first is second:
        return first.matrix
    if first.rank > second.rank:
        return first.shared.get(second)
    shared = second.shared.get(first)
    return None if shared is None else shared.T
