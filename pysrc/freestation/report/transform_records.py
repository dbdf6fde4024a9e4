"""Fits, conversions and vector networks as the command's JSON."""

import math
from collections.abc import Mapping

from freestation.geodesy.baselines import Network
from freestation.geodesy.convert import Conversion
from freestation.geodesy.datum import DatumFit
from freestation.geodesy.shift import CONVENTIONS, published_values, shift_proj_string
from freestation.points import optional
from freestation.report.records import Record, degrees, finding_records
from freestation.transform.fit import Fit, Offsets
from freestation.transform.transformation import PARAMETERS


def parameter_record(model: str, values: Mapping[str, float | None]) -> Record:

    return {
        name: degrees(values[name]) if unit == "angle" else values[name] for name, unit in PARAMETERS[model].items()
    }


def fit_record(fitted: Fit) -> Record:

    spatial, datum = fitted.model == "helmert3d", isinstance(fitted, DatumFit)
    keys = "xyz" if spatial and not datum else "enh"

    def offsets(values: Offsets, names: str = keys) -> list[Record]:
        return [
            {"id": name} | {key: v if v == v else None for key, v in zip(names, row, strict=False)}
            for name, row in values.items()
        ]

    points = fitted.points.records()
    if keys == "xyz" and fitted.points.kind == "grid":
        points = [point | {"x": point["e"], "y": point["n"], "z": point["h"]} for point in points]
    record: Record = {
        "model": fitted.model,
        "parameters": parameter_record(fitted.model, fitted.transformation.parameters),
        "parameter_sigmas": parameter_record(fitted.model, fitted.parameter_sigmas),
        "proj": fitted.transformation.proj_string(),
        "sigma0": fitted.sigma0,
        "redundancy": fitted.redundancy,
        "used": list(fitted.used),
        "rejected": list(fitted.rejected),
        "residuals": offsets(fitted.residuals),
        "unused_residuals": offsets(fitted.unused_residuals),
        "source_corrections": offsets(fitted.source_corrections, "xyz" if spatial else "en"),
        "target_corrections": offsets(fitted.target_corrections, "xyz" if spatial else "en"),
        "points": points,
        "findings": finding_records(fitted.findings),
    }
    if isinstance(fitted, DatumFit):
        shift = fitted.shift
        record["shift"] = shift and {convention: published_values(shift, convention) for convention in CONVENTIONS}
        if shift:
            # The printed parameters must reproduce the points through the small-angle formula.
            values = [*shift.translation, 1 + shift.ppm * 1e-6, *map(math.degrees, shift.rotation)]
            record |= {
                "parameters": dict(zip(fitted.parameter_sigmas, values, strict=True)),
                "proj": shift_proj_string(shift),
            }
    return record


def conversion_record(conversion: Conversion) -> Record:
    points = conversion.points.records()
    if conversion.convergence is not None and conversion.scale is not None:
        for point, convergence, scale in zip(
            points, optional(conversion.convergence), optional(conversion.scale), strict=True
        ):
            point |= {"convergence": degrees(convergence), "scale": scale}
    return {"points": points, "findings": finding_records(conversion.findings)}


def network_record(network: Network) -> Record:
    def vector_records(prefix: str, field: str) -> list[Record]:
        keys = [f"{prefix}{axis}" for axis in "xyz"]
        return [
            {"from": v.start, "to": v.end, **dict(zip(keys, getattr(v, field), strict=True))} for v in network.vectors
        ]

    tests = [{"w": vector.w and list(vector.w), "blunder": vector.blunder} for vector in network.vectors]
    both = zip(network.points.records(), network.geographic.records(), strict=True)
    return {
        "sigma0": network.sigma0,
        "redundancy": network.redundancy,
        "points": [
            geocentric | geographic | {"fixed": geocentric["id"] in network.fixed} for geocentric, geographic in both
        ],
        "vectors": vector_records("d", "delta"),
        "residuals": [residual | test for residual, test in zip(vector_records("", "residual"), tests, strict=True)],
        "findings": finding_records(network.findings),
    }
