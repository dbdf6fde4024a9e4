"""The browser's Python is pruned, so an import that works here can fail there."""

import ast
import runpy
import sys

import pytest

from support.cases import ROOT

# Compiled into the interpreter.
BUILT_IN = {"array", "binascii", "cmath", "errno", "gc", "itertools", "math", "sys", "time", "unicodedata", "zlib"}


def test_the_solver_imports_no_module_that_the_build_leaves_out():
    is_kept = runpy.run_path(ROOT / "tools/build/precompile.py")["is_kept"]
    imported = set()
    for path in (ROOT / "pysrc").rglob("*.py"):
        if is_kept(path.relative_to(ROOT / "pysrc").as_posix(), in_library=False):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    imported |= {node.module} if isinstance(node, ast.ImportFrom) else {a.name for a in node.names}
    assert {"math", "numpy"} <= imported
    in_files = {name for name in imported if name not in BUILT_IN}
    library = {name for name in in_files if name.partition(".")[0] in sys.stdlib_module_names}
    assert [name for name in in_files if not is_kept(name.replace(".", "/") + ".py", name in library)] == []


def test_the_solver_uses_no_part_of_numpy_that_the_build_leaves_out():
    is_kept = runpy.run_path(ROOT / "tools/build/precompile.py")["is_kept"]
    used = {
        node.attr
        for path in (ROOT / "pysrc").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "np"
    }
    assert "linalg" in used
    assert [name for name in {*used, "fft"} if not is_kept(f"numpy/{name}/__init__.py", in_library=False)] == ["fft"]
    assert "fft" not in used


def test_the_build_stops_where_a_stand_in_has_lost_its_file():
    stand_ins = runpy.run_path(ROOT / "tools/build/precompile.py")["stand_ins"]
    assert stand_ins(["freestation/__init__.py"]) == {}
    with pytest.raises(LookupError, match=r"numpy/ma/__init__\.py"):
        stand_ins(["numpy/__init__.py"])
