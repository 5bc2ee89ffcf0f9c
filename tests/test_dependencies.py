"""Users get the newest libraries, so only their public names may be used."""

import ast
import importlib
import sys
from pathlib import Path

import damkit

SOURCES = {
    path: ast.parse(path.read_bytes()) for path in Path(damkit.__file__).parent.rglob("*.py")
}


def nodes(kind):
    return [n for tree in SOURCES.values() for n in ast.walk(tree) if isinstance(n, kind)]


def test_names_are_imported_only_where_a_library_exports_them():
    private = []
    for node in nodes(ast.ImportFrom):
        library = node.module.partition(".")[0]
        if library in ("damkit", "_typeshed") or library in sys.stdlib_module_names:
            continue
        module = importlib.import_module(node.module)
        # pymodbus lists all that it keeps stable; a module of it with no list is internal.
        exported = getattr(module, "__all__", [] if library == "pymodbus" else dir(module))
        private += [
            f"{node.module}.{alias.name}"
            for alias in node.names
            if alias.name not in exported or "._" in f".{node.module}.{alias.name}"
        ]
    assert private == []


def test_no_private_attribute_is_fetched_by_name():
    names = [
        call.args[1].value
        for call in nodes(ast.Call)
        if getattr(call.func, "id", "") in ("getattr", "setattr", "hasattr")
        and isinstance(call.args[1], ast.Constant)
        and getattr(call.args[0], "id", "") != "self"
    ]
    assert [name for name in names if name.startswith("_")] == []
