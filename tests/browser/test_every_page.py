"""Every page that links lead to, as each kind of user: drawn, within the screen, and without errors."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.steps import fits_the_screen, sign_in

NOT_A_PAGE = re.compile(r"\.\w+(\?|$)|/export/|/api/|#")
LINKS = "links => links.map(link => link.href).filter(href => typeof href == 'string')"


def faults(page):
    expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
    # A chart's drawing is Plotly's own, and its table stands for it.
    options = {"resultTypes": ["violations"], "reporter": "no-passes"}
    found = Axe().run(page, {"exclude": [[".main-svg"]]}, options).response["violations"]
    serious = [f"{v['id']}: {v['nodes'][0]['html'][:150]}" for v in found if v["impact"] in ("serious", "critical")]
    serious += ["wider than the screen"] * (not fits_the_screen(page))
    page.set_viewport_size({"width": 375, "height": 800})
    for _ in range(20):  # charts follow a moment later
        if fits := fits_the_screen(page):
            break
        page.wait_for_timeout(250)
    page.set_viewport_size({"width": 1280, "height": 800})
    return serious + ["wider than a phone"] * (not fits)


def walk(page, site, start, every=r"/analyses/[0-9]/(\?tab=\w+|model/)?"):
    """One page of each pattern of address, and all that match `every`: by default, the examples' tabs and editors."""
    waiting, seen, found = [site.url + start], set(), {}
    page.on("console", lambda message: message.type == "error" and found.setdefault(page.url, [message.text]))
    while waiting:
        path = waiting.pop(0).removeprefix(site.url)
        pattern = path if re.fullmatch(every, path) else re.sub(r"\d+|(?<=\?).*", "", path)
        if pattern not in seen:
            seen.add(pattern)
            assert page.goto(path).ok, path
            links = page.locator("a[href]").evaluate_all(LINKS)
            waiting += [link for link in links if link.startswith(site.url) and not NOT_A_PAGE.search(link)]
            found |= {path: wrong} if (wrong := faults(page)) else {}
    assert not found, found
    return len(seen)


def test_as_a_manager(page, site):
    assert walk(page, site, "/") > 60


def test_as_a_viewer(visitor, site):
    body = {"study": 1, "username": "viewer", "email": "viewer@example.org"}
    page = visitor()
    page.goto(site.call(site.token(), "members/", body)["password_link"])
    for field in page.locator("[type=password]").all():
        field.fill("a long password")
    with page.expect_navigation():
        page.locator("button.primary").click()
    sign_in(page, "viewer", "a long password")
    assert walk(page, site, "/", every=r"/analyses/(1/\?tab=\w+|[12]/model/)") > 20


@pytest.mark.parametrize("study", ["Yard derailment", "Level crossing", "Tunnel fire, in two rounds"])
def test_as_an_expert(visitor, site, study):
    token = site.token()
    id_ = next(each["id"] for each in site.call(token, "studies/")["results"] if each["name"] == study)
    link = site.call(token, f"invitations/?study={id_}")["results"][-1]["link"]
    assert walk(visitor(), site, link.removeprefix(site.url)) >= 2


def test_the_api_reference_shows_the_routes(page):
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("Bearer TOKEN")).to_be_visible()
