import pytest

from tests.grading.classes import judged_by_text


@pytest.fixture
def no_kernel(monkeypatch):
    """For tests of the rules that surround a run, which need many and not real ones."""
    monkeypatch.setattr("course_tools.grading.steps.batch.run", judged_by_text)
    monkeypatch.setattr("course_tools.grading.steps.release.try_master", lambda _: True)
