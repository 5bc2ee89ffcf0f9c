import pytest

from damkit.errors import InputError
from damkit.files import atomic, documents


def test_every_replaced_file_is_kept_beside_the_new_one(tmp_path):
    path = tmp_path / "plan.csv"
    kept = [atomic.write_keeping(path, data) for data in (b"1", b"2", b"2", b"3")]
    assert [copy and copy.read_bytes() for copy in kept] == [None, b"1", None, b"2"]
    assert path.read_bytes() == b"3"
    assert {file.suffix for file in tmp_path.iterdir()} == {".csv"}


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
