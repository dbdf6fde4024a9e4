"""Free stations and coordinate transformations for surveyors.

The names listed here are the library, and docs/reference.md describes them. Everything else may change.
Lengths are metres and angles are radians.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from freestation.version import __version__

if TYPE_CHECKING:
    from freestation.angles import format_angle, parse_angle
    from freestation.fieldbook.options import StationOptions
    from freestation.findings import Finding, InputError
    from freestation.formats.files import Survey, read_file, read_files
    from freestation.formats.options import ReadOptions
    from freestation.geodesy.baselines import Network, adjust_network
    from freestation.geodesy.convert import Conversion, convert
    from freestation.geodesy.datum import DatumFit, fit_datum
    from freestation.geodesy.grids.gtx import Geoid
    from freestation.geodesy.grids.ntv2 import ShiftGrid
    from freestation.geodesy.grids.reading import read_grid
    from freestation.geodesy.published import PublishedShift, published_shifts
    from freestation.geodesy.shift import DatumShift
    from freestation.job.results import compute_job
    from freestation.observations import Backsight, Setup, Sight, Vector
    from freestation.points import Point, PointList
    from freestation.quality.repair import apply_repair
    from freestation.station.planning import precision_map
    from freestation.station.result import Station
    from freestation.station.stakeout import stake_out, stake_out_move
    from freestation.survey.library import compute_survey, solve_station
    from freestation.survey.result import SurveyResult
    from freestation.transform.compare import compare_fits
    from freestation.transform.fit import Fit, fit
    from freestation.transform.pairing import FitOptions
    from freestation.transform.transformation import Transformation

__all__ = [
    "Backsight",
    "Conversion",
    "DatumFit",
    "DatumShift",
    "Finding",
    "Fit",
    "FitOptions",
    "Geoid",
    "InputError",
    "Network",
    "Point",
    "PointList",
    "PublishedShift",
    "ReadOptions",
    "Setup",
    "ShiftGrid",
    "Sight",
    "Station",
    "StationOptions",
    "Survey",
    "SurveyResult",
    "Transformation",
    "Vector",
    "__version__",
    "adjust_network",
    "apply_repair",
    "compare_fits",
    "compute_job",
    "compute_survey",
    "convert",
    "fit",
    "fit_datum",
    "format_angle",
    "parse_angle",
    "precision_map",
    "published_shifts",
    "read_file",
    "read_files",
    "read_grid",
    "solve_station",
    "stake_out",
    "stake_out_move",
]

# Each name is imported on first use, since the app must start without loading what it does not need yet.
_HOMES = {
    "angles": "format_angle parse_angle",
    "findings": "Finding InputError",
    "formats.files": "Survey read_file read_files",
    "formats.options": "ReadOptions",
    "geodesy.baselines": "Network adjust_network",
    "geodesy.convert": "Conversion convert",
    "geodesy.datum": "DatumFit fit_datum",
    "geodesy.grids.gtx": "Geoid",
    "geodesy.grids.ntv2": "ShiftGrid",
    "geodesy.grids.reading": "read_grid",
    "geodesy.published": "PublishedShift published_shifts",
    "geodesy.shift": "DatumShift",
    "job.results": "compute_job",
    "observations": "Backsight Setup Sight Vector",
    "points": "Point PointList",
    "survey.library": "compute_survey solve_station",
    "fieldbook.options": "StationOptions",
    "station.planning": "precision_map",
    "quality.repair": "apply_repair",
    "station.result": "Station",
    "station.stakeout": "stake_out stake_out_move",
    "survey.result": "SurveyResult",
    "transform.compare": "compare_fits",
    "transform.fit": "Fit fit",
    "transform.pairing": "FitOptions",
    "transform.transformation": "Transformation",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
