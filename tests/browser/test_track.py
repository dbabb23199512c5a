from playwright.sync_api import expect

from tests.browser.steps import follow, press, start_analysis


def test_a_sweep_names_the_cheapest_plan_that_meets_the_target(page):
    start_analysis(page, "rail-breaks", "Ore line")
    for label, text in {
        "Defect type": "Squat",
        "Weibull scale, MGT": "225",
        "Weibull shape": "2,5",
        "Locations": "150",
    }.items():
        page.get_by_label(f"{label}, row 1").fill(text)
    press(page, "Save the rows")
    ultrasonic = page.locator("section", has=page.get_by_role("heading", name="Ultrasonic inspection"))
    ultrasonic.get_by_label("Intervals to try").fill("3, 6, 24")
    ultrasonic.get_by_label("Cost of one inspection").fill("1000")
    page.get_by_label("Target", exact=True).fill("0.001")
    page.get_by_label("Histories").fill("20000")
    press(page, "Save the settings and run")
    expect(page.locator(".headline")).to_contain_text(
        "meets the target of 1.0 × 10⁻³ is ultrasonic inspection every 6 MGT"
    )
    follow(page, "The decision")
    expect(page.locator("#block-plans .main-svg").first).to_be_visible()
    expect(page.locator("#block-plans .badge")).to_have_text(["misses the target", "recommended", "meets the target"])
