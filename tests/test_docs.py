import re
from pathlib import Path

import pytest
import typer.main

import damkit
from damkit.cli.app import app
from tools import reference

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_generated_parts_are_current():
    for path, text in reference.pages().items():
        assert path.read_text("utf-8") == text, "run tools/reference.py"


async def test_the_python_example_runs(capsys):
    source = re.search(r"```python\n(.*?)```", page("python-api.md"), re.DOTALL)[1]
    example = {"__name__": "example"}
    exec(source, example)
    await example["main"]()
    assert capsys.readouterr().out.splitlines()[-1] == "confirmed 20"


def test_the_public_api_is_what_the_docs_name():
    for name in damkit.__all__:
        assert f"`{name}" in page("python-api.md") and getattr(damkit, name)


def test_every_command_and_option_is_documented():
    text = page("cli.md")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"damkit {name}" in text
        shown = [p.opts[0] for p in command.params if not getattr(p, "hidden", False)]
        assert [option for option in shown if option.startswith("--") and option not in text] == []


@pytest.mark.parametrize(
    "path", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http)([^)#]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
