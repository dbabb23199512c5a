from playwright.sync_api import expect

from tests.browser.steps import add_input, choose_node, follow, invite, press, start_analysis, submit


def enter(page, name, least, most):
    page.get_by_label(f"{name}, at least").fill(least)
    page.get_by_label(f"{name}, at most").fill(most)


def test_a_timed_tree_is_built_the_panel_gives_a_time_and_the_window_shows(page, visitor):
    dashboard = start_analysis(page, "timed-tree", "Collision")
    add_input(page, "Position lost")
    add_input(page, "Brake command lost")
    enter(page, "Delay of the gate", "90", "60")
    press(page, "Save the gate")
    expect(page.get_by_text("The minimum, 90, is above the maximum, 60")).to_be_visible()
    enter(page, "Delay of the gate", "60", "90")
    press(page, "Save the gate")
    choose_node(page, "Position lost")
    enter(page, "Duration", "1", "5")
    enter(page, "Time to detect and repair", "10", "30")
    press(page, "Save the event")

    phone = visitor(width=375)
    phone.goto(invite(page, "Engineer")[0])
    phone.get_by_label("At least").fill("2")
    phone.get_by_label("At most").fill("12,5")
    submit(phone)

    page.goto(dashboard)
    expect(page.locator(".figure")).to_have_text("48.5 s not fully remedied")  # 1 + 60 − 12.5
    expect(page.locator("#block-timeline .main-svg").first).to_be_visible()
    follow(page, "Remedies")
    expect(page.locator("#block-remedies .badge")).to_have_text(["no remedy", "in time"])
