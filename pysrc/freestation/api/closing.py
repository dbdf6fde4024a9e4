"""What the Station screen offers for closing shots: to use a sight as one, and the ways out of one that fails."""

from freestation.api.replies.common import CauseRows
from freestation.findings import Finding
from freestation.job.stations import JobStation


def likely_closing(solved: JobStation) -> list[int]:
    """The last rows, where they return to a control point after detail points and are averaged as repeats."""
    book, sights = solved.solution.book, solved.solution.setup.sights
    last_detail = max((mean.rows[0] for mean in book.detail), default=-1)
    for sight in book.position:
        rows = sight.mean.rows
        if rows[0] < last_detail and rows[-1] == len(sights) - 1:
            return [solved.typed.rows[row] for row in rows if row > last_detail and sights[row].role == "auto"]
    return []


def failed_closing(finding: Finding, solved: JobStation) -> CauseRows:
    """The rows that the finding is about, its remedy, and the rows from which the circle may have `turned`."""
    solution, typed_rows = solved.solution, solved.typed.rows
    sights = solution.setup.sights
    # A survey puts the set-up's name before the message, so the findings are not compared whole.
    failed = [
        check
        for check in solution.closing
        if check.finding.severity == finding.severity and check.residual.target in finding.targets
    ]
    if not failed:
        return {"rows": [], "remedy": ""}
    last = failed[-1]
    rows = [row for check in failed if check.doubted == last.doubted for row in check.rows]
    # Once other shots have followed it, a new reading says nothing of the circle as it was then.
    is_latest = all(sight.target == sights[rows[-1]].target for sight in sights[rows[-1] :])
    is_latest &= not last.doubted or last.doubted.stop == len(sights)
    is_in_use = any(sights[row].role != "off" for row in rows)
    shots = {mean.rows[0] for mean in solution.book.detail}
    turned = [row for row in last.doubted if (row in shots and row < rows[0]) or row == rows[0]]
    return {
        "rows": [typed_rows[row] for row in rows],
        "remedy": "measure" if is_latest and is_in_use else "",
        "turned": [typed_rows[row] for row in turned if row > 0],
    }
