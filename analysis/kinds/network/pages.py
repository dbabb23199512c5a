"""The network's editor, and the evidence and target that a manager sets on its dashboard."""

import json
from itertools import count
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from analysis.kinds.network.blocks import READINGS
from analysis.kinds.network.forms import AddForm, NodeForm, StateForm, TableForm
from analysis.kinds.network.model import BayesianNetwork
from analysis.methods.networks import edits
from analysis.models import Analysis
from analysis.pages.editing import DocumentForm, Editor, scale_field
from analysis.report.diagram import Box
from analysis.report.network_diagram import draw_network
from analysis.services.analyses import ids_in_use
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.methods.scales import LIKELIHOODS
from elicitation.pages.access import StudyRequest
from elicitation.pages.forms import NumberField
from elicitation.wording import number


def _address(id_: str) -> str:
    return "?" + urlencode({"node": id_})


def edit(request: StudyRequest, analysis: Analysis) -> HttpResponse:
    editor, network = Editor(request, analysis), analysis.parsed
    id_ = request.GET.get("node") or (network.aim.node if network.nodes else "")
    if id_ and id_ not in network.nodes:
        messages.error(request, f"“{id_}” is no longer in the network.")
        return redirect(request.path)
    used = {*network.nodes, *ids_in_use(analysis)}
    adding, new = AddForm(editor.data("add"), prefix="add"), next(f"N{n}" for n in count(1) if f"N{n}" not in used)
    if editor.save(adding, lambda model: model["nodes"].update({new: {**adding.cleaned_data, "table": [None]}})):
        return redirect(request.path + _address(new))
    settings = DocumentForm(editor.data("settings"), BayesianNetwork, analysis.model, ["yearly", "scale"])
    settings.fields["scale"] = scale_field(analysis, LIKELIHOODS, "Scale on which the panel rates")
    context: Json = {"adding": adding, "settings": settings, "gaps": network.gaps()[:5]}
    if id_:
        node, table = (
            NodeForm(editor.data("node"), network, id_),
            TableForm(editor.data("table"), network, id_, request.GET.get("page")),
        )
        deleting = forms.Form(editor.data("delete"))
        if editor.save(node, node.apply, f"nodes.{id_}"):
            return redirect(request.path + _address(node.cleaned_data["id"]))
        if editor.save(table, table.write) or editor.save(settings, settings.write):
            return editor.saved()
        if editor.save(deleting, lambda model: edits.remove(model, id_)):
            return redirect(request.path)
        context |= {
            "node": node,
            "table": table,
            "deleting": deleting,
            "name": network.label(id_),
            "reading": READINGS[table.node.type],
        }

    def box(other: str) -> Box:
        own = network.nodes[other]
        tone = "selected" * (other == id_) + " unfinished" * (None in (*own.table, *own.outcomes))
        return Box(f"{own.type} · {', '.join(own.states)}", tone, _address(other))

    return editor.page("network/editor.html", svg=draw_network(network, box, {}), **context)


def controls(request: StudyRequest, analysis: Analysis) -> HttpResponse | str:
    editor, network = Editor(request, analysis), analysis.parsed
    if not network.nodes:
        return ""
    aiming = StateForm(
        editor.data("aim"), network, "The target", "aim", initial=json.dumps([network.aim.node, network.aim.state])
    )
    observing = StateForm(editor.data("observe"), network, "What was observed", "evidence")
    observing.fields["strength"] = NumberField(label="Likelihood ratio, if it is not certain", required=False)
    clearing = forms.Form(editor.data("clear"))

    def clear(model: Json, id_: str | None = request.POST.get("node")) -> None:
        model["evidence"].pop(id_, None)
        model["likelihoods"].pop(id_, None)

    def observe(model: Json) -> None:
        (id_, state), strength = observing.cleaned_data["state"], observing.cleaned_data["strength"]
        clear(model, id_)
        if strength is None:
            model["evidence"][id_] = state
        elif strength < 0:
            raise InputError(Problem("A ratio cannot be negative.", "strength"))
        else:
            model["likelihoods"][id_] = dict.fromkeys(network.nodes[id_].states, 1) | {state: strength}

    def aim(model: Json) -> None:
        model["target"] = dict(zip(("node", "state"), aiming.cleaned_data["state"], strict=True))

    if editor.save(observing, observe) or editor.save(clearing, clear) or editor.save(aiming, aim):
        return editor.saved_and_run(request.get_full_path())
    soft = {
        id_: " : ".join(f"{s} {number(ratio)}" for s, ratio in row.items()) for id_, row in network.likelihoods.items()
    }
    observed = [(id_, network.label(id_), what) for id_, what in (network.evidence | soft).items()]
    context = editor.context(observing=observing, clearing=clearing, aiming=aiming, observed=observed)
    return render_to_string("network/evidence.html", context, request)
