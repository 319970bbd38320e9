"""Files in the layouts of real downloads: made-up ones in `files/`, and real ones if at hand.

Each folder's `expected.json` is model-labelled. An entry gives the frame, what the refusal must
name (`asks`), or a number that must not survive as data (`missing_code`).
"""

import ast
import json
import os
import re
from pathlib import Path

import pandas as pd
import pytest

import course_lib as cl

FOLDERS = [Path(__file__).with_name("files")]
if os.environ.get("COURSE_OUTSIDE_DATA"):
    FOLDERS.append(Path(os.environ["COURSE_OUTSIDE_DATA"], "downloads"))
EXPECTED = {
    folder / name: entry
    for folder in FOLDERS
    for name, entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}
# For each `asks` that is a description, the words that meet it.
WORDS = {
    "'<1', and that it is a small value, not a missing one": ["'<1'", "small value, not a missing"],
    "the few Sunday rows, such as 2023-09-03": ["Sunday", "2023-09-03"],
    "several series are stacked (geo), with TIME_PERIOD as the time": [
        "several series are stacked",
        "geo",
        "TIME_PERIOD",
    ],
}


def having(key):
    paths = [path for path, entry in EXPECTED.items() if key in entry]
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}/{p.name}")


def assert_as_expected(frame, entry):
    assert set(entry["columns"]) <= set(frame) and len(frame) == entry["rows"]
    ends = [str(time).removesuffix(" 00:00:00") for time in frame.index[[0, -1]]]
    assert ends == [entry["first"], entry["last"]]
    assert frame[list(entry["sums"])].sum().to_dict() == pytest.approx(entry["sums"], 1e-9, 1e-6)
    assert frame[list(entry["missing"])].isna().sum().to_dict() == entry["missing"]


@having("rows")
def test_the_frame(path):
    assert_as_expected(cl.read_table(path, **EXPECTED[path].get("args", {})), EXPECTED[path])


@having("args")
def test_without_its_argument_the_printed_line_has_it_or_the_frame_is_right(path, capsys):
    frame, entry = cl.read_table(path), EXPECTED[path]
    printed, layout = capsys.readouterr().out, entry["args"].get("layout")
    assert layout is None or f"layout={layout!r}" in printed
    if "pass layout=" in printed:
        assert len(frame.columns) >= 12 and isinstance(frame.index, pd.RangeIndex)
    else:
        assert_as_expected(frame, entry)


@having("missing_code")
def test_a_code_becomes_a_gap_is_named_and_can_be_kept(path, capsys):
    code = EXPECTED[path]["missing_code"]
    assert not (cl.read_table(path) == code).any(axis=None)
    assert re.search(rf"{code} in .* read as missing \(keep_codes=True", capsys.readouterr().out)
    assert (cl.read_table(path, keep_codes=True) == code).any(axis=None)


def refusal(path, **options):
    with pytest.raises(ValueError) as caught:
        cl.read_table(path, **options)
    return str(caught.value)


@having("asks")
def test_a_refusal_names_the_cause_and_its_advice_works(path):
    asks, message = EXPECTED[path]["asks"], refusal(path)
    assert all(words in message for words in WORDS.get(asks, asks.split(" and ")))
    if "read_stata" in message:
        assert "year" in pd.read_stata(path)
    elif "save as xlsx" not in message:
        name, value = re.search(r"(\w+)=(?: one of .)?(\{.*\}|'\w+')", message).groups()
        frame = cl.read_table(path, **{name: ast.literal_eval(value)})
        assert frame.index.is_unique and getattr(frame.index, "freq", "years") is not None
        assert frame.select_dtypes("number").notna().mean().max() > 0.9
