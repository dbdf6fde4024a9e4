"""Files in formats that we do not read."""

import re

from freestation.findings import InputError

FORMATS = "GSI, SDR33/2x, M5/R4/R5, Nikon RAW, RW5, GTS-7, GTS-6/210, JobXML, LandXML, IDEX, Geodimeter, KOF and CASS"
WHAT_IS_READ = f"We read tables (CSV, text or .xlsx), and {FORMATS}. Export it as one of those."

_NUMBER = r"-?\d+\.\d+"
_SIGNATURES = {
    name: re.compile(pattern, re.MULTILINE)
    for name, pattern in {
        "a Foif MES file": rf"^F,[^,\n]*,-?\d+,-?\d+(?:,{_NUMBER}){{7}},\d|^A,[^,\n]*(?:,{_NUMBER}){{4}}(?:,\d+){{7}},",
        "a Sokkia SCR file": rf"^A,SET\w+,\d+,|^[^,\n]*,E[a-z],[01]{{4}},[^,\n]*,{_NUMBER},\d,.*,[0-9A-F]{{2}} *$",
        "a Nikon DTM-300 file": r"^ *\d+ , \d , M[A-Z] , ",
        "a Leica log file": r"Logfile - Begin|^Leica .{0,80}Logfile *$",
        # A name of 16 columns or so, a digit for which coordinates are valid, and three of them in fixed columns.
        "a Caplan K file": r"^(?=[^,;\t\n]{15,17}[0-7] )[^,;\t\n]{14,16} [0-7](?: +-?\d+\.\d{3,5}){3} *(?:\||$)",
        "a Trimble DC file": r"^00[A-Z]{2}SC V\d",
        "a DXF drawing": r"\A *(?:999\n.*\n *)?0 *\nSECTION *$",
        "a RINEX file": r"RINEX VERSION / TYPE *$",
    }.items()
}


def foreign_format(head: str) -> str | None:
    """What the first lines show a file to be, with its article."""
    return next((name for name, signature in _SIGNATURES.items() if signature.search(head)), None)


def unknown_format(name: str | None = None) -> InputError:
    cause = (
        f"This looks like {name}, which we do not read." if name else "This is no table, and no format that we know."
    )
    return InputError(f"{cause} {WHAT_IS_READ}", "unknown-format")
