from playwright.sync_api import expect

from tests.browser.steps import follow, press, start_analysis
from tests.support import CASES


def test_a_train_is_calculated_by_the_published_model_and_then_by_an_own_fit(page):
    start_analysis(page, "intrusion", "Adjacent track")
    for label, value in {"Speed": "60", "Weight": "5400", "Wagons": "70", "Locomotives": "2"}.items():
        page.get_by_label(label).and_(page.locator("[name^=train]")).fill(value)
    press(page, "Calculate")
    expect(page.locator(".figure")).to_have_text("0.822 over the limit")
    expect(page.locator(".headline")).to_contain_text("rests on 23")

    follow(page, "Model")
    follow(page, "Import derailment records")
    page.set_input_files("#file", CASES / "intrusion" / "synthetic-records.csv")
    press(page, "Import")
    page.get_by_label("The calculator uses").select_option("probit")
    press(page, "Save the choice")
    press(page, "Run it")
    expect(page.locator(".headline")).to_contain_text("95% confidence band")
    follow(page, "Own fits")
    expect(page.locator("#block-fits tr", has_text="Probit")).to_contain_text("-65.8")
