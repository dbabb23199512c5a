import pytest

from analysis.services.analyses import save_model
from elicitation.models import Answer
from elicitation.services.panels import freeze_panel
from tests.support import two_causes


@pytest.fixture
def edit(pages, analysis):
    def edit(node, action, **fields):
        analysis.refresh_from_db()
        data = {"action": action, "version": analysis.version} | fields
        response = pages.post(f"/analyses/{analysis.pk}/model/?node={node}", data)
        analysis.refresh_from_db()
        return response

    return edit


def add(edit, parent, label, type_="event"):
    return edit(parent, "add", **{"add-label": label, "add-type": type_})


def in_use(analysis):
    return freeze_panel(analysis.questionnaire).answers


def test_nodes_are_added_moved_reordered_and_deleted(edit, analysis):
    add(edit, "T", "Brakes", "atleast")
    add(edit, "G1", "Hose")
    edit("A", "move", **{"move-node": "G1"})
    edit("G1", "reuse", **{"reuse-node": "B"})
    edit("A", "shift", up="")
    assert analysis.model["gates"]["G1"]["inputs"] == ["A", "X1", "B"]
    edit("G1", "delete")
    assert (list(analysis.model["gates"]), list(analysis.model["events"])) == (["T"], ["B"])


def test_a_new_node_inherits_nothing_that_was_said_of_a_deleted_one(edit, analysis, api):
    known = {"X1": {"probability": 0.1}, "X2": {"probability": 0.1}}
    gates = {"T": {"type": "or", "inputs": ["A", "B", "X1", "X2", "G1"]}, "G1": {"type": "or", "inputs": ["A"]}}
    save_model(analysis, two_causes(gates=gates, events=two_causes()["events"] | known), 1)
    for id_ in ("X1", "G1"):
        api.post("/api/v1/observations/", {"analysis": analysis.pk, "event": id_, "type": "present", "key": id_})
    effects = [{"subject": "X2", "set": 0}]
    api.post("/api/v1/measures/", {"analysis": analysis.pk, "name": "m", "cost": 1, "effects": effects})
    for id_ in ("X1", "X2", "G1"):
        edit(id_, "delete")
    add(edit, "T", "Something else"), add(edit, "T", "Another gate", "or")
    assert analysis.model["gates"]["T"]["inputs"] == ["A", "B", "X3", "G2"]


def test_links_are_typed_directly_or_as_conditionals(edit, analysis):
    links = {"links.A": "0,7", "with_cause.B": "0.92", "without_cause.B": "82%"}
    assert edit("T", "node", id="T", type="noisy-or", leak="1e-2", **links).status_code == 302
    assert analysis.model["gates"]["T"]["links"] == {"A": 0.7, "B": {"with_cause": 0.92, "without_cause": 0.82}}


@pytest.mark.parametrize(
    ("node", "fields", "field", "words"),
    [
        ("A", {"id": "B"}, "id", "Duplicate id: “B”"),
        ("A", {"id": "A", "probability": "1.2", "source": "Log"}, "probability", "1.2 does not"),
        ("A", {"id": "A", "probability": "0.1.2"}, "probability", "“0.1.2” is not a number"),
        ("A", {"id": "A", "probability": "0.2"}, "source", "comes from"),
        ("T", {"id": "T", "type": "atleast"}, "k", "needs k"),
        ("T", {"id": "T", "type": "noisy-or", "with_cause.A": ".1", "without_cause.A": ".2"}, "links.A", "swapped"),
    ],
)
def test_bad_input_is_named_at_its_field_and_what_was_typed_stays(edit, analysis, node, fields, field, words):
    response = edit(node, "node", label="Just typed", **fields)
    assert words in response.context["node"].form.errors[field][0]
    assert words in response.text
    assert 'value="Just typed"' in response.text
    assert analysis.version == 1


def test_a_move_that_makes_a_cycle_is_refused(edit):
    add(edit, "T", "Outer", "or")
    add(edit, "G1", "Inner", "or")
    assert "form a cycle" in edit("G1", "move", **{"move-node": "G2"}).text


def test_a_second_manager_gets_a_conflict_and_keeps_their_text(edit, analysis):
    edit("A", "node", id="A", label="First")
    response = edit("A", "node", id="A", label="Second", version=1)
    assert "Someone else saved" in response.text
    assert 'value="Second"' in response.text
    assert analysis.model["events"]["A"]["label"] == "First"


def test_answers_follow_a_renamed_event(edit, analysis, invitations, rate):
    rate(invitations[0], A="H")
    edit("A", "node", id="RAIL", label="Rail break")
    assert in_use(analysis) == {"RAIL": {"E1": "H"}}


def test_deleting_a_rated_event_asks_first_and_keeps_the_answers(edit, analysis, invitations, rate):
    rate(invitations[0], A="H")
    assert "takes 1 answer out of use, to “A Broken rail”" in edit("A", "delete").text
    assert "A" in analysis.model["events"]
    edit("A", "delete", set_aside="on")
    assert (in_use(analysis), Answer.objects.count()) == ({}, 1)


def test_answers_return_with_their_event_but_not_to_another_with_its_id(edit, analysis, invitations, rate):
    rate(invitations[0], A="H")
    edit("A", "node", id="A", label="Broken rail", probability="0.1", source="Log", set_aside="on")
    edit("A", "node", id="A", label="Broken rail")
    assert in_use(analysis) == {"A": {"E1": "H"}}
    edit("A", "delete", set_aside="on")
    edit("B", "node", id="A", label="Overspeed")
    assert in_use(analysis) == {}


def test_evidence_is_set_on_the_dashboard_and_a_contradiction_is_refused(pages, analysis, invitations, rate, work):
    rate(invitations[0], A="M", B="M")

    def observe(node, state, version):
        data = {"action": "observe", "version": version, "evidence-node": node, "evidence-state": state}
        return pages.post(analysis.get_absolute_url(), data)

    observe("A", "no", 1)
    assert work().result["probability"] == pytest.approx(1e-3)
    observe("B", "no", 2)
    assert "“T Derailment” cannot occur, given what is observed of A and B" in observe("T", "yes", 3).text


def test_a_model_of_failure_parameters_and_a_group_are_edited_in_forms(edit, analysis, pages):
    def save_row(part, section, *cells):
        analysis.refresh_from_db()
        row = {f"{section}-0-{n}": cell for n, cell in enumerate(cells)}
        return pages.post(
            f"/analyses/{analysis.pk}/model/?part={part}", {"action": "grid", "version": analysis.version} | row
        )

    save_row("parameters", "parameters", "pump", "lognormal(1e-5, 3)")
    assert "This model needs it" in edit("A", "node", id="A", model="repairable", rate="pump", source="Log").text
    edit("A", "node", id="A", model="repairable", rate="2 * pump", repair_rate="1/8", weibull_shape="2", source="Log")
    assert analysis.model["events"]["A"] == {
        "label": "",
        "description": "",
        "source": "Log",
        "rate": "2 * pump",
        "repair_rate": 0.125,
        "asked_as": "words",
    }
    save_row("groups", "common_causes", "pumps", "alpha", "A, B", "0,01", "0,9; 0,1")
    edit("B", "node", id="C")
    assert analysis.model["common_causes"]["pumps"] == {
        "label": "",
        "model": "alpha",
        "members": ["A", "C"],
        "probability": 0.01,
        "factors": [0.9, 0.1],
    }
