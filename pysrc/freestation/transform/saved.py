"""All that is needed to take any list the way that a fit took its own: parameters, spread residuals and heights."""

from dataclasses import dataclass, replace

import numpy as np

from freestation.findings import Finding
from freestation.points import Floats, HeightKind, PointList, verdicts_in, with_verdict, without_heights
from freestation.transform.axes import Reading, by_place, exchanged, is_open
from freestation.transform.distribution import inverse_distance
from freestation.transform.doubts import already_suspect, with_findings
from freestation.transform.heights import HeightRule, has_placeholder_heights
from freestation.transform.transformation import Transformation, converts_units, move, odd_scale
from freestation.transform.wording import refusals
from freestation.transform.wording import results as wording

# Each round of undoing the spreading shrinks its error by the residuals' slope, which is far below a tenth.
_MOST_ROUNDS = 20
_SETTLED = 1e-8
# Far outside: beyond twice the common points' radius.
_FAR_RADII = 2.0
# What a fit says of its own new points, which another list does not have.
_ABOUT_ITS_POINTS = ("outside-common-points", "outside-area", "suspect-points", "imprecise-source")


@dataclass(frozen=True, eq=False)
class Applied:
    points: PointList
    findings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class Spreading:
    """Residuals at their places in the source, spread by that power of the inverse distance."""

    places: Floats
    residuals: Floats
    power: float

    def at(self, source: Floats) -> Floats:
        return inverse_distance(self.places, self.residuals, source, self.power)

    def undone(self, back: Transformation, target: Floats) -> Floats:
        """The source coordinates that the fit takes to these. `back` is the inverse of its transformation."""
        source = move(back, target)
        for _ in range(_MOST_ROUNDS):
            before, source = source, move(back, target + self.at(source))
            if np.abs(source - before).max(initial=0.0) < _SETTLED:
                break
        return source


@dataclass(frozen=True, eq=False)
class SavedFit:
    """Typed parameters have only the `transformation`. Pairs are the source's value, then the target's.

    `common` holds the used points' source coordinates. `local` says whether their coordinates are local ones.
    """

    transformation: Transformation
    common: "Floats | None" = None
    spreading: Spreading | None = None
    heights: HeightRule = "keep"
    height_kinds: tuple[HeightKind | None, HeightKind | None] = (None, None)
    readings: tuple[Reading, Reading] = ("named", "named")
    findings: tuple[Finding, ...] = ()
    local: tuple[bool, bool] | None = None
    height_spreading: Spreading | None = None

    def apply(self, points: PointList, *, inverse: bool = False) -> Applied:
        """Refuses where the fit holds an error, or where nothing tells which of the list's coordinates is east."""
        findings = [*self.inherited(), *already_suspect(points)]
        if self.common is None and (scale := odd_scale(self.transformation)) and not converts_units(scale):
            findings.append(wording.odd_typed_scale(scale))
        stays_open = is_open(points) and "named" not in self.readings
        if self._needs_exchange(points, inverse):
            points = exchanged(points)
            findings.append(wording.EXCHANGED_AS_FITTED)
        start = self.height_kinds[1 if inverse else 0]
        if self.heights == "shift" and points.height_kind and start and points.height_kind != start:
            points = without_heights(points)
            findings.append(wording.OTHER_KIND_OF_HEIGHT)
        elif self.heights == "shift" and has_placeholder_heights(points) and self.transformation.height_shift:
            points = without_heights(points)
            findings.append(wording.zero_heights(None))
        moved = replace(self.transformed(points, inverse=inverse), axis_order="assumed" if stays_open else "named")
        if names := self.far_names(moved if inverse else points):
            findings.append(wording.far_outside(names))
        return with_findings(Applied(moved, ()), findings)

    def inherited(self) -> list[Finding]:
        """The fit's warnings, which hold for any list. Refuses a fit that holds an error."""
        if error := next((finding for finding in self.findings if finding.severity == "error"), None):
            raise refusals.suspect_fit(error)
        warnings = (each for each in self.findings if each.severity == "warning" and each.code not in _ABOUT_ITS_POINTS)
        # A file may only warn of the blunders that its fit kept. Its points are contradicted all the same.
        return [replace(each, severity="error") if each.code == "blunders" else each for each in warnings]

    def transformed(self, points: PointList, *, inverse: bool = False) -> PointList:
        """The points, whose axes must be settled, in the other system."""
        size, back = len(self.transformation.matrix), self.transformation.inverse() if inverse else None
        moved = (back or self.transformation).apply(points)
        if self.spreading and back:
            moved.coordinates[:, :size] = self.spreading.undone(back, points.coordinates[:, :size])
        elif self.spreading:
            moved.coordinates[:, :size] -= self.spreading.at(points.coordinates[:, :size])
        if self.height_spreading:
            in_source = (moved if inverse else points).coordinates[:, :2]
            moved.coordinates[:, 2] += self.height_spreading.at(in_source)[:, 0] * (1 if inverse else -1)
        if self.local is not None:
            # The points are in the other system now, so it is that one which makes them local or not.
            moved = with_verdict(moved, "local") if self.local[0 if inverse else 1] else _no_longer_local(moved)
        if self.heights == "none":
            return without_heights(moved)
        if self.heights == "shift" or size == 3:
            return replace(moved, height_kind=self.height_kinds[0 if inverse else 1], elevations=None)
        return moved

    def far_names(self, source: PointList) -> tuple[str, ...]:
        """The points that lie far outside the common ones."""
        if self.common is None:
            return ()
        centre = self.common.mean(axis=0)
        radius = np.linalg.norm(self.common - centre, axis=1).max()
        radii = np.linalg.norm(source.coordinates[:, : len(centre)] - centre, axis=1)
        return tuple(source.ids[row] for row in np.flatnonzero(radii > _FAR_RADII * radius).tolist())

    def _needs_exchange(self, points: PointList, inverse: bool) -> bool:
        """A list that leaves its order open is read like the fit's own, or else so that it lies where that did."""
        if not is_open(points) or not len(points):
            return False
        reading, found = self.readings[1 if inverse else 0], None
        if self.common is not None:
            found = by_place(points.coordinates, move(self.transformation, self.common) if inverse else self.common)
        if found is None and reading == "named":
            raise refusals.unknown_order(None)
        return found == "mirrored" if found else reading == "exchanged"


def _no_longer_local(points: PointList) -> PointList:
    return replace(points, verdicts=verdicts_in([verdict.replace("local", "") for verdict in points.verdicts or ()]))
