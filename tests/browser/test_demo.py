import pytest
from playwright.sync_api import expect

from tests.browser.steps import fits_the_screen


def addresses(page, selector):
    return page.locator(selector).evaluate_all("links => links.map(link => link.href)")


@pytest.mark.parametrize("width", [1280, 375])
def test_every_example_s_dashboard_draws_and_fits_the_screen(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    dashboards = addresses(page, ".card:has(h2 .badge) .rows a")
    assert dashboards
    for dashboard in dashboards:
        page.goto(dashboard)
        for address in [*addresses(page, "#views a"), f"{dashboard}model/"]:
            page.goto(address)
            expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
            assert fits_the_screen(page), address


def test_the_api_reference_shows_the_routes(page):
    page.goto("/api/v1/docs/")
    expect(page.get_by_text("Bearer TOKEN")).to_be_visible()
