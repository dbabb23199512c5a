from playwright.sync_api import expect

from tests.browser.steps import fits_the_screen, follow, invite, press, start_analysis, submit

SHEET = """Crossing 14;;;;
;;;;
Component;Failure mode;Sev;Occ;Found by
Barrier;Boom sticks up;7;3;4
;Motor überhitzt;4;3;4
"""


def test_a_sheet_is_imported_an_expert_rates_and_the_ranking_follows(page, visitor):
    dashboard = start_analysis(page, "fmea", "Crossing")
    follow(page, "Import failure modes")
    page.set_input_files("#file", {"name": "fmea.csv", "mimeType": "text/csv", "buffer": SHEET.encode("cp1252")})
    expect(page.get_by_text("Not read: Found by.")).to_be_visible()
    page.get_by_label("Detection", exact=True).select_option("@E")
    expect(page.locator(".preview .badge", has_text="Detection")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_label("Failure mode, row 2")).to_have_value("Motor überhitzt")

    follow(page, "Criteria and weights")
    page.get_by_label("The criteria's weights").select_option("pairwise")
    press(page, "Save the settings")
    for pair, ratio in (
        ("Severity or occurrence?", "3.0"),
        ("Severity or detection?", "2.0"),
        ("Occurrence or detection?", "0.5"),
    ):
        page.get_by_label(pair).select_option(ratio)
    expect(page.get_by_text("The consistency ratio is 0.008")).to_be_visible()
    press(page, "Save the comparisons")
    press(page, "Run it")
    expect(page.locator(".figure")).to_have_text("Failure 1")

    phone = visitor(width=375)
    phone.goto(invite(page, "Engineer")[0])
    phone.get_by_role("group", name="Motor überhitzt").first.get_by_label("endangered, without warning").check()
    assert fits_the_screen(phone)
    submit(phone)
    page.goto(dashboard)
    expect(page.locator(".figure")).to_have_text("Failure 2")
    first = page.locator("#block-ranking tbody tr").first.locator("td")
    expect(first).to_have_text(["1", "2", "Barrier", "Motor überhitzt", "0", "120", "severe"])
    page.get_by_role("button", name="RPN").click()
    expect(first.nth(5)).to_have_text("84")
