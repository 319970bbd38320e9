import io

import ipywidgets
import numpy as np
import openpyxl
import pandas as pd
import pytest

import course_lib as cl
from course_lib.locations import DATA

MONTHS = pd.date_range("2019-11-01", periods=15, freq="MS", name="date")
CLEAN = pd.DataFrame({"café": 1200.25 + 3 * np.arange(15), "price": np.arange(15) / 4 - 1}, MONTHS)
CLEAN.iloc[2, 1] = np.nan


def text(sep=",", date="{:%Y-%m-%d}".format, number="{:.2f}".format, missing="", frame=CLEAN):
    rows = [
        [date(when), *(missing if np.isnan(v) else number(v) for v in values)]
        for when, *values in frame.itertuples()
    ]
    return "".join(sep.join(row) + "\n" for row in [["date", *frame], *rows])


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


def read(content, **options):
    return cl.read_table(content.encode() if isinstance(content, str) else content, **options)


def same(frame, expected=CLEAN):
    pd.testing.assert_frame_equal(frame, expected, check_index_type=False)


FORMS = {
    **{
        name: text().encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    **{f"sep {sep!r}": text(sep, missing="NA") for sep in ("\t", ";", "|", "   ", " , ")},
    **{f"missing {mark}": text(missing=mark) for mark in ("NA", ".", "#N/A", "..", ":")},
    **{
        f"dates {form}": text(";", form.format)
        for form in (
            "{:%d/%m/%Y}",
            "{:%m/%d/%y}",
            "{:%d.%m.%Y}",
            "{:%b %Y}",
            "{:%YM%m}",
            "{:%Y-%m}",
            "{:%b-%y}",
            "{:%Y%m}",
            "{:%B %d, %Y}",
            "{:%Y-%m-%dT00:00:00Z}",
        )
    },
    "decimal commas": text(";", number=german),
    "decimal commas and spaces": text(" ", number=german, missing="NA"),
    "quoted thousands": text(number='"{:,.2f}"'.format),
    "thin-space thousands": text(
        ";", number=lambda v: german(v).replace(".", "\u202f").replace("-", "−")
    ),
    "titles and notes": "Sales, by month\nUpdated,2021-03-01\n\n"
    + text()
    + "\nTotal,1,2\nSource: us, 2021\n",
    "padded title": "Sales report,,\n,,\n" + text() + ",,\n1,These are provisional figures,\n",
    "units row": text().replace("price\n", "price\n,(1000),-\n"),
    "day numbers": text(date=lambda when: str((when - pd.Timestamp("1899-12-30")).days)),
    "blank rows": text().replace("\n", "\r\n\r\n"),
    "trailing separators": text().replace("\n", ",,\n"),
    "newest first": text(frame=CLEAN.iloc[::-1]),
    "excel's hint": "sep=;\n" + text(";"),
    "year and month": text(date="{0.year},{0.month}".format).replace("date", "Year,Month"),
    "year and month name": text(date="{:%Y,%B}".format).replace("date", "year,month"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_frame_as_from_a_clean_file(form, capsys):
    same(read(FORMS[form]))
    assert capsys.readouterr().out.count("\n") == 1


@pytest.mark.parametrize("name", cl.datasets())
def test_bundled_files_read_as_they_load(name):
    same(cl.read_table(DATA / f"{name}.csv"), cl.load(name))


def test_a_workbook_with_a_cover_sheet_from_an_upload():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on 2021"])
    sheet = book.create_sheet("Monthly")
    for row in [["Sales"], [], ["date", *CLEAN], *CLEAN.astype(object).fillna("#N/A").itertuples()]:
        sheet.append(list(row))
    book.save(stream)
    upload = ipywidgets.FileUpload()
    with pytest.raises(ValueError, match="Upload one file"):
        cl.read_table(upload)
    entry = {
        "name": "a.xlsx",
        "type": "",
        "size": 1,
        "last_modified": 0,
        "content": stream.getbuffer(),
    }
    upload.set_state({"value": [entry]})
    same(cl.read_table(upload))
    with pytest.raises(ValueError, match="Monthly"):
        cl.read_table(upload, sheet="Weekly")


def test_missing_periods_are_gaps_but_weekends_are_not(capsys):
    assert read(text(frame=CLEAN.drop(MONTHS[5]))).iloc[5].isna().all()
    assert "1 missing period(s)" in capsys.readouterr().out
    days = pd.bdate_range("2024-01-02", periods=15)
    fred = read(
        "observation_date,DGS10\n" + "".join(f"{day:%Y-%m-%d},4.1\n" for day in days.delete(9))
    )
    assert fred.index.equals(days) and fred["DGS10"].count() == 14


@pytest.mark.parametrize(
    ("content", "index"),
    [
        ("when,y\n2019 Q4,1\n2020 Q1,2\n2020 Q3,3", pd.date_range("2019-10", periods=4, freq="QS")),
        ("year,quarter,y\n2019,4,1\n2020,1,2", pd.date_range("2019-10", periods=2, freq="QS")),
        ("Year,y\n1993,1\n1991,2\n1990,3", pd.RangeIndex(1990, 1994)),
        ("sales,y\n1500,1\n1620,2\n1810,3", pd.RangeIndex(3)),
        (
            "d,y\n2021-01-29,1\n2021-02-26,2\n2021-03-31,3",
            pd.date_range("2021-01", periods=3, freq="MS"),
        ),
    ],
)
def test_time_columns(content, index):
    assert read(content).index.equals(index)


def test_stacked_frequencies_as_the_ons_sends_them():
    content = (
        '"Title","GDP"\n"CDID","ABMI"\n"Unit","m"\n'
        '"Release date","15-01-2024"\n"Important notes",""\n'
        '"2018","9"\n"2019","10"\n"2019 Q1","2"\n"2019 Q2","3"\n'
    )
    with pytest.raises(ValueError, match="freq="):
        read(content)
    assert read(content, freq="Q")["GDP"].tolist() == [2, 3]
    assert read(content, freq="Y")["GDP"].to_dict() == {2018: 9, 2019: 10}


@pytest.mark.parametrize(
    ("content", "argument", "options", "values"),
    [
        ("d,y\n01/03/2020,1\n01/02/2020,2", "dayfirst", {"dayfirst": True}, [2, 1]),
        ('t,y\n1,"1,234"\n2,"987"', "decimal=", {"thousands": ","}, [1234, 987]),
        ("t;y\n1;1.234\n2;2.500", "decimal=", {"decimal": "."}, [1.234, 2.5]),
        ("1,5\n2,25", "decimal=", {"decimal": ","}, [1.5, 2.25]),
        ("year,y\n2001,1\n2001,3\n2002,5", "duplicates=", {"duplicates": "mean"}, [2, 5]),
        ("t,y\n1,4\n2,x\n3,5\n4,6", "Line 3 .*na_values", {"na_values": "x"}, [4, np.nan, 5, 6]),
        ("1.5 90\n1.7 92\n1.6 91", "layout=", {"layout": "columns"}, [90, 92, 91]),
        ("d,y\n2020-01-01,1\n2020-01-02,2\n2020-09-09,3", "time=False", {"time": False}, [1, 2, 3]),
    ],
)
def test_ambiguity_names_the_argument_that_settles_it(content, argument, options, values):
    with pytest.raises(ValueError, match=argument):
        read(content)
    np.testing.assert_array_equal(read(content, **options).iloc[:, -1], values)


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("1.5 2 3\n4 5.5\n", [1.5, 2, 3, 4, 5.5]),
        ("y\n1,5\n2,25\n", [1.5, 2.25]),
        ("Sales in USD\n3\nNA\n4\n", [3, np.nan, 4]),
    ],
)
def test_one_series(content, values):
    np.testing.assert_array_equal(read(content).squeeze(), values)


def test_penn_states_files_read_as_scan_reads_them(outside):
    for path in outside.glob("*.dat"):
        expected = [float(word) for word in path.read_text(encoding="utf-8").split()]
        assert cl.read_table(path).squeeze().tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"just words\nand more", "No column of numbers"),
        (b"\x89PNG\0\0\x81\x8d", "not text"),
        (b"PK\x03\x04broken", "no readable xlsx"),
        (b"d,y\n2020-01-01,1\n2020-02-30,2\n2020-03-01,2", "Line 3"),
        (b"d,y\n2020-01,1\n2020-02,1,234\n2020-03,2", "Line 3 has 3 cells"),
        (b"a,a\n1.5,2\n3,4", "named 'a'"),
        (b"t;y\n1;1,5\n2;2.25", "mixes decimal marks"),
        (b"t a b\n1 2 3\n2 4\n3 5 6", "Line 3 is short"),
    ],
)
def test_broken_files(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_large_and_absent_files_are_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(21_000_000)
    with pytest.raises(ValueError, match="limit is 20 MB"):
        cl.read_table(tmp_path / "big.csv")
    with pytest.raises(ValueError, match="no file"):
        cl.read_table(tmp_path / "none.csv")
