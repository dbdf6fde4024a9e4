"""Chapters as one self-contained HTML file that prints on A4."""

import datetime
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

from freestation.report.blocks import Block, Chapter, Code, Facts, Findings, Paragraph, Table, Verdict
from freestation.report.svg import as_svg
from freestation.version import __version__

# A job's settings that head its report, with their labels.
_DETAILS = {"site": "Site", "surveyor": "Measured by", "instrument": "Instrument", "date": "Date", "notes": "Notes"}


def as_html(title: str, chapters: Sequence[Chapter], settings: Mapping[str, str] | None = None) -> str:
    """A job's `settings` give the report a head, with a line to sign."""
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{escape(title)}</title><style>{style}</style></head>\n"
        f"<body><header><h1>{escape(title)}</h1>"
        f"<span>FreeStation {__version__} · {datetime.datetime.now():%Y-%m-%d %H:%M}</span></header>\n"
        f"<main>{'' if settings is None else _head(settings)}{''.join(map(_chapter, chapters))}</main></body></html>\n"
    )


def _head(settings: Mapping[str, str]) -> str:
    rows = [(label, text) for key, label in _DETAILS.items() if (text := settings.get(key, "").strip())]
    return f'<div class="head">{_block(Facts(rows)) if rows else ""}<p class="signature">Signature</p></div>\n'


def _chapter(chapter: Chapter) -> str:
    sections = (
        f"<h3>{escape(section.title)}</h3>\n{''.join(map(_block, section.blocks))}\n" for section in chapter.sections
    )
    return f"<article><h2>{escape(chapter.title)}</h2>\n{''.join(sections)}</article>\n"


def _block(block: Block) -> str:
    match block:
        case Verdict(status, text):
            return f'<p class="verdict {status}"><strong>{status.upper()}.</strong> {escape(text)}</p>'
        case Paragraph(text):
            return f"<p>{escape(text)}</p>"
        case Code(label, text):
            return f"<p>{escape(label)}: <code>{escape(text)}</code></p>"
        case Facts(rows):
            return f"<dl>{''.join(f'<dt>{escape(label)}</dt><dd>{escape(value)}</dd>' for label, value in rows)}</dl>"
        case Findings(findings):
            return "".join(f"<p><strong>{f.severity.capitalize()}:</strong> {escape(f.message)}</p>" for f in findings)
        case Table():
            return _table(block)
        case _:
            return as_svg(block)


def _table(table: Table) -> str:
    classes = ["" if column.numeric else ' class="text"' for column in table.columns]
    head = "".join(
        f"<th{kind}>{escape(column.header)}</th>" for kind, column in zip(classes, table.columns, strict=True)
    )
    rows = zip(*(column.cells for column in table.columns), strict=True)
    body = "".join(
        f"<tr>{''.join(f'<td{kind}>{escape(cell)}</td>' for kind, cell in zip(classes, row, strict=True))}</tr>\n"
        for row in rows
    )
    short = all(len(column.cells) <= 12 for column in table.columns)
    caption = f"<caption>{escape(table.caption)}</caption>" if table.caption else ""
    kind = "table short" if short else "table"
    return f'<div class="{kind}"><table>{caption}<thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>'
