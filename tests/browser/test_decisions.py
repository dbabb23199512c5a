import re

from playwright.sync_api import expect

from tests.browser.steps import follow, press
from tests.live import wait_for
from tests.support import two_causes


def test_from_a_posted_observation_to_the_matrix_to_a_printed_report(page, site, visitor, tmp_path):
    token = site.token()
    study = site.call(token, "studies/", {"name": "South yard"})["id"]
    model = two_causes(events={"A": {"probability": 0.01}, "B": {"probability": 0.02}})
    analysis = site.call(token, "analyses/", {"study": study, "kind": "fault-tree", "name": "Turnout", "model": model})
    site.ended(token, site.call(token, f"analyses/{analysis['id']}/runs/", {})["id"])

    page.goto(f"/studies/{study}/hazards/")
    follow(page, "Add a hazard")
    page.get_by_label("Name").fill("Wagon off the rails")
    page.get_by_label("Severity").select_option("marginal")
    page.get_by_label("From, cause 1").select_option(index=1)
    page.get_by_label("Unit, cause 1").select_option("year")
    press(page, "Save the hazard")
    follow(page, "Portfolio")
    expect(page.locator("[data-cell='3-marginal']")).to_contain_text("Wagon off the rails")

    count = {"type": "count", "occurrences": 3, "opportunities": 10, "unit": "year"}  # A becomes 3.1 in 20
    site.call(token, "observations/", {"analysis": analysis["id"], "event": "A", "key": "log 1", **count})
    wait_for(lambda: not site.call(token, f"analyses/{analysis['id']}/")["outdated_by"])
    page.reload()
    expect(page.locator(".matrix td", has_text="Wagon off the rails")).to_have_attribute("data-cell", "2-marginal")

    page.goto(f"/studies/{study}/record/")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    download.value.save_as(file := tmp_path / "report.html")
    report = visitor()
    report.context.set_offline(True)
    report.goto(file.as_uri())
    expect(report.locator(".chart .main-svg").first).to_be_visible()
    expect(report.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
    expect(report.locator("[data-cell='2-marginal']")).to_contain_text("Wagon off the rails")
    assert report.evaluate("document.querySelector('main').scrollWidth <= document.querySelector('main').clientWidth")
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)[.\d]* (\d+)", report.pdf(prefer_css_page_size=True))
    assert len(sizes) > 3
    assert all(abs(int(width) - 595) < 2 and abs(int(height) - 842) < 2 for width, height in sizes)  # A4, in points
