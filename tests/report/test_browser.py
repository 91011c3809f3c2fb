"""The run's page in a real browser."""

import re
import shutil
import subprocess

import pytest
from made_up import SCRIPT, made_up_result, pressure, settlement

from softsettle.io.schema import Project
from softsettle.plotting.page import PageSection, Table, write_page
from softsettle.report.run import write_run_report
from softsettle.version import __version__

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium on PATH")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    write_run_report(made_up_result(), path)
    return path.as_uri()


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, address):
    """Fails the test if the page logs anything or asks for anything but itself."""
    tab, heard = browser.new_page(offline=True), []
    tab.on("console", lambda message: heard.append(message.text))
    tab.on("pageerror", heard.append)
    tab.on("request", lambda request: request.url.startswith("data:") or heard.append(request.url))
    tab.goto(address)
    yield tab
    tab.close()
    assert heard == [address]


def point_at(page, share_down):
    """The value and elevation that the page reads at a height in its picture, or None off the section."""
    canvas = page.locator("canvas")
    box = canvas.bounding_box()
    canvas.hover(position={"x": 0.2 * box["width"], "y": share_down * box["height"]})
    found = re.fullmatch(r"(\S+) .* elevation (\S+) m", page.inner_text("#reading"))
    return found and (float(found[1]), float(found[2]))


def test_the_slider_and_the_choice_of_field_show_the_right_values(page):
    assert page.inner_text("#day-shown") == "Day 100"
    value, y = point_at(page, 0.5)
    assert value == pytest.approx(settlement(y, 100), abs=0.006)
    assert point_at(page, 0.06) is None

    picture = page.locator("canvas").screenshot()
    page.locator("#day").press("ArrowLeft")
    page.locator("#day").press("ArrowLeft")
    assert page.inner_text("#day-shown") == "Day 50"
    assert page.locator("canvas").screenshot() != picture
    value, y = point_at(page, 0.06)
    assert y > 2, "the surcharge is in place"
    assert value == pytest.approx(0.4, abs=0.001)

    page.select_option("#field", "excess_pressure")
    value, y = point_at(page, 0.6)
    assert value == pytest.approx(pressure(y, 50), abs=0.4)


def test_users_text_stays_text(page):
    assert page.evaluate("window.ran") is None
    assert SCRIPT in page.title()
    assert SCRIPT in page.inner_text("h1")
    assert "Mind <b>this</b>." in page.inner_text("#warnings")
    assert page.get_by_role("cell", name="=SUM(A1)").count() > 0


def test_the_page_opens_with_what_matters_and_ends_with_the_inputs(page):
    sections = page.eval_on_selector_all("section", "all => all.map(section => section.id)")
    assert (sections[:2], sections[-1]) == (["warnings", "answer"], "inputs")
    assert __version__ in page.inner_text("footer")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_print_gets_still_contours(page):
    assert not page.is_visible(".still")
    page.emulate_media(media="print")
    assert page.is_visible(".still")
    assert not page.is_visible("#day")


def test_every_sheet_is_a4_and_is_headed_by_the_project(browser, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext on PATH")
    rows = [(row, "reading") for row in range(150)]
    write_page(
        tmp_path / "page.html",
        title="Road",
        answer=["It settles."],
        sections=[PageSection("Long", [Table(("Row", "Kind"), rows)])],
        project=Project(number="J-2417", client=SCRIPT),
    )
    tab = browser.new_page(offline=True)
    tab.goto((tmp_path / "page.html").as_uri())
    tab.pdf(path=tmp_path / "page.pdf", prefer_css_page_size=True)
    tab.close()
    printed = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "page.pdf", "-"], text=True)
    sheets = printed.split("<page ")[1:]
    assert len(sheets) > 2
    assert all(re.match(r'width="59[45]', it) and "J-2417" in it and __version__ in it for it in sheets)


def test_print_parts_no_heading_from_its_table_and_no_number_from_its_unit(browser, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext on PATH")
    sections = [
        PageSection(f"Heading{n}", ["Lead.", Table(("Row", "Kind"), [(row, f"last{n}") for row in range(n)])])
        for n in range(8, 20)
    ]
    answer = ["It settles " + " ".join(f"{7**n % 10 ** (n % 5 + 1)} mm" for n in range(200))]
    inputs = {"design": {"vary": {"mixed_columns.smear_diameter": "a value that is long enough to wrap"}}}
    write_page(tmp_path / "page.html", title="Road", answer=answer, sections=sections, inputs=inputs)
    tab = browser.new_page(offline=True)
    tab.goto((tmp_path / "page.html").as_uri())
    tab.pdf(path=tmp_path / "page.pdf", prefer_css_page_size=True)
    tab.close()
    printed = subprocess.check_output(["pdftotext", "-layout", tmp_path / "page.pdf", "-"], text=True)
    for sheet in printed.split("\f"):
        assert all(sheet.count(f"last{n}") == int(n) for n in re.findall(r"Heading(\d+)", sheet))
    assert "Heading19" in printed and "mixed_columns.smear_diameter" in printed
    assert not re.search(r"^\s*mm\b", printed, re.M)
