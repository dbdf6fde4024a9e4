"""What the Transform screen shows."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from freestation.api.causes import cause_view, leading, refusal_view
from freestation.api.replies.transformations import SavedList, TransformationView
from freestation.findings import Finding, InputError, by_severity
from freestation.geodesy.datum import DatumFit
from freestation.job.cells import CellError
from freestation.job.document import Record
from freestation.job.lists import point_rows
from freestation.job.records.calculations import TransformationFields
from freestation.job.transformations import (
    Transformed,
    live_pairs,
    outdated_list,
    source_of,
    transformed,
    vector_cells,
)
from freestation.job.workspace import Workspace
from freestation.language import listed, say
from freestation.report.blocks import Section
from freestation.report.fit import offset_cells, offset_headers
from freestation.report.parameters import key_figures, parameter_labels, parameter_texts
from freestation.transform.fit import Fit


def transformation(workspace: Workspace, key: str, working: bool) -> TransformationView:
    """Where it cannot be computed, the reply still holds what the user needs to put that right."""
    record = workspace.record(key)
    view: TransformationView = {
        "refusal": None,
        "errors": {},
        "sections": [],
        "pairs": [],
        "axes": [],
        "proposed": [],
        "reuse": None,
        "stale": [],
        "cause": None,
        "outdated": None,
        "figures": [],
        "count": 0,
        "labels": parameter_labels(record.get("model", "helmert")),
        "vectorErrors": [cells.errors for cells in vector_cells(record)[1]],
    }
    if record["type"] in ("fit", "datum"):
        with suppress(InputError):
            source, target = (source_of(workspace, record, side).points for side in ("source", "target"))
            view["pairs"] = [
                {"source": first, "target": second, "residuals": [], "leftOut": ""}
                for first, second in live_pairs(record, source, target).items()
            ]
    try:
        result = transformed(workspace, record)
    except InputError as error:
        return view | {
            "refusal": refusal_view(error),
            "errors": error.errors if isinstance(error, CellError) else {},
        }
    if fitted := result.fitted:
        offsets = {**fitted.residuals, **fitted.unused_residuals}
        unfixed = (name for each in fitted.findings if each.code == "unfixed-left-out" for name in each.targets)
        reasons = dict.fromkeys(unfixed, "unfixed") | dict.fromkeys(fitted.rejected, "blunder")
        for pair in view["pairs"]:
            pair["residuals"] = offset_cells(fitted, offsets[pair["source"]], result.style)
            pair["leftOut"] = reasons.get(pair["source"], "")
        view |= {
            "axes": offset_headers(fitted, result.style),
            "proposed": [name for name in fitted.proposed if name not in reasons],
            "reuse": cast(TransformationFields, _reuse(key, fitted, result)),
            "figures": key_figures(fitted, result.style),
        }
    sections = [
        section
        for section in result.chapter(replace(result.style, most_points=1), working).sections
        if section.key not in ("input", "residuals", "points")
    ]
    stale = list(_stale(workspace, key, result))
    # What was left out, exchanged or assumed is said even where that is only a note.
    assumed = next(iter(result.findings), None)
    return view | {
        "sections": sections,
        "stale": stale,
        "cause": cause_view(leading(by_severity(result.findings), "") or assumed),
        "outdated": cause_view(leading(stale, "")),
        "count": len(result.points),
    }


def transformed_points(workspace: Workspace, key: str) -> Section | None:
    """Asked for by itself, so that a long list never holds up the verdict."""
    result = transformed(workspace, workspace.record(key))
    return next((each for each in result.chapter(result.style, False).sections if each.key == "points"), None)


def saved_list(workspace: Workspace, key: str) -> SavedList:
    """A fit's sigmas leave out the points' own errors, so they must not pass for the control's accuracy."""
    result = transformed(workspace, workspace.record(key))
    points = replace(result.points, sigmas=None) if result.fitted else result.points
    # The empty kind of height replaces that of a list saved earlier.
    return {
        "kind": points.kind,
        "crs": result.crs or "",
        "rows": point_rows(points),
        "heights": points.height_kind or "",
    }


def _reuse(key: str, fitted: Fit, result: Transformed) -> Record:
    """The fields of a new transformation that applies this fit to any list, with its parameters to type over."""
    if isinstance(fitted, DatumFit):
        return {"type": "apply", "fit": key}
    parameters = parameter_texts(fitted.transformation, result.style)
    return {"type": "apply", "fit": key, "model": fitted.model, "parameters": parameters}


def _stale(workspace: Workspace, key: str, result: Transformed) -> Iterator[Finding]:
    for saved in (record for record in workspace.job["lists"] if record.get("saved_from") == key):
        if outdated := outdated_list(workspace, saved):
            yield outdated.finding
        if others := [name for name in workspace.typed_list(saved).points.ids if name not in result.points]:
            message = say(
                "The saved list {list} also contains {names}, which this result does not include.",
                list=saved["name"],
                names=listed(others),
            )
            yield Finding("saved-list-extended", "note", message, tuple(others[:100]))
