"""What a list's heights are above. A header that names their kind holds, and else the list's form decides."""

from dataclasses import replace

import numpy as np

from freestation.findings import InputError
from freestation.language import listed, say
from freestation.points import Floats, HeightKind, PointList


def has_geoid_column(points: PointList) -> bool:
    return points.kind != "cartesian" and points.geoid is not None and not np.isnan(points.geoid).all()


def kind_of_heights(points: PointList) -> HeightKind | None:
    """Where the list does not say, heights are above its column of geoid heights, or else ellipsoidal beside latitudes.

    None for a grid's heights of which nothing is said.
    """
    if points.kind == "cartesian":
        return "ellipsoidal"
    if points.height_kind:
        return points.height_kind
    if has_geoid_column(points):
        return "orthometric"
    return "ellipsoidal" if points.kind == "geographic" else None


def is_above_geoid(points: PointList) -> bool:
    """Whether a geoid file must be added to reach the ellipsoid. Unless the list says, a grid's heights need it."""
    return points.height_kind == "orthometric" or (points.height_kind is None and points.kind == "grid")


def cannot_reach_ellipsoid(points: PointList) -> bool:
    """Whether its heights are known to be levelled ones, with no geoid heights beside them."""
    return kind_of_heights(points) == "orthometric" and not has_geoid_column(points)


def with_elevations(points: PointList) -> PointList:
    """The list with a rover's levelled heights in place of its ellipsoidal ones, where it has any."""
    if points.elevations is None or np.isnan(points.elevations).all():
        return points
    coordinates = np.column_stack([points.coordinates[:, :2], points.elevations])
    return replace(points, coordinates=coordinates, height_kind="orthometric", elevations=None)


def with_ellipsoidal_heights(points: PointList, geographic: Floats) -> Floats:
    """h + geoid, where that column is given and the heights are not ellipsoidal already."""
    if points.geoid is None or not has_geoid_column(points) or points.height_kind == "ellipsoidal":
        return geographic
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(points.geoid) & ~np.isnan(geographic[:, 2]))]:
        message = say("{names}: no geoid value, while other points have one. Add it.", names=listed(names))
        raise InputError(message, "no-geoid")
    return np.column_stack([geographic[:, :2], geographic[:, 2] + points.geoid])


def require_heights(points: PointList, geographic: Floats) -> None:
    """Refuse points with no height, since x, y and z all depend on it."""
    if names := [points.ids[row] for row in np.flatnonzero(np.isnan(geographic[:, 2])).tolist()]:
        message = say(
            "{names}: no height, which x, y and z depend on. Add it, or give 0 for a point on the ellipsoid.",
            names=listed(names),
        )
        raise InputError(message, "no-height")


def require_ellipsoidal(points: PointList) -> None:
    if cannot_reach_ellipsoid(points):
        message = say(
            "The heights are levelled ones, and x, y and z need heights above the ellipsoid. "
            "Give those, or add a geoid."
        )
        raise InputError(message, "no-geoid")
