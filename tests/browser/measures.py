"""Scripts that measure a page, shared by the tests of the book, the decks and the slideshow."""

RAW_TEX = r"""() => {
    const copy = document.body.cloneNode(true);
    copy.querySelectorAll("mjx-container, pre, code, script, style").forEach(node => node.remove());
    const errors = [...document.querySelectorAll("[data-mjx-error], g[fill=red]")];
    const raw = copy.textContent.match(/.{0,30}(\$|\\[a-z]{2,}).{0,30}/g) || [];
    return [...raw, ...errors.map(e => e.outerHTML.slice(0, 99))];
}"""

# Sizes are in the pixels of a 1280 × 720 slide, whatever the screen.
SLIDE = """slide => {
    const frame = slide.closest(".slides").getBoundingClientRect(), scale = frame.width / 1280;
    const texts = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
    let smallest = Infinity, bottom = 0, right = 0;
    const reach = box => {
        bottom = Math.max(bottom, (box.bottom - frame.top) / scale);
        right = Math.max(right, (box.right - frame.left) / scale);
    };
    while (texts.nextNode()) {
        const node = texts.currentNode, parent = node.parentElement, range = new Range();
        if (!node.data.trim() || parent.closest("mjx-container, option")) continue;
        if (!parent.checkVisibility()) continue;
        smallest = Math.min(smallest, parseFloat(getComputedStyle(parent).fontSize));
        range.selectNode(node);
        reach(range.getBoundingClientRect());
    }
    const shown = kinds => [...slide.querySelectorAll(kinds)].filter(e => e.checkVisibility());
    const pictures = shown("img, svg.whole, mjx-container > :first-child");
    pictures.forEach(e => reach(e.getBoundingClientRect()));
    return {
        title: shown("h1, h2, h3")[0]?.textContent.replace("¶", "") ?? "",
        code: shown(".highlight, .cm-content").map(e => e.innerText).join(),
        figures: shown("img, svg.whole").map(e => e.getBoundingClientRect().width / scale),
        onScreen: frame.left > -2 && frame.right < innerWidth + 2 && frame.bottom < innerHeight + 2,
        smallest, bottom: Math.round(bottom), right: Math.round(right),
    };
}"""
PLUMBING = ("assert ", "import ", "plt.", "plots.", "ax.", "widgets.")


def faults_of(slide):
    """What a measured slide gets wrong."""
    checks = {
        "no title": len(slide["title"]) < 8,
        "small text": slide["smallest"] < 20,
        "small figure": any(width < 1155 for width in slide["figures"]),
        "too tall": slide["bottom"] > 720,
        "too wide": slide["right"] > 1280,
        "off the screen": not slide["onScreen"],
        "plumbing": any(word in slide["code"] for word in PLUMBING),
    }
    where = f"{slide['title']} ({slide['right']} × {slide['bottom']}, {slide['smallest']} px)"
    return [f"{fault}: {where}" for fault, found in checks.items() if found]
