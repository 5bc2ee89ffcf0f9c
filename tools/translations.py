"""Brings translations/damkit_zh_CN.ts up to date with the tr() calls in the source.

    python tools/translations.py

Keeps the translations that are still used, and prints the strings that have none. Fill those in
with Qt Linguist or a text editor.
"""

import ast
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "app" / "damkit"
LANGUAGE = "zh_CN"
CATALOG = ROOT / "translations" / f"damkit_{LANGUAGE}.ts"
HEADER = '<?xml version="1.0" encoding="utf-8"?>\n<!DOCTYPE TS>\n'


def calls(package: Path = PACKAGE) -> Iterator[tuple[Path, ast.Call]]:
    """Every call of `tr(...)` or `something.tr(...)`, with its file."""
    for path in sorted(package.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes(), path)):
            match node:
                case ast.Call(func=ast.Name(id="tr") | ast.Attribute(attr="tr")):
                    yield path, node


def literal(call: ast.Call) -> str | None:
    match call.args:
        case [ast.Constant(value=str(text))]:
            return text
    return None


def extract(package: Path = PACKAGE) -> dict[str, set[str]]:
    """Each string, with the files that use it, named from the catalog's folder as Linguist does."""
    strings: dict[str, set[str]] = {}
    for path, call in calls(package):
        if (text := literal(call)) is not None:
            name = path.relative_to(package.parent.parent).as_posix()
            strings.setdefault(text, set()).add(f"../{name}")
    return strings


def read(catalog: Path = CATALOG) -> dict[str, str]:
    """Each string in the catalog with its translation, which is empty if it has none."""
    if not catalog.exists():
        return {}
    return {
        message.findtext("source", ""): message.findtext("translation", "")
        for message in ElementTree.parse(catalog).iter("message")
    }


def render(strings: dict[str, set[str]], translations: dict[str, str]) -> str:
    root = Element("TS", version="2.1", language=LANGUAGE, sourcelanguage="en")
    context = SubElement(root, "context")
    SubElement(context, "name").text = "damkit"
    for text in sorted(strings):
        message = SubElement(context, "message")
        # No line numbers, which would change the catalog with every edit of the source.
        for name in sorted(strings[text]):
            SubElement(message, "location", filename=name)
        SubElement(message, "source").text = text
        if translation := translations.get(text):
            SubElement(message, "translation").text = translation
        else:
            SubElement(message, "translation", type="unfinished")
    ElementTree.indent(root)
    return HEADER + ElementTree.tostring(root, encoding="unicode") + "\n"


def update(package: Path = PACKAGE, catalog: Path = CATALOG) -> list[str]:
    """Rewrites the catalog, and returns the untranslated strings."""
    strings, translations = extract(package), read(catalog)
    catalog.write_text(render(strings, translations), encoding="utf-8", newline="\n")
    return sorted(text for text in strings if not translations.get(text))


def main() -> None:
    missing = update()
    for text in missing:
        print(repr(text))
    print(f"{len(missing)} untranslated in {CATALOG.name}")


if __name__ == "__main__":
    main()
