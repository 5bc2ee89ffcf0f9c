import pytest

from damkit.jobs.commission.plan import read_plan
from tests.cabinets import catalog


@pytest.fixture
def plan(tmp_path):
    def read(text):
        (tmp_path / "plan.csv").write_text(text, "utf-8")
        return read_plan(tmp_path / "plan.csv", catalog())

    return read
