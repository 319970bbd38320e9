"""JupyterLab and its live slideshow, with a real kernel."""

from course_lib.locations import lectures

LECTURE = lectures()[1].name
SLIDE = ".slides section.present:not(.stack)"
SLIDE_SIZE = """slide => {
    const parts = [...slide.querySelectorAll(".jp-Cell")].filter(cell => cell.offsetParent);
    const inner = slide.querySelectorAll(
        ".cm-scroller, .jp-RenderedHTMLCommon, .jp-OutputArea-output");
    return {
        bottom: Math.max(...parts.map(cell => cell.getBoundingClientRect().bottom)),
        wide: [...inner].some(part => part.scrollWidth > part.clientWidth + 1),
        text: slide.innerText.slice(0, 60),
    };
}"""


def run_all(page, address, name):
    page.goto(address(f"lab/tree/{name}"))
    page.get_by_text("| Idle").wait_for()
    page.evaluate("""async () => {
        const panel = jupyterapp.shell.currentWidget;
        panel.content.notebookConfig = {...panel.content.notebookConfig, windowingMode: "none"};
        await jupyterapp.commands.execute("notebook:run-all-cells");
        await panel.context.save();
    }""")


def raising_the_ar_order_updates(page, cell):
    image = cell.locator(".widget-html img")
    cell.get_by_text("ar1: 0.79").wait_for()
    before = image.get_attribute("src")
    handle = cell.locator(".noUi-handle")
    handle.scroll_into_view_if_needed()
    start, track = handle.bounding_box(), cell.locator(".noUi-base").bounding_box()
    page.mouse.move(start["x"] + 8, start["y"] + 8)
    page.mouse.down()
    page.mouse.move(start["x"] + 8 + track["width"] / 6, start["y"] + 8, steps=4)
    page.mouse.up()
    cell.get_by_text("ar2: -0.28").wait_for()
    assert image.get_attribute("src") != before
    assert cell.locator("img").count() == 1


def slides(page):
    """Step through the slideshow, yielding at each slide."""
    page.wait_for_selector(".reveal.ready mjx-container", state="attached")
    page.wait_for_function("document.querySelector('#rise-custom-css')?.sheet")
    total = page.locator(".slides section:not(.stack)").count()
    for _ in range(total):
        page.wait_for_timeout(120)  # an editor lays itself out only once it is shown
        yield page.locator(SLIDE)
        page.keyboard.press("Space")
    assert page.locator(".slides section.future").count() == 0


def test_a_widget_works_in_jupyterlab_and_then_in_the_slideshow(page, serve):
    address = serve("start")
    run_all(page, address, LECTURE)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    raising_the_ar_order_updates(page, page.locator(".jp-CodeCell", has_text="AR order p"))

    page.goto(address(f"rise/{LECTURE}"))
    slide = next(each for each in slides(page) if "AR order p" in each.inner_text())
    slide.locator(".jp-CodeCell .cm-content").click()
    page.keyboard.press("Shift+Enter")
    raising_the_ar_order_updates(page, slide)
    assert slide.evaluate(SLIDE_SIZE)["bottom"] <= 720


def test_an_uploaded_file_is_analysed(page, serve, tmp_path):
    rows = "".join(f"{1980 + t};{t % 7 + t % 3},5;{t * t % 11}\n" for t in range(36))
    (tmp_path / "mine.csv").write_text(f"Jahr;Umsatz;Preis\n{rows}", encoding="utf-16")
    run_all(page, serve("start"), lectures()[-1].name)
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    page.get_by_text("Upload (1)").wait_for()
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    page.locator(".jp-OutputArea").get_by_text("One more unit of Preis").wait_for(state="attached")


def test_every_live_slide_fits(page, serve):
    address, too_large = serve("start"), []
    for path in lectures():
        page.goto(address(f"rise/{path.name}"))
        sizes = [slide.evaluate(SLIDE_SIZE) for slide in slides(page)]
        assert len(sizes) > 10
        too_large += [
            (path.stem[:2], size) for size in sizes if size["wide"] or size["bottom"] > 720
        ]
    assert not too_large, "\n".join(map(str, too_large))
    assert not page.refused
