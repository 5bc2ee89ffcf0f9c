from damkit.files import atomic


def test_every_replaced_file_is_kept_beside_the_new_one(tmp_path):
    path = tmp_path / "plan.csv"
    kept = [atomic.write_keeping(path, data) for data in (b"1", b"2", b"2", b"3")]
    assert [copy and copy.read_bytes() for copy in kept] == [None, b"1", None, b"2"]
    assert path.read_bytes() == b"3"
    assert {file.suffix for file in tmp_path.iterdir()} == {".csv"}
