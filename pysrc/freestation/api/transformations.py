"""What the Transform screen shows."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from freestation.decimals import length
from freestation.findings import Finding, InputError
from freestation.geodesy.datum import DatumFit
from freestation.job.cells import CellError
from freestation.job.document import Record
from freestation.job.lists import point_rows
from freestation.job.transformations import SHIFT_KEYS, Transformed, live_pairs, source_of, transformed, vector_cells
from freestation.job.workspace import Workspace
from freestation.points import EARTH_RADIUS, SAME_POSITION
from freestation.report.fit import offset_cells, offset_headers
from freestation.report.parameters import parameter_labels, parameter_texts, shift_texts
from freestation.report.style import MOST_SHOWN
from freestation.transform.fit import Fit


def transformation(workspace: Workspace, key: str, working: bool) -> Record:
    """Where it cannot be computed, the reply still holds what the user needs to put that right."""
    record = workspace.record(key)
    view: Record = {
        "refusal": None,
        "errors": {},
        "sections": [],
        "pairs": [],
        "axes": [],
        "proposed": [],
        "reuse": None,
        "stale": None,
    }
    view["labels"] = parameter_labels(record.get("model", "helmert"))
    view["vectorErrors"] = [cells.errors for cells in vector_cells(record)[1]]
    if record["type"] in ("fit", "datum"):
        with suppress(InputError):
            source, target = (source_of(workspace, record, side).points for side in ("source", "target"))
            view["pairs"] = [
                {"source": first, "target": second, "residuals": []}
                for first, second in live_pairs(record, source, target).items()
            ]
    try:
        result = transformed(workspace, record)
    except InputError as error:
        return view | {
            "refusal": {"code": error.code, "message": str(error)},
            "errors": error.errors if isinstance(error, CellError) else {},
        }
    if fitted := result.fitted:
        offsets = {**fitted.residuals, **fitted.unused_residuals}
        for pair in view["pairs"]:
            pair["residuals"] = offset_cells(fitted, offsets[pair["source"]], result.style)
        view |= {
            "axes": offset_headers(fitted, result.style),
            "proposed": fitted.proposed,
            "reuse": _reuse(fitted, result),
        }
    sections = [
        section
        for section in result.chapter(replace(result.style, most_points=MOST_SHOWN), working).sections
        if section.key not in ("input", "residuals")
    ]
    return view | {"sections": sections, "stale": _stale(workspace, key, result)}


def saved_list(workspace: Workspace, key: str) -> Record:
    """A fit's sigmas leave out the points' own errors, so they must not pass for the control's accuracy."""
    result = transformed(workspace, workspace.record(key))
    points = replace(result.points, sigmas=None) if result.fitted else result.points
    return {"kind": points.kind, "crs": result.crs or "", "rows": point_rows(points)}


def _reuse(fitted: Fit, result: Transformed) -> Record | None:
    """The fields of a new transformation that applies these parameters to any list."""
    if not isinstance(fitted, DatumFit):
        return {
            "type": "apply",
            "model": fitted.model,
            "parameters": parameter_texts(fitted.transformation, result.style),
        }
    if fitted.shift is None:
        return None
    shift = dict(zip(SHIFT_KEYS, shift_texts(fitted.shift, "coordinate-frame"), strict=True))
    return {
        "type": "convert",
        "source_crs": fitted.source_crs,
        "target_crs": fitted.target_crs,
        "shift": shift,
        "convention": "coordinate-frame",
    }


def _stale(workspace: Workspace, key: str, result: Transformed) -> Finding | None:
    if (saved := next((record for record in workspace.job["lists"] if record.get("saved_from") == key), None)) is None:
        return None
    points, how = workspace.typed_list(saved).points, "in its points"
    if points.ids == result.points.ids and points.kind == result.points.kind:
        offsets = np.nan_to_num(points.coordinates - result.points.coordinates)
        offsets[:, :2] *= EARTH_RADIUS if points.kind == "geographic" else 1.0
        if (gap := float(np.abs(offsets).max(initial=0.0))) <= SAME_POSITION / 2:
            return None
        how = f"by up to {length(gap)}"
    return Finding(
        "saved-list-differs",
        "warning",
        f"The saved list {saved['name']} differs from this result {how}. Save it again.",
    )
