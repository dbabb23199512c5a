from playwright.sync_api import expect

from tests.browser.steps import add_input, choose_node, fits_the_screen, follow, invite, press, start_analysis, submit


def test_three_experts_answer_two_rounds_and_the_second_asks_only_what_matters(page, visitor):
    dashboard = start_analysis(page, "fault-tree", "Runaway")
    add_input(page, "Brake fails")
    add_input(page, "Chock missing")
    phones = [visitor(width=375) for _ in range(3)]
    for phone, link, term in zip(
        phones, invite(page, *["Engineer"] * 3), ("Moderate", "Moderate", "Very high"), strict=True
    ):
        phone.goto(link)
        phone.get_by_role("group", name="Chock missing").get_by_label("Very low").check()
        brake = phone.get_by_role("group", name="Brake fails")
        brake.get_by_label(term).check()
        brake.get_by_text("Add a reason").click()
        brake.get_by_label("Your reason").fill(f"I judge it {term.lower()}")
        submit(phone)
    page.goto(dashboard)
    follow(page, "What to ask next")
    expect(page.locator("#block-left_out tbody tr")).to_have_count(3)
    press(page, "Open a round with these")

    for n, (phone, field) in enumerate(zip(phones, page.locator(".copy input").all(), strict=True)):
        phone.goto(field.input_value())
        expect(phone.locator(".question")).to_have_count(1)
        expect(phone.locator(".feedback")).to_contain_text("I judge it moderate")
        assert fits_the_screen(phone)
        phone.get_by_label("Moderate").check() if n == 2 else phone.get_by_role("button", name="Keep my answer").click()
        expect(phone.locator(".dock")).to_contain_text("1 of 1 answered")
        submit(phone)
    page.goto(dashboard)
    expect(page.locator(".figure")).to_contain_text("1.01 × 10⁻³")
    follow(page, "Rounds")
    follow(page, "Consensus")
    expect(page.locator("tr", has_text="Brake fails").locator(".badge")).to_have_text(["divided", "consensus"])
    expect(page.locator("tr", has_text="Chock missing")).to_contain_text("carried over")


def test_quantiles_get_a_live_picture_and_a_refused_answer_stays_on_the_page(page, visitor):
    start_analysis(page, "fault-tree", "Landslide")
    add_input(page, "Slope fails")
    choose_node(page, "Slope fails")
    page.get_by_label("Without a value").select_option("rate")
    press(page, "Save the event")
    phone = visitor(width=375)
    phone.goto(invite(page, "Engineer")[0])
    fields = phone.locator(".ends input")
    for field, text in zip(fields.all(), ("0,5", "0.1", "2"), strict=True):
        field.fill(text)
    expect(phone.locator(".question .state")).to_contain_text("The values must rise")
    phone.reload()
    expect(fields.first).to_have_value("0,5")
    fields.first.fill("0.01")
    expect(phone.locator(".picture")).to_contain_text("90% sure that it lies between 0.01 and 2")
    expect(phone.locator("#overall")).to_have_text("All saved")
