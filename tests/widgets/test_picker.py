from datetime import UTC, datetime

import ipywidgets

from course_lib.widgets.picker import Picked, Picker


def uploaded(content):
    picker = Picker(ipywidgets.FileUpload())
    assert picker.with_settings() == Picked()
    file = {"name": "mine.csv", "type": "", "size": 0, "last_modified": datetime.now(UTC)}
    picker.button.value = [file | {"content": memoryview(content)}]
    return picker


def test_it_shows_the_file_as_text_and_offers_its_numeric_columns():
    picker = uploaded(b"year,a,<i>b,c,note\n2001,1,5,2,x\n2002,2,3,7,y\n2003,4,4,1,z\n")
    assert "&lt;i&gt;b" in picker.preview.value and "<i>" not in picker.settings.value
    assert picker.picked()[2:] == ("a", ["<i>b", "c"], [])
    picker.response.value, picker.logs.value = "c", ["c"]
    assert picker.picked()[2:] == ("c", ["a", "<i>b"], ["c"])


def test_settings_overrule_picks_and_a_path_sets_them_all_aside():
    picker = uploaded(b"year,a,b,c\n2001,1,5,2\n2002,2,3,7\n2003,4,4,1\n")
    assert picker.with_settings(None, None, "b")[2:4] == ("b", ["c"])
    assert picker.with_settings(None, None, None, []).regressors == []
    assert picker.with_settings("other.csv") == Picked("other.csv")


def test_a_file_that_cannot_be_read_gets_the_readers_advice():
    picker = uploaded(b"date,a\n01/02/2020,1\n01/03/2020,2\n01/04/2020,5\n02/04/2020,5\n")
    assert "dayfirst" in picker.preview.value and picker.picked().response is None
