"""What a user does, in their words."""

from playwright.sync_api import expect


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def follow(page, name):
    press(page, name, "link")


def start_analysis(page, kind, name):
    follow(page, "New study")
    page.get_by_label("Name").fill(f"Study of {name}")
    press(page, "Create the study")
    follow(page, "New analysis")
    page.get_by_label("Name").fill(name)
    page.locator(f"input[name=kind][value={kind}]").check()
    press(page, "Create the analysis")
    return page.url.removesuffix("model/")


def add_input(page, name, type_="event"):
    page.get_by_label("Name of the new input").fill(name)
    page.get_by_label("It is").select_option(type_)
    press(page, "Add the input")


def choose_node(page, name):
    with page.expect_navigation():
        page.locator(".diagram a", has_text=name).click()


def invite(page, *positions):
    """Adds an expert for each position, opens a round, and returns their links."""
    follow(page, "Panel")
    for position in positions:
        follow(page, "Add an expert")
        page.get_by_label("Position").select_option(position)
        press(page, "Save")
    follow(page, "Rounds")
    press(page, "Open a round")
    return [field.input_value() for field in page.locator(".copy input").all()]


def submit(page):
    page.locator(".dock").get_by_role("link", name="Review").click()
    press(page, "Submit my answers")
    expect(page.get_by_text("Thank you")).to_be_visible()


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def sign_in(page, username, password):
    page.goto("/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Your studies")).to_be_visible()
