import pytest

from damkit.errors import InputError
from damkit.files import documents


def test_pasted_spaces_are_spaces_between_words_and_stay_in_text(tmp_path):
    (tmp_path / "a.toml").write_text('format\xa0=\u30001\nname = "a\xa0b"', "utf-8")
    assert documents.read_toml(tmp_path / "a.toml", 1) == {"format": 1, "name": "a\xa0b"}


@pytest.mark.parametrize(
    ("text", "cure"),
    [('format = "1"', "without quotes"), ("format = 1\nname = “a”", "Replace “")],
)
def test_a_typing_slip_is_named(tmp_path, text, cure):
    (tmp_path / "a.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cure):
        documents.read_toml(tmp_path / "a.toml", 1)


def test_an_unknown_code_page_matters_only_outside_comments(tmp_path):
    (tmp_path / "a.toml").write_text('# Насос\nformat = 1  # два\nname = "#1"', "cp1251")
    assert documents.read_toml(tmp_path / "a.toml", 1) == {"format": 1, "name": "#1"}
    (tmp_path / "a.toml").write_text('format = 1\nname = "#Насос"', "cp1251")
    with pytest.raises(InputError, match="UTF-8"):
        documents.read_toml(tmp_path / "a.toml", 1)
