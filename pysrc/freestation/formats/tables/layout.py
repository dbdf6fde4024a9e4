"""Which column holds what."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from freestation.angles import is_bare
from freestation.decimals import shortened
from freestation.findings import Finding, InputError, listed
from freestation.formats.options import ReadOptions, x_is_north
from freestation.formats.tables.headers import Header, is_complete, known_words, parse_header, table_kind
from freestation.formats.tables.splitting import Cells, is_numeric, looks_like_data
from freestation.formats.tables.vocabulary import ANGLE_FIELDS, FIELDS, TEXT_FIELDS, UNITS
from freestation.points import COORDINATE_KEYS, Kind, sigma_keys

_SAMPLE = 200
_EXAMPLES = "id,e,n for points, or station,target,hz,hd for observations"


@dataclass
class Layout:
    """For each column its header, its field ("" where ignored) and its stated unit. It is filled in step by step, so
    that a preview can show how far it got."""

    table: str = "points"
    headers: list[str] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    units: list[str | None] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def rename(self, names: dict[str, str]) -> None:
        self.fields = [names.get(name, name) for name in self.fields]

    def note(self, code: str, message: str) -> None:
        self.findings.append(Finding(code, "note", message))


def find_layout(cells: Cells, options: ReadOptions, layout: Layout) -> None:
    """Fill the layout, and take rows that belong to the header out of the cells."""
    if cells.header is None:
        _drop_titles(cells)
    else:
        _merge_unit_row(cells)
    width = max([len(cells.header or ()), *map(len, cells.rows[:_SAMPLE])])
    layout.headers = [*(text.strip() for text in cells.header or ()), *[""] * width][:width]
    layout.fields = [""] * width
    headers = [parse_header(text) for text in layout.headers]
    layout.units = [header.unit for header in headers]
    if options.columns is not None:
        _chosen(layout, options.columns)
    elif cells.header and (table := table_kind(cells.header)):
        layout.table = table
        _from_headers(layout, headers)
    elif cells.header:
        message = (
            f"line {cells.header_line}: The header “{shortened(', '.join(cells.header), 60)}” does not name the "
            f"columns that are needed. Use {_EXAMPLES}."
        )
        raise InputError(message, "bad-header")
    else:
        _guessed(layout, cells, options)
    _join_angle_parts(layout, headers, cells)
    if layout.table == "points":
        _settle_axes(layout, cells, options)
    elif "d" in layout.fields:
        _settle_distance(layout, cells)
    if ignored := [text for text, name in zip(layout.headers, layout.fields, strict=True) if text and not name]:
        layout.note("ignored-columns", f"Columns that are not used: {listed([shortened(text) for text in ignored])}.")


def sample(cells: Cells, column: int) -> list[str]:
    """The first filled cells of a column."""
    return [text for row in cells.rows[:_SAMPLE] if column < len(row) and (text := row[column].strip())]


def _drop_titles(cells: Cells) -> None:
    """Without a known header, the data starts at the first row with numbers after its name."""
    widest = max((sum(map(bool, row)) for row in cells.rows[:_SAMPLE]), default=0)
    numeric = (sum(map(is_numeric, row[1:])) >= min(2, widest - 2) + (widest < 3) for row in cells.rows[:_SAMPLE])
    if (first := next((index for index, found in enumerate(numeric) if found), None)) is None:
        raise InputError(f"No table with numbers was found. Give a header such as {_EXAMPLES}.", "no-table")
    if first and (
        known_words(above := cells.rows[first - 1]) > 1 or len(above) == len(cells.rows[first]) == sum(map(bool, above))
    ):
        # It is a header that we cannot read. Guessing past it could put a column in the wrong place.
        cells.header, cells.header_line = above, cells.lines[first - 1]
    cells.above += [cells.lines[row] for row in range(first) if looks_like_data(cells.rows[row])]
    cells.ragged = [row - first for row in cells.ragged if row >= first]
    del cells.rows[:first], cells.lines[:first]


def _merge_unit_row(cells: Cells) -> None:
    row = [text.strip(" []()").casefold() for text in cells.rows[0]] if cells.rows else []
    if cells.header and any(row) and all(text in UNITS or text in ("", "-", "°", "dd.mmss", "° ' \"") for text in row):
        if cells.delimiter == "blanks" and 0 in cells.ragged:
            raise InputError(f"line {cells.lines[0]}: Put each unit behind its header, as in Hz [gon].", "bad-header")
        cells.header = [
            f"{name} [{unit}]" if unit else name
            for name, unit in zip(cells.header, [*row, *[""] * len(cells.header)], strict=False)
        ]
        cells.ragged = [row - 1 for row in cells.ragged]
        del cells.rows[0], cells.lines[0]


def _chosen(layout: Layout, columns: Sequence[str]) -> None:
    layout.fields = [*columns, *layout.fields][: len(layout.fields)]
    names = [name for name in layout.fields if name]
    if twice := [name for name in set(names) if names.count(name) > 1]:
        raise InputError(f"Two columns are marked as {twice[0]}. Change one of them.", "bad-header")
    fitting = [table for table, known in FIELDS.items() if set(names) <= set(known) and is_complete(table, set(names))]
    if not fitting:
        raise InputError(f"The chosen columns make no table. Choose, for example, {_EXAMPLES}.", "bad-header")
    layout.table = fitting[0]


def _from_headers(layout: Layout, headers: Sequence[Header]) -> None:
    found = [header.field(layout.table) for header in headers]
    spelled = [header.spellings[-1] for header in headers]
    if (
        layout.table == "points"
        and "h" in spelled
        and {"r", "rechts", "rechtswert"} & set(spelled)
        and not any(f and f[0] == "n" for f in found)
    ):
        # Beside a Rechtswert, H is the Hochwert.
        found[spelled.index("h")] = ("n", 0)
    offers = sorted((offer[1], column, offer[0]) for column, offer in enumerate(found) if offer)
    ranks: dict[str, int] = {}
    for rank, column, name in offers:
        if name not in ranks:
            ranks[name], layout.fields[column] = rank, name
        elif name not in TEXT_FIELDS and (ranks[name] or not rank):
            both = f"“{layout.headers[layout.fields.index(name)]}” and “{layout.headers[column]}”"
            raise InputError(f"The columns {both} both stand for {name}. Rename or remove one.", "bad-header")
    if layout.table == "points" and "id" not in ranks and not layout.fields[0] and not found[0]:
        layout.fields[0] = "id"
        layout.note("names-assumed", "No header says which column holds the names, so the first one is taken.")


def _guessed(layout: Layout, cells: Cells, options: ReadOptions) -> None:
    columns = [values for column in range(len(layout.fields)) if (values := sample(cells, column)) or column < 3]
    numeric = [2 * sum(map(is_numeric, values)) > len(values) for values in columns]
    angular = [
        any(is_numeric(text) and not is_bare(text) and not looks_like_data([text]) and _marked(text) for text in values)
        for values in columns
    ]
    whole = all(text.lstrip("+-").isdigit() for values in columns[1:] for text in values if is_numeric(text))
    fields = None
    if options.wanted == "sights" or (options.wanted != "geographic" and sum(angular[1:]) == 1):
        layout.table, fields = "sights", _guessed_sights(columns, numeric, angular)
    elif options.wanted == "vectors":
        layout.table, fields = "vectors", list(FIELDS["vectors"][: len(columns)]) if len(columns) in (8, 11) else None
    elif numeric[1:3] == [True, True] and not (
        numeric[0] and all(looks_like_data([text, text]) for text in columns[0])
    ):
        kind: Kind = "geographic" if angular[1] else options.wanted or "grid"
        axes = COORDINATE_KEYS[kind][: 3 if numeric[3:4] == [True] else 2]
        fields = ["id", *axes, "code"]
        if sum(numeric[1:]) > 4 or (whole and cells.delimiter == "comma" and sum(numeric[1:]) > 3):
            fields = None
    if fields is None:
        raise InputError(
            f"There is no header, and the columns could mean several things. Add one, such as {_EXAMPLES}.", "no-header"
        )
    filled = [column for column in range(len(layout.fields)) if sample(cells, column) or column < 3]
    for column, name in zip(filled, fields, strict=False):
        layout.fields[column] = name
    if "e" in fields and _geocentric(cells, layout.fields.index("h") if "h" in fields else None):
        layout.rename({"e": "x", "n": "y", "h": "z"})
    elif options.order == "ne":
        layout.rename({"e": "n", "n": "e"})
    hint = (
        " East comes first; if north does, say so (--order ne)." if "e" in layout.fields and not options.order else ""
    )
    layout.note(
        "no-header", f"There is no header, so the columns are taken as {', '.join(filter(None, layout.fields))}.{hint}"
    )


def _marked(text: str) -> bool:
    """Whether a numeric cell is written in degrees, minutes and seconds."""
    return (any(mark in text[1:] for mark in "°-:") and "e" not in text.lower()) or [
        len(part) for part in text.split()[1:2]
    ] in ([1], [2])


def _guessed_sights(columns: Sequence[list[str]], numeric: Sequence[bool], angular: Sequence[bool]) -> list[str] | None:
    with_station = (
        len(columns) == 4 and not angular[1] and not any(looks_like_data([text, text]) for text in columns[1])
    )
    if len(columns) != 3 + with_station or not all(numeric[-2:]):
        return None
    return [*(["station"] if with_station else []), "target", *(["hd", "hz"] if angular[-1] else ["hz", "hd"])]


def _geocentric(cells: Cells, column: int | None) -> bool:
    """No height has six digits before its decimal mark."""
    values = [] if column is None else sample(cells, column)
    digits = [sum(map(str.isdigit, text[: max(text.rfind("."), text.rfind(",")) % (len(text) + 1)])) for text in values]
    return bool(digits) and min(digits) >= 6


def _join_angle_parts(layout: Layout, headers: Sequence[Header], cells: Cells) -> None:
    """Degrees, minutes and seconds in three columns become one cell."""
    for column, name in enumerate(layout.fields):
        after = range(column + 1, min(column + 3, len(headers)))
        if name not in ANGLE_FIELDS or any(layout.fields[index] for index in after[:1]):
            continue
        unnamed = (
            len(after) == 2
            and not any(layout.headers[index] or layout.fields[index] for index in after)
            and cells.delimiter != "comma"
        )
        whole = all(text.lstrip("-").isdigit() for text in sample(cells, column))
        if [headers[index].part for index in after] == ["minutes", "seconds"] or (
            unnamed and whole and sample(cells, column + 1)
        ):
            for row in cells.rows:
                if len(row) > column and row[column].strip():
                    row[column : column + 3] = [" ".join(row[column : column + 3]), "", ""]
            layout.headers[column + 1 : column + 3] = ["", ""]
        elif after and headers[after[0]].part:
            raise InputError(
                f"“{layout.headers[after[0]]}” holds a part of an angle. "
                "Give degrees, minutes and seconds, in one column or three.",
                "bad-header",
            )


def _settle_distance(layout: Layout, cells: Cells) -> None:
    slope = "v" in layout.fields and bool(sample(cells, layout.fields.index("v")))
    name = "sd" if slope else "hd"
    if name in layout.fields:
        raise InputError(f"The columns for d and {name} both stand for {name}. Rename or remove one.", "bad-header")
    layout.rename({"d": name})
    if slope:
        layout.note(
            "slope-assumed",
            "The table has zenith angles, so its distances are taken as slope distances. "
            "If they are horizontal, name the column hd.",
        )


def _settle_axes(layout: Layout, cells: Cells, options: ReadOptions) -> None:
    """Leave the fields of one kind of coordinates, with X and Y turned into e and n where the points are plane."""
    fields, wanted = layout.fields, options.wanted
    if ("e" in fields) != ("n" in fields) and ("x" in fields) != ("y" in fields):
        # One axis has a hint, which settles the other.
        layout.rename(dict.fromkeys("xy", "n" if "e" in fields else "e"))
    present = set(layout.fields)
    spatial = present >= {"x", "y", "z"} and (
        wanted == "cartesian"
        or options.columns is not None
        or _geocentric(cells, fields.index("z"))
        or (wanted is None and not (options.order or options.crs) and fields.index("x") < fields.index("y"))
    )
    offered: dict[Kind, bool] = {
        "grid": present >= {"e", "n"} or (present >= {"x", "y"} and not spatial),
        "cartesian": spatial,
        "geographic": present >= {"lat", "lon"},
    }
    kind = min((name for name in offered if offered[name]), key=lambda name: name != wanted, default=None)
    if kind is None:
        raise InputError(
            f"The header “{shortened(', '.join(layout.headers), 60)}” lacks a coordinate. "
            "Use id,e,n or id,x,y,z or id,lat,lon.",
            "bad-header",
        )
    if kind == "grid" and not present >= {"e", "n"}:
        east, north = _plane_axes(layout, options)
        layout.rename({east: "e", north: "n", f"sigma_{east}": "sigma_e", f"sigma_{north}": "sigma_n"})
    if kind != "cartesian":
        layout.rename({f"{prefix}z": f"{prefix}h" for prefix in ("", "sigma_") if f"{prefix}h" not in present})
    kept = {"id", "code", "sigma", "weight", "geoid", *COORDINATE_KEYS[kind], *sigma_keys(kind)}
    layout.fields = [name if name in kept else "" for name in layout.fields]


def _plane_axes(layout: Layout, options: ReadOptions) -> tuple[str, str]:
    first, second = sorted("xy", key=layout.fields.index)
    if options.order:
        return (first, second) if options.order == "en" else (second, first)
    if x_is_north(options):
        return "y", "x"
    if first == "x":
        message = (
            "X before Y can mean north first (as in Poland) or east first (as in CAD). "
            "Say which (--order ne or --order en)."
        )
        raise InputError(message, "axis-order")
    layout.note("axis-order-assumed", "Y is taken as east and X as north. If Y is north, say so (--order ne).")
    return "y", "x"
