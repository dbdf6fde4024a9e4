"""An adjusted network's set-ups, points and control, as its result lists them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from freestation.adjust.ellipse import confidence_ellipse
from freestation.angles import wrap
from freestation.findings import Finding
from freestation.quality.verdict import point_verdict
from freestation.station.result import Residual
from freestation.survey.adjusted.remarks import unplaced_setups
from freestation.survey.adjusted.result import AdjustedPoint
from freestation.survey.adjusted.verdicts import Verdicts
from freestation.survey.adjusted.wording import outcome
from freestation.survey.measured.ties import Placed
from freestation.survey.result import SurveyStation

_OF_ITS_POINT = ("e", "n", "h", "sigma_e", "sigma_n", "sigma_h", "ellipse", "height_status", "hidden_shift")


def listed_stations(
    verdicts: Verdicts, findings: Sequence[Finding], closing: Mapping[int, Sequence[tuple[Residual, Finding]]]
) -> Iterator[SurveyStation]:
    """A set-up on control keeps the given coordinates, unless the network is free."""
    network, plan = verdicts.network, verdicts.plan
    unplaced, concerning = set(unplaced_setups(network, plan)), defaultdict(list)
    for finding in findings:
        for name in finding.targets:
            concerning[name].append(finding)
    first_seen: dict[int, int] = {}
    for reading in network.readings:
        first_seen[reading.target] = min(reading.setup, first_seen.get(reading.target, reading.setup))
    for setup, (entry, stand) in enumerate(zip(network.entries, network.stations, strict=True)):
        guessed = (guess.finding for guess in network.survey.guesses_about(setup))
        own = (*(each for each in concerning[network.labels[setup]] if each not in network.survey.findings), *guessed)
        name = entry.setup.id
        if setup in unplaced or not np.isfinite(plan.positions[stand]) or not entry.setup.sights:
            conclusion = outcome.CONCLUSIONS["unsolved"]
            yield SurveyStation(
                id=name, status="unsolved", method="least-squares", conclusion=conclusion, findings=own, placed=None
            )
            continue
        point, status, zero = (
            _point(verdicts, stand, name),
            verdicts.set_up_status(setup),
            plan.estimates.orientations[setup],
        )
        carried = first_seen.get(stand, setup) < setup
        placed: Placed = "known" if stand in network.control else "carried" if carried else "free"
        yield SurveyStation(
            id=name,
            status=status,
            method="least-squares",
            conclusion=outcome.conclusion(status, point.hidden_shift or 0.0),
            findings=own,
            placed="assumed" if stand in plan.start.assumed else placed,
            **{key: getattr(point, key) for key in _OF_ITS_POINT},
            orientation=None if math.isnan(zero) else wrap(float(zero)),
            sigma_orientation=None if math.isnan(zero) else math.sqrt(max(verdicts.poses[setup, 2, 2], 0.0)),
            closing=tuple(change for change, _ in closing.get(setup, ())),
            scale=1.0,
            grid_factor=network.factors[setup],
            prism_constant=entry.options.prism_constant,
        )


def listed_points(verdicts: Verdicts) -> Iterator[AdjustedPoint]:
    """Every point that the sights gave coordinates, and those that only a station record gives."""
    network, positions = verdicts.network, verdicts.plan.positions
    sources = {stand: network.entries[setup].setup.id for setup, stand in reversed(list(enumerate(network.stations)))}
    codes: dict[int, str] = {}
    for reading in reversed(network.readings):
        sources[reading.target] = network.entries[reading.setup].setup.id
        codes |= {reading.target: reading.mean.code} if reading.mean.code else {}
    listed_names: set[str] = set()
    for point in sorted(
        np.flatnonzero(np.isfinite(positions)).tolist(),
        key=network.control.__contains__ if network.survey.keyed else None,
    ):
        name = network.names[point]
        if name not in listed_names and _is_result(verdicts, point):
            listed_names.add(name)
            yield _point(verdicts, point, name, codes.get(point, ""), sources.get(point, ""))


def _is_result(verdicts: Verdicts, point: int) -> bool:
    """Listed control is no result, unless a free network has moved it. Nor is a resection that is named after it."""
    network, name = verdicts.network, verdicts.network.names[point]
    if point not in network.control:
        return name not in network.survey.control or point not in network.stations
    is_record = name not in network.survey.control and network.control[point] == network.survey.station_records.get(
        name
    )
    return is_record or point in verdicts.plan.start.recorded or point in verdicts.plan.equations.unheld


def control_residuals(verdicts: Verdicts) -> Iterator[Residual]:
    positions, heights = verdicts.plan.positions, verdicts.heights
    for point, given in verdicts.network.control.items():
        shift = complex(positions[point]) - given.position
        rise = math.nan if heights is None or given.h is None else float(heights.h[point]) - given.h
        parts = [None if math.isnan(part) else part for part in (shift.imag + 0 * shift.real, shift.real, rise)]
        yield from [Residual(given.id, *parts)] * any(part is not None for part in parts)


def _point(verdicts: Verdicts, point: int, name: str, code: str = "", station: str = "") -> AdjustedPoint:
    network, heights, height_status = verdicts.network, verdicts.heights, verdicts.height_status(point)
    place, hidden = complex(verdicts.plan.positions[point]), float(verdicts.hidden[point])
    h, sigma_h = (float(heights.h[point]), float(heights.sigmas[point])) if heights and height_status else (None, None)
    if given := network.control.get(point):
        place = place if point in verdicts.plan.equations.unheld else given.position
        h = h if given.h is None or (network.free and h is not None) else given.h
    sigma_e, sigma_n = verdicts.sigmas[point].tolist()
    status = verdicts.status(point)
    return AdjustedPoint(
        name,
        place.imag,
        place.real,
        h,
        code,
        sigma_e,
        sigma_n,
        sigma_h,
        point_verdict(status, height_status),
        status=status,
        height_status=height_status,
        station=station,
        ellipse=confidence_ellipse(verdicts.covariances[point]),
        hidden_shift=hidden if math.isfinite(hidden) else None,
    )
