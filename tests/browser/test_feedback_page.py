"""A feedback page, opened from disk on a phone."""

import pytest


def test_it_fetches_nothing_and_its_maths_and_links_work(page, tmp_path):
    pytest.importorskip("nbgrader", reason="needs the instructor extra")
    axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="needs the dev extra")
    from tests.grading.test_feedback import practised

    practised(tmp_path)
    address, fetched = (tmp_path / "mine-feedback.html").as_uri(), []
    page.on("request", lambda request: fetched.append(request.url))
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(address)
    assert [url for url in fetched if not url.startswith("data:")] == [address]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    fraction = page.locator("mfrac").first
    above, below = (fraction.locator("> *").nth(k).bounding_box() for k in range(2))
    assert above["y"] + above["height"] <= below["y"]
    page.locator("#q-hw1_1b").get_by_role("link").click()
    assert "Ljung–Box" in page.locator("section:target h3").inner_text()
    assert [each["id"] for each in axe.Axe().run(page).response["violations"]] == []
