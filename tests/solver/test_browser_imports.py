"""The browser's Python is pruned, so an import that works here can fail there."""

import ast
import runpy
import sys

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
