"""The page, in real headless Chromium."""

import os
import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import Error, expect, sync_playwright

import quakespan

# Each of these would run as code somewhere, if it were not treated as text.
CODE_LIKE_TEXTS = [
    "=1+1",
    "</script><script>window.hit=1</script>",
    "<img src=x onerror=window.hit=1>",
    "'; DROP TABLE bridges; --",
]
# Should a request escape the tests' routes, the browser can look up no host and use no proxy.
NO_NETWORK = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
BASE_MAP = "https://basemap.nationalmap.gov/"
TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0,0H256V256H0z" fill="red"/></svg>'


def sheets_printed(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))


def exported(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    return pd.read_csv(download.value.path(), dtype={"structure_number": "str"})


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=NO_NETWORK)
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("Chromium is not installed")
        yield launched
        launched.close()


@pytest.fixture
def visit(browser):
    """Opens a folder's page, and fails the test on any console error or request for another file."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    faults = []

    def open_page(folder, view="", name="report.html"):
        address = (folder / name).resolve().as_uri()

        def check_message(message):
            if message.type in ("error", "warning"):
                faults.append(message.text)

        def check_request(request):
            if not request.url.startswith((address, "data:", "blob:", BASE_MAP)):
                faults.append(request.url)

        page = context.new_page()
        page.on("console", check_message)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", check_request)
        page.tiles_asked_for = []
        page.route(re.compile("^https?://"), lambda route: send_tile(route, page.tiles_asked_for))
        page.goto(address + view)
        if name == "report.html":
            expect(page.locator("#count")).to_contain_text(" of ", timeout=30_000)
        return page

    def send_tile(route, asked_for):
        """No request leaves the browser."""
        asked_for.append(route.request.url)
        route.fulfill(body=TILE, content_type="image/svg+xml")

    yield open_page
    context.close()
    assert not faults


def test_the_first_screen_gives_the_findings_and_the_cautions(visit, demo):
    page = visit(demo.folder)
    cautions = ["Made-up data.", "National default costs."]
    first_bridge = demo.bridges["feature_crossed"][0]
    first_corridor = demo.tables["corridors"]["corridor"][0]
    for text in (*cautions, first_bridge, first_corridor, "Most worth recording", "Undetermined"):
        expect(page.get_by_text(text).first).to_be_in_viewport()


def test_search_filters_and_sorting(visit, demo):
    page = visit(demo.folder)
    bridges = demo.bridges

    page.fill("#search", "009900123")
    expect(page.locator("#list tbody tr")).to_have_count(1)
    page.fill("#search", "no such bridge")
    expect(page.locator("#count")).to_have_text("No bridge matches")

    page.get_by_role("button", name="Clear").click()
    page.select_option("#screening_class", "green")
    page.select_option("#owner", bridges["owner_name"][bridges["owner"] == "02"].iloc[0])
    green_of_county = bridges[(bridges["screening_class"] == "green") & (bridges["owner"] == "02")]
    expect(page.locator("#count")).to_contain_text(f"of {len(green_of_county)}")

    page.get_by_role("button", name="Built").click()
    year_in_first_row = page.locator("#list tbody td").nth(3)
    expect(year_in_first_row).to_have_text(str(green_of_county["year_built"].min()))

    page.get_by_role("button", name="Clear").click()
    page.select_option("#route", "US 911")
    is_on_route = bridges["link_id"].notna() & (bridges["facility_carried"] == "US 911")
    expect(page.locator("#count")).to_contain_text(f"of {is_on_route.sum()}")


def test_a_route_is_found_without_its_hyphen(visit, demo):
    page = visit(demo.folder)
    page.fill("#search", "i900")
    found = set(exported(page)["structure_number"])
    carrying = set(demo.bridges["structure_number"][demo.bridges["facility_carried"].str.contains("I-900", na=False)])
    assert carrying
    assert carrying <= found
    assert len(found) < len(demo.bridges) / 2


def test_the_export_is_the_filtered_list_in_its_order(visit, demo):
    page = visit(demo.folder, "#screening_class=green&order=-daily_traffic")
    table = exported(page)
    green = demo.bridges.query("screening_class == 'green'")
    green = green.sort_values("daily_traffic", ascending=False, kind="stable")
    assert len(green) > 50, "more than one page of the list"
    for column in ("structure_number", "county_name", "annual_loss_usd", "closure_rate", "caution"):
        assert table[column].tolist() == green[column].tolist()


def test_the_address_brings_back_the_filter_and_the_open_bridge(visit, demo):
    bridge = demo.bridges.iloc[0]
    page = visit(demo.folder)
    page.select_option("#county", bridge["county_name"])
    count = page.locator("#count").text_content()
    page.locator("#list tbody button").first.click()
    page.get_by_role("link", name="Assumptions").click()

    sent = visit(demo.folder, "#" + page.url.partition("#")[2])
    expect(sent.locator("#county")).to_have_value(bridge["county_name"])
    expect(sent.locator("#count")).to_have_text(count)
    expect(sent.locator("#panel")).to_contain_text(f"No. {bridge['structure_number']}")

    sent.evaluate("location.hash = 'county=Nowhere&bridge=<b>'")
    expect(sent.locator("#address-fault")).to_contain_text("does not have: county “Nowhere”, bridge “<b>”")
    expect(sent.locator("#panel")).to_be_hidden()


def test_a_filtered_view_prints_all_its_bridges_and_says_what_it_is(visit, demo):
    page = visit(demo.folder, "#screening_class=green")
    page.evaluate("addEventListener('beforeprint', () => window.rows = byId('list').tBodies[0].rows.length)")
    assert sheets_printed(page) > 2
    assert page.evaluate("window.rows") == (demo.bridges["screening_class"] == "green").sum()
    expect(page.locator("#list tbody tr")).to_have_count(50)

    page.emulate_media(media="print")
    expect(page.get_by_text("Class: Green")).to_be_visible()
    expect(page.get_by_text("Made-up data.")).to_be_visible()
    expect(page.locator("#findings")).to_be_hidden()


def test_the_base_map_is_fetched_only_once_it_is_asked_for(visit, demo):
    page = visit(demo.folder)
    page.evaluate("() => { explorer.map.fit([[-87.5, 38.0]], 0.01); explorer.map.painter.paint(); }")
    assert page.tiles_asked_for == []

    tile_drawn_at_the_middle = """() => new Promise((resolve) => {
        const { painter, width, height } = explorer.map;
        painter.context.drawImage = (image, ...numbers) => {
            const [left, top, across, down] = numbers.slice(4);
            const [x, y] = [width / 2 - left, height / 2 - top];
            if (x >= 0 && x < across && y >= 0 && y < down) resolve(image.src);
        };
        byId("show-base-map").click();
        setTimeout(resolve, 30000, "none");
    })"""
    tile = page.evaluate(tile_drawn_at_the_middle)
    # By hand at zoom 16: column 2¹⁶·(180 − 87.5)/360 = 16839.1, and row 2¹⁵·(1 − ln tan(45° + 38°/2)/π) = 25279.1.
    assert tile.endswith("/tile/16/25279/16839")
    assert tile in page.tiles_asked_for


def test_a_brief_prints_on_three_sheets_at_most(visit, demo, tmp_path):
    quakespan.brief(demo.folder, tmp_path / "brief.html")
    page = visit(tmp_path, name="brief.html")
    expect(page.locator("#leaders tbody tr")).to_have_count(10)
    assert sheets_printed(page) <= 3


def test_a_click_on_the_map_opens_that_bridges_panel(visit, demo):
    page = visit(demo.folder)
    bridge = demo.bridges.iloc[0]
    x, y = page.evaluate("position => explorer.map.toScreen(position)", [bridge["longitude"], bridge["latitude"]])
    page.locator("#map").click(position={"x": x, "y": y})

    panel = page.locator("#panel")
    expect(panel).to_contain_text(f"No. {bridge['structure_number']}")
    expect(panel).to_contain_text(f"${bridge['annual_loss_usd']:,.0f} a year")
    opening = " ".join(quakespan.explain(demo.folder, bridge["structure_number"]).split("\n\n")[1].split())
    assert opening.startswith("It ranks 1 of 319")
    expect(panel.locator(".reason")).to_have_text(opening)
    avoidable_loss = f"${bridge['avoidable_loss_usd']:,.0f}"
    expect(panel.locator(".sets-rank")).to_contain_text(avoidable_loss)
    expect(page.locator("#list tbody tr").first).to_contain_text(avoidable_loss)
    expect(panel).to_contain_text("Assumed")
    expect(panel.locator("svg")).to_have_count(2)


def test_every_bridge_and_corridor_has_a_panel_without_gaps(visit, demo):
    read_every_panel = """() => [...explorer.bridges, ...explorer.corridors].map((feature) => {
        explorer.goTo(feature);
        return document.getElementById("panel").innerHTML;
    })"""
    panels = visit(demo.folder).evaluate(read_every_panel)
    assert len(panels) == 320 + demo.tables["corridors"]["priority_rank"].count()
    for sign_of_a_gap in ("NaN", "undefined", "null", "[object"):
        assert [panel for panel in panels if sign_of_a_gap in panel] == []


def test_it_works_from_the_keyboard(visit, demo):
    page = visit(demo.folder)
    scale = page.evaluate("explorer.map.scale")
    page.locator("#map").press("+")
    assert page.evaluate("explorer.map.scale") == pytest.approx(1.5 * scale)
    row = page.locator("#list tbody button").nth(1)
    row.press("Enter")
    expect(page.locator("#panel")).to_be_focused()
    page.keyboard.press("Escape")
    expect(row).to_be_focused()


def test_a_phone_needs_no_sideways_scrolling_and_a_program_names_its_bridges(visit, demo, tmp_path):
    shutil.copy(demo.folder / "study.duckdb", tmp_path)
    program = quakespan.retrofit(tmp_path, "2M", owners=["01"]).tables["program"]
    page = visit(tmp_path)
    page.set_viewport_size({"width": 375, "height": 700})
    expect(page.locator("#budget-chart svg")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    expect(page.locator("#program")).to_contain_text("limited to owner: State highway agency")
    expect(page.locator("#retrofits [data-bridge]")).to_have_count(len(program))
    page.get_by_role("button", name="Show them on the map").click()
    assert set(page.evaluate("explorer.map.shownBridges.map((bridge) => bridge.structure_number)")) == set(
        program["structure_number"]
    )


@pytest.mark.parametrize("until", ["ingest", None])
def test_text_from_the_inventory_stays_text(visit, project, until):
    records = [{"facility_carried": text, "district": text, "structure_number": text} for text in CODE_LIKE_TEXTS]
    project.inventory(*records)
    project.run(until=until, settings={"reports": ["html"], "name": CODE_LIKE_TEXTS[1]})
    page = visit(project.out)
    for text in CODE_LIKE_TEXTS:
        page.locator("#list").get_by_role("button", name=text).click()
        expect(page.locator("#panel h2")).to_have_text(f"{text} over ?")
        page.keyboard.press("Escape")
    assert page.evaluate("window.hit") is None
    assert set(exported(page)["facility_carried"]) == {"'=1+1", *CODE_LIKE_TEXTS[1:]}

    if until is None:
        quakespan.brief(project.out, project.out / "brief.html", district=CODE_LIKE_TEXTS)
        brief = visit(project.out, name="brief.html")
        for text in CODE_LIKE_TEXTS:
            expect(brief.locator("h1")).to_contain_text(text)
            expect(brief.locator("#leaders")).to_contain_text(f"{text} over ?")
        expect(brief.locator("script, img")).to_have_count(0)
