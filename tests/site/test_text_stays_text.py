"""Markup, a formula and a header break in every name, followed to wherever the product writes it."""

import io
import json
import re

from openpyxl import load_workbook

from analysis.models import Analysis, Measure, Observation
from analysis.services.analyses import create_analysis
from analysis.services.measures import save_measure
from analysis.services.observations import observe
from decisions.models import Hazard
from decisions.services.hazards import save_hazard
from elicitation.models import Expert, Study
from elicitation.services import answers, experts, rounds, studies
from tests.site.test_access import MANAGERS, MEMBERS_READ, address
from tests.support import two_causes

TEXT = '=1+1"</script><xss>'


def test_nothing_becomes_markup_a_formula_a_header_or_a_path(manager, pages, work, settings, mailoutbox):
    study = studies.create_study(Study(name=f"{TEXT}\r\nBcc: x@example.org/../", brief=TEXT), manager)
    model = two_causes(events={"A": {"label": TEXT, "description": TEXT}, "B": {"label": TEXT}})
    model["gates"]["T"]["label"] = TEXT
    analysis = create_analysis(Analysis(study=study, kind="fault-tree", name=TEXT, note=TEXT, model=model))
    experts.save_expert(Expert(study=study, code=TEXT, name=TEXT, email="expert@example.org"))
    invitation = rounds.open_round(study).invitations.get()
    given = [answers.save_answer(invitation, q, "M", TEXT) for q in analysis.questionnaire.questions.all()]
    answers.submit(invitation)
    effects = [{"subject": "A", "scale": 0.5}]
    save_measure(measure := Measure(analysis=analysis, name=TEXT, owner=TEXT, cost=1, effects=effects))
    observe(analysis, [seen := Observation(analysis=analysis, event="A", type="cleared", key=TEXT, source=TEXT)])
    chain = {"causes": [{"analysis": analysis.pk, "unit": "year"}, {"value": 1, "unit": "year", "source": TEXT}]}
    details = dict.fromkeys(("name", "owner", "description"), TEXT)
    save_hazard(hazard := Hazard(study=study, severity="critical", target=0, chain=chain, **details))
    rows = {
        "studies": study,
        "analyses": analysis,
        "runs": work(),
        "experts": invitation.expert,
        "answers": given[0],
        "measures": measure,
        "observations": seen,
        "hazards": hazard,
    }
    paths = [address(name, {key: row.pk for key, row in rows.items()}) for name in MEMBERS_READ | MANAGERS]
    paths += ["/", "/hazards/", invitation.path, f"{invitation.path}review/", f"/studies/{study.pk}/report.html?names"]
    paths += [f"/analyses/{analysis.pk}/?tab={tab.key}" for tab in analysis.method.views]
    met = set()
    for path in paths:
        response = pages.get(path)
        name = response.get("Content-Disposition", "").partition("=")[2]
        assert re.fullmatch(r'("[\w-]+\.\w+")?', name), path
        if "html" in response["Content-Type"]:
            assert "<xss>" not in response.text, path
            for figure in re.findall(r'<script type="application/json">(.*?)</script>', response.text):
                assert "<xss>" not in json.dumps(json.loads(figure)), path
                met.add("chart")
            if not name:
                assert not re.search(r"<script>|\son\w+=\"", response.text), path
                assert "script-src" not in response["Content-Security-Policy"]
                assert "default-src 'self';" in response["Content-Security-Policy"]
        elif name.endswith('xlsx"'):
            cells = [cell for sheet in load_workbook(io.BytesIO(response.content)) for row in sheet for cell in row]
            assert "f" not in {cell.data_type for cell in cells}, path
            met.add("workbook")
    assert met == {"chart", "workbook"}
    settings.EMAIL_HOST = "localhost"
    rounds.send_invitation(invitation, "http://localhost")
    assert (mailoutbox[0].message()["Bcc"], TEXT in mailoutbox[0].body) == (None, True)
