"""Turns an archive of Python source into one of bytecode, without what the app never imports.

It runs inside Pyodide, since bytecode fits only the Python that wrote it. Compiling at every start would take seconds.
"""

import ast
import marshal
import re
import sys
import tempfile
import zipfile
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from unittest.mock import patch

# What Pyodide, NumPy, chardet, openpyxl and the solver import. A browser test imports every module that is kept.
_IMPORTED = """
__future__ _collections_abc _colorize _compat_pickle _opcode_metadata _py_warnings _pyodide _sitebuiltins
_weakrefset abc annotationlib ast asyncio base64 bisect bz2 codecs codeop collections compression contextlib
contextvars copy copyreg csv ctypes dataclasses datetime decimal dis encodings enum fnmatch functools genericpath
glob hashlib heapq html importlib inspect io json keyword linecache lzma mimetypes ntpath numbers opcode operator os
pathlib pickle platform posixpath pyodide random re reprlib shutil site stat string struct sysconfig tempfile
textwrap threading token tokenize traceback types typing warnings weakref xml zipfile zipimport
"""
# The interpreter reaches for these late: for a date, a huge integer, a traceback or a warning.
_LATE = "_ast_unparse _pylong _strptime calendar locale pprint tracemalloc"
_KEPT = re.compile(rf"(?:{'|'.join(f'{_IMPORTED} {_LATE}'.split())})[./]|_sysconfigdata")
# What is left out of those. chardet looks up the codecs cp037, euc_kr and shift_jis, whatever it is asked for.
_PARTS = """
asyncio/ ctypes/(?:_aix|macholib|util|wintypes) html/parser importlib/(?:metadata|simple|resources/simple) json/tool
pyodide/(?:_nodesock|common|console|http) xml/(?:dom|sax)
encodings/(?!__init__|aliases|ascii|charmap|cp037|cp125|cp437|cp852|euc_kr|iso8859|latin|raw_|shift_jis|unicode_|utf_)
numpy/(?:_pyinstaller|_typing|conftest|core|ctypeslib|doc|f2py|fft|ma|matlib|polynomial|random|testing|typing)[./]
numpy/(?:_core/(?:include|lib)/|_core/_\\w+_tests|lib/(?:recfunctions|_?user_array)|linalg/lapack_lite)
numpy/(?:\\w+/)*tests/ numpy/_core/_simd\\.
chardet/(?:__main__|cli|equivalences|evaluation|universaldetector|models/training_metadata)\\.
freestation/(?:cli|__main__|language/(?:compiling|translations))[./] freestation/language/.*json$
.*\\.dist-info/ .*\\.(?:pyi|pxd)$ .*/$
"""
_UNUSED = re.compile("|".join(_PARTS.split()))
# Python imports these before `sitecustomize` can serve it. Its other early modules are built into it.
_BEFORE_THE_IMPORTER = re.compile(r"(?:encodings/(?:__init__|aliases|utf_8)|sitecustomize)\.py")
_STAND_INS = {
    # Their only work is to attach docstrings, which are stripped anyway.
    "numpy/_core/_add_newdocs.py": "",
    "numpy/_core/_add_newdocs_scalars.py": "",
    # Plain functions such as median and unique ask whether an array is masked, and here none ever is.
    "numpy/ma/__init__.py": "class MaskedArray: ...\nis_masked = isMaskedArray = lambda array: False",
    # Only an annotation in linalg needs this, and its aliases are slow to make.
    "numpy/_typing/__init__.py": "NDArray = list",
    # Pyodide imports its event loop and its installer at every start, and the worker uses neither.
    "asyncio/__init__.py": "def get_event_loop(): raise RuntimeError('This Python has no event loop.')",
    "pyodide/webloop.py": "def _initialize_event_loop(): ...",
    "pyodide/_package_loader.py": "import pathlib\nSITE_PACKAGES = DSO_DIR = pathlib.Path('/wheels')\n"
    "def init_loaded_packages(): ...",
}
# The code pages of formats/decoding.py, by chardet's names.
_CODE_PAGES = ("cp1250", "cp1251", "cp1252")
# The flag for bytecode that is never compared with a source file, and the hash that goes unused with it.
_UNCHECKED = (1).to_bytes(4, "little") + bytes(8)


def is_kept(name: str, in_library: bool) -> bool:
    return not _UNUSED.match(name) and (not in_library or bool(_KEPT.match(name)))


def _bytecode(name: str, source: bytes) -> bytes:
    tree = ast.parse(source, name)
    # Docstrings are stripped, and a dataclass that has none would spend time on making one up.
    for node in tree.body if name.startswith("freestation/") else ():
        if isinstance(node, ast.ClassDef) and node.decorator_list:
            node.body += ast.parse(f"__doc__ = {node.name!r}").body
    return marshal.dumps(compile(tree, name, "exec", optimize=2))


def stand_ins(names: list[str]) -> dict[str, bytes]:
    """Those for an archive with these files. Raises LookupError where its package no longer has the file to replace."""
    packages = {name.partition("/")[0] for name in names}
    wanted = {name: text.encode() for name, text in _STAND_INS.items() if name.partition("/")[0] in packages}
    if missing := wanted.keys() - set(names):
        raise LookupError(f"There is no file to replace by its stand-in: {', '.join(sorted(missing))}")
    return wanted


def chardet_models(wheel: str) -> dict[str, bytes]:
    """chardet's model files for our code pages alone. The others would take 0.5 MB, and over 20 MB of memory."""
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(wheel) as source:
        source.extractall(scratch)
        with patch.object(sys, "path", [scratch, *sys.path]):
            from chardet.models import _format

        folder = Path(scratch, "chardet/models")
        models = _format.read_models(folder / "models.bin")
        kept = {name: model for name, model in models.items() if name.endswith(_CODE_PAGES)}
        # The weights come from all the models. They must stay, or the app would guess otherwise than the command.
        with patch.object(_format, "_idf_table", return_value=(folder / "idf.bin").read_bytes()):
            written = _format.write_model_artifacts(kept, folder / "models.bin")
        return {f"chardet/models/{name}": (folder / name).read_bytes() for name in written}


def precompile(source_path: str, target_path: str, added: dict[str, bytes]) -> None:
    """The modules go into one `bundle`. Nothing is deflated, since the archive is smaller when it is gzipped whole."""
    with zipfile.ZipFile(source_path) as source:
        names = source.namelist()
        files = {name: source.read(name) for name in names if is_kept(name, "os.py" in names)} | added
    files |= stand_ins(names)
    if "chardet/__init__.py" in names:
        files |= chardet_models(source_path)
    members, bundle = {}, {}
    for name, content in files.items():
        if not name.endswith(".py"):
            members[name] = content
        elif _BEFORE_THE_IMPORTER.match(name):
            members[f"{name}c"] = MAGIC_NUMBER + _UNCHECKED + _bytecode(name, content)
        else:
            module = name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            bundle[module] = (f"{name}c", _bytecode(name, content))
    with zipfile.ZipFile(target_path, "w") as target:
        for name, content in (members | {"bundle": marshal.dumps(bundle)}).items():
            # A bare ZipInfo has a fixed date, so the same input gives the same bytes.
            target.writestr(zipfile.ZipInfo(name), content)
