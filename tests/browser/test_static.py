"""The web book and the decks, opened from disk with the network cut off."""

from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import nbformat
import pytest

from course_lib.cli import main
from course_lib.locations import lectures

RAW_TEX = r"""() => {
    const copy = document.body.cloneNode(true);
    copy.querySelectorAll("mjx-container, pre, code, script, style").forEach(node => node.remove());
    const errors = [...document.querySelectorAll("[data-mjx-error], g[fill=red]")];
    const raw = copy.textContent.match(/.{0,30}(\$|\\[a-z]{2,}).{0,30}/g) || [];
    return [...raw, ...errors.map(e => e.outerHTML.slice(0, 99))];
}"""
TOO_LARGE = """() => Reveal.getSlides().flatMap((slide, number) => {
    Reveal.slide(number);
    const wide = [slide, ...slide.querySelectorAll("pre, div, mjx-container[display]")]
        .some(e => e.scrollWidth > e.clientWidth + 1);
    return wide || slide.scrollHeight > 720
        ? [[number, wide, slide.scrollHeight, slide.innerText.slice(0, 50)]] : [];
})"""


@pytest.fixture(scope="module")
def built(browser, tmp_path_factory):
    pytest.importorskip("sphinx_revealjs", reason="needs the publish extra")
    folder = tmp_path_factory.mktemp("built")
    assert main(["site", str(folder / "site")]) == main(["slides", str(folder / "slides")]) == 0
    return folder


def open_and_check(page, path):
    failures = []
    page.on("requestfailed", lambda request: failures.append(request.url))
    page.on("pageerror", failures.append)
    page.goto(path.as_uri())
    page.evaluate("MathJax.startup.promise")
    assert not failures and not page.refused
    assert page.evaluate(RAW_TEX) == [], path.name
    assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt.length > 20)")
    for link in map(urlparse, page.evaluate("[...document.links].map(a => a.href)")):
        assert link.scheme != "file" or Path(url2pathname(link.path)).is_file(), link.path


def test_every_page_of_the_site(page, built):
    pages = sorted((built / "site").rglob("*.html"))
    assert len(pages) > len(lectures())
    for path in pages:
        open_and_check(page, path)
        assert page.locator("nav a").count() == len(pages)
    page.get_by_role("link", name="Library reference").first.click()
    assert "cl.transfer_function(y, x, delay=0" in page.inner_text("main")


@pytest.mark.parametrize("path", lectures(), ids=lambda path: path.stem)
def test_every_stored_output_reaches_the_site(built, path):
    stored = sum(len(cell.get("outputs", [])) for cell in nbformat.read(path, 4).cells)
    html = (built / "site" / "notebooks" / f"{path.stem}.html").read_text(encoding="utf-8")
    assert html.count('class="output"') + html.count('class="figure"') == stored


def test_a_question_answers_with_no_kernel(page, built):
    page.goto((built / "site" / "notebooks" / f"{lectures()[1].stem}.html").as_uri())
    feedback = page.get_by_text("A value of 0.5 corresponds")
    assert not feedback.is_visible()
    page.get_by_text("so the tests are suspect").click()
    assert feedback.is_visible()


@pytest.mark.parametrize("name", [path.stem for path in lectures()])
def test_every_slide_of_a_deck_fits(page, built, name):
    open_and_check(page, built / "slides" / f"{name}.html")
    page.wait_for_function("Reveal.isReady()")
    assert page.locator("mjx-container").count() > 0
    assert not (too_large := page.evaluate(TOO_LARGE)), too_large
