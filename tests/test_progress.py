from course_lib import progress


def test_progress_is_silent_when_quick_and_counts_when_slow(monkeypatch, capsys):
    monkeypatch.delenv(progress.QUIET)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 1e9)
    assert list(progress.progress("abc", "Letters")) == ["a", "b", "c"]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", -1)
    list(progress.progress("abc", "Letters"))
    assert capsys.readouterr().err.endswith("\rLetters: 2 of 3\rLetters: 3 of 3\n")
