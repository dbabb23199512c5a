import pytest
from playwright.sync_api import expect

from tests.browser.steps import add_input, choose_node, fits_the_screen, invite, press, start_analysis, submit


def question(page, name):
    return page.get_by_role("group", name=name)


def test_a_manager_builds_a_study_two_experts_rate_it_and_the_dashboard_shows_the_number(page, visitor):
    dashboard = start_analysis(page, "fault-tree", "Derailment")
    add_input(page, "Broken rail")
    add_input(page, "Runaway", "and")
    add_input(page, "Brake fails")
    add_input(page, "Steep siding")
    choose_node(page, "Steep siding")
    page.get_by_label("Known probability").fill("0,5")
    page.get_by_label("Source").fill("Track survey")
    press(page, "Save the event")
    links = invite(page, "Manager", "Worker")
    page.goto(dashboard)
    expect(page.get_by_text("No result yet")).to_be_visible()

    desk = visitor()
    desk.goto(links[0])
    question(desk, "Broken rail").focus()
    desk.keyboard.press("4")  # moderate
    desk.keyboard.press("5")  # reasonably high
    submit(desk)

    phone = visitor(width=375)
    phone.goto(links[1])
    question(phone, "Broken rail").get_by_label("Moderate").check()
    question(phone, "Brake fails").get_by_label("Reasonably low").check()
    assert fits_the_screen(phone)
    submit(phone)

    # Weights 0.8 and 0.2 give coefficients 0.65 and 0.35, so the brake scores 0.5645, which is 10^-2.785.
    expected = 1 - 0.999 * (1 - 0.5 * 10**-2.785)
    assert expected == pytest.approx(1.82e-3, abs=5e-6)
    expect(page.locator(".figure")).to_have_text("1.82 × 10⁻³ moderate")
    expect(page.locator("#block-drivers .main-svg").first).to_contain_text("Broken rail")

    page.get_by_text("Evidence: has a fault been observed?").click()
    page.get_by_label("Event or gate").select_option(label="X2 Brake fails")
    press(page, "Set the evidence")
    expect(page.locator(".figure")).to_contain_text("0.50")


def test_a_dropped_connection_never_pretends_to_have_saved_and_loses_nothing(page, visitor):
    start_analysis(page, "fault-tree", "Collision")
    add_input(page, "Signal passed")
    phone = visitor(width=375)
    phone.goto(link := invite(page, "Engineer")[0])
    state = question(phone, "Signal passed").get_by_role("status")

    phone.context.set_offline(True)
    phone.get_by_label("Very low").check()
    expect(state).to_contain_text("Not saved yet")
    phone.context.set_offline(False)
    expect(state).to_have_text("Saved")

    phone.route("**/respond/**", lambda route: route.fulfill(status=200, body="<h1>Train wi-fi: sign in</h1>"))
    phone.get_by_label("Very high").check()
    phone.get_by_text("Add a reason").click()
    phone.get_by_label("Your reason").fill("Poor sighting")
    expect(state).to_contain_text("Not saved yet")
    again = phone.context.new_page()
    phone.close()
    again.goto(link)
    expect(again.locator("#overall")).to_have_text("All saved")

    elsewhere = visitor()
    elsewhere.goto(link)
    expect(elsewhere.get_by_label("Very high")).to_be_checked()
    expect(elsewhere.get_by_label("Your reason")).to_have_value("Poor sighting")
