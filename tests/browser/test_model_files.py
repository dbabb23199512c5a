from playwright.sync_api import expect

from tests.browser.steps import choose_node, follow, press, start_analysis

GATES = "".join(
    f'<define-gate name="g{n}"><or><gate name="g{n + 1}"/><basic-event name="e{n}"/></or></define-gate>'
    for n in range(30)
)
TREE = (
    f'<opsa-mef><define-fault-tree name="F">{GATES}<define-gate name="g30"><basic-event '
    'name="e30"/></define-gate></define-fault-tree></opsa-mef>'
)
EVENTS = "".join(
    f'<define-basic-event name="e{n}"><label>Fault {n}</label><float value="0.01"/></define-basic-event>'
    for n in range(31)
)
NETWORK = """<smile><nodes>
<cpt id="Frost"><state id="yes"/><state id="no"/><probabilities>0.2 0.8</probabilities></cpt>
<noisymax id="Break"><state id="yes"/><state id="no"/><parents>Frost</parents><strengths>0 1</strengths>
<parameters>0.5 0.5 0 1 0.1 0.9</parameters></noisymax>
</nodes><extensions><genie><node id="Break"><name>Rail break</name></node></genie></extensions></smile>"""


def open_files(page, **texts):
    follow(page, "open files")
    files = [{"name": f"{name}.xml", "mimeType": "text/xml", "buffer": text.encode()} for name, text in texts.items()]
    page.get_by_label("The files").set_input_files(files)
    press(page, "Open and run")


def test_an_open_psa_tree_is_uploaded_read_explored_and_made_a_network(page):
    start_analysis(page, "fault-tree", "Imported tree")
    open_files(page, tree=TREE, events=f"<opsa-mef><model-data>{EVENTS}</model-data></opsa-mef>")
    expect(page.locator(".figure")).to_have_text("0.268")  # 1 − 0.99³¹
    boxes = page.locator(".diagram .node")
    follow(page, "Fold g1")
    expect(boxes).to_have_count(3)
    page.get_by_label("Find in the diagram").fill("fault 29")
    page.keyboard.press("Enter")
    expect(page.locator(".diagram")).to_contain_text("1 match")
    follow(page, "Show only the part under g29")
    expect(boxes).to_have_count(4)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as SVG").click()
    assert "Fault 30" in download.value.path().read_text()
    follow(page, "Cut sets")
    expect(page.locator("#block-cut_sets tbody tr")).to_have_count(31)
    follow(page, "Model")
    press(page, "Make a Bayesian network of it")
    follow(page, "Results")
    expect(page.locator(".figure")).to_have_text("0.268")


def test_a_genie_network_is_uploaded_read_and_edited(page):
    start_analysis(page, "network", "Imported network")
    open_files(page, network=NETWORK)
    expect(page.locator(".figure")).to_have_text("0.190")
    page.get_by_text("Evidence and target").click()
    page.get_by_label("What was observed").select_option(label="Frost: yes")
    press(page, "Set the evidence")
    expect(page.locator(".figure")).to_have_text("0.550")
    follow(page, "Model")
    page.get_by_label("Name of the new node").fill("Derailment")
    press(page, "Add the node")
    page.get_by_label("Rail break", exact=True).check()
    press(page, "Save the node")
    page.get_by_label("Rail break: yes: yes").fill("0,2")
    page.get_by_label("Rail break: no: yes").fill("0")
    press(page, "Save the table")
    choose_node(page, "Frost")
    press(page, "Run it")
    expect(page.locator(".figure")).to_have_text("0.110")
