from course_tools.publishing.reference import reference_pages


def test_a_list_in_a_docstring_stays_a_list():
    page = reference_pages()["reference/checking"]
    assert "\n- drift: a straight line added to the regression.\n" in page
