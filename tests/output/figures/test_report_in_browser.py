"""The report, in a real headless Chromium."""

import shutil

import pytest

from tests.output.figures.specimens import MARKUP, TWO_BARS, cantilever_truss, run, simple_beam

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="the report's browser tests need chromium on PATH")

# Reversed and doubled, the load gives 50 in the first bar and 150 in the second.
TWO_CASES = {
    **TWO_BARS,
    "title": MARKUP,
    "members": {"AB": ["A", "B"], MARKUP: ["B", "C"]},
    "loads": [{"case": "down", "node": "B", "fx": 40, "fy": -60}, {"case": "<b>up", "node": "B", "fx": -80, "fy": 120}],
}
# A post and two level stays: the post alone carries the load.
POST = {
    "nodes": {"top": [0, 0, 4], "foot": [0, 0, 0], "east": [3, 0, 4], "north": [0, 3, 4]},
    "members": {"post": ["foot", "top"], "x": ["top", "east"], "y": ["top", "north"]},
    "supports": {"foot": "pin", "east": "pin", "north": "pin"},
    "loads": [{"node": "top", "fz": -7}],
}


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="the report's browser tests need playwright")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def offline(browser):
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 1400})
    yield context
    context.close()


@pytest.fixture
def opened(offline, tmp_path):
    """Opens a model's report offline, and fails the test on any error in the page or any request beyond it."""
    page = offline.new_page()
    report = tmp_path / "report.html"
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url.startswith((report.as_uri(), "data:")) or faults.append(request.url))

    def open_report(tables):
        assert run("report", tables, report).exit_code == 0
        page.goto(report.as_uri())
        return page

    yield open_report
    page.close()
    assert not faults


def forces(page):
    return page.locator(".part .sheet:visible", has_text="Bar forces")


def column(sheet, number):
    return sheet.locator(f"tbody td:nth-child({number})").all_text_contents()


def sweep(page, target, height):
    """The tips that appear as the pointer crosses a picture from left to right, at a share of its height."""
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    return page.evaluate(
        """({x, y, width}) => {
            const tips = new Set(), tip = document.getElementById("tip");
            for (let clientX = x + 1; clientX < x + width; clientX += 4) {
                const move = new PointerEvent("pointermove", {clientX, clientY: y});
                document.elementFromPoint(clientX, y).dispatchEvent(move);
                if (!tip.hidden) tips.add(tip.innerText);
            }
            return [...tips];
        }""",
        {**box, "y": box["y"] + height * box["height"]},
    )


def test_the_switch_changes_the_tables_and_what_hovering_shows(opened):
    page = opened(TWO_CASES)
    for case, expected in ("down", ["-25", "-75"]), ("<b>up", ["50", "150"]):
        page.get_by_role("button", name=case, exact=True).click()
        assert column(forces(page), 2) == expected
        left, right = sweep(page, page.locator(".part img:visible").first, 0.35)
        assert "Member AB, from A to B" in left and expected[0] in left.split()
        assert f"Member {MARKUP}" in right and expected[1] in right.split()
    assert page.title() == page.locator("h1").text_content() == MARKUP
    assert page.locator("b, img:not([data-box])").count() == 0


@pytest.mark.usefixtures("no_pictures")
def test_tables_sort_by_value_and_every_case_prints(opened):
    page = opened(TWO_CASES)
    page.get_by_role("button", name="<b>up").click()
    for expected in ["50", "150"], ["150", "50"]:
        forces(page).get_by_role("button", name="Sort by N").click()
        assert column(forces(page), 2) == expected
    page.emulate_media(media="print")
    assert page.locator("h2:visible").all_text_contents()[3:] == [
        "Envelope of down and <b>up",
        "Cases",
        "Case down",
        "Case <b>up",
    ]
    assert not page.locator("nav").is_visible()


@pytest.mark.usefixtures("no_pictures")
def test_a_space_model_turns_with_the_mouse(opened):
    page = opened(POST)
    canvas = page.locator("canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    assert [tip.split(",")[0] for tip in sweep(page, canvas, 0.7)] == ["Member post"]
    assert "-7" in sweep(page, canvas, 0.7)[0].split()
    page.mouse.move(box["x"] + 50, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 50, box["y"] + 300, steps=3)  # tilts it to the plan, where the post is a point
    page.mouse.up()
    page.evaluate("new Promise(requestAnimationFrame)")
    assert [tip.split(",")[0] for tip in sweep(page, canvas, 0.5)] == ["Member y"]


@pytest.mark.usefixtures("no_pictures")
def test_a_long_table_is_sorted_and_searched_as_a_whole(opened):
    page = opened(cantilever_truss(130))
    sheet = forces(page)
    assert len(column(sheet, 1)) == 100
    for _ in range(2):
        sheet.get_by_role("button", name="Sort by member").click()
    assert column(sheet, 1)[0] == "520"
    sheet.get_by_role("searchbox").fill("122")  # the top chord, 100 bays from the tip
    assert column(sheet, 2) == ["100"]


def test_a_mode_plays_unless_the_reader_prefers_less_motion_and_prints_still(opened):
    page = opened(simple_beam(2) | {"nodes": [{"x": 0}, {"x": 4, "mass": 2}, {"x": 8}]})
    canvas = page.locator(".player canvas")
    canvas.scroll_into_view_if_needed()
    picture = "document.querySelector('.player canvas').toDataURL()"
    page.wait_for_function(f"first => first !== {picture}", arg=page.evaluate(picture))
    page.emulate_media(reduced_motion="reduce")
    page.get_by_role("button", name="Play", exact=True).wait_for()
    still = page.evaluate(picture)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.evaluate(picture) == still
    page.emulate_media(media="print")
    assert not canvas.is_visible() and page.get_by_alt_text("Vibration mode 1").is_visible()
