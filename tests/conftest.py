import json
from dataclasses import replace
from types import SimpleNamespace

import dj_database_url
import pytest
from django.contrib.auth.models import User
from django.core.cache import caches
from django.db import connections
from django.test import Client
from rest_framework.test import APIClient

from analysis import command
from analysis.models import Analysis, Run
from analysis.services import chunks, runner
from analysis.services.analyses import create_analysis
from analysis.services.examples import add_examples
from analysis.services.runs import start_run
from elicitation.models import Expert, Study
from elicitation.services import accounts, answers, experts, rounds, studies
from tests.servers import Postgres
from tests.support import two_causes

_SIMULATED = {}


@pytest.fixture
def manager(db):
    return User.objects.create_user("manager", "manager@example.org", "a long password")


@pytest.fixture
def study(manager):
    return studies.create_study(Study(name="North yard"), manager)


@pytest.fixture
def viewer(study):
    user = User.objects.create_user("viewer")
    study.memberships.create(user=user, role="viewer")
    return user


@pytest.fixture
def analysis(study):
    return create_analysis(Analysis(study=study, kind="fault-tree", name="Derailment", model=two_causes()))


@pytest.fixture
def invitations(study, analysis):
    for _ in range(2):
        experts.save_expert(Expert(study=study))
    return list(rounds.open_round(study).invitations.all())


@pytest.fixture
def rate(analysis):
    def rate(invitation, submit=True, **terms):
        for subject, term in terms.items():
            question = analysis.questionnaire.questions.get(subject=subject, set_aside=False)
            answers.save_answer(invitation, question, term)
        if submit:
            answers.submit(invitation)

    return rate


@pytest.fixture
def work(db):
    """Does what a worker would, and returns the newest run."""

    def work():
        for run in Run.objects.filter(status="queued").order_by("id"):
            runner.execute(run.pk)
            while run.chunks.exists() and Run.objects.get(pk=run.pk).is_owed:
                chunks.simulate(run.pk)
        return Run.objects.first()

    return work


@pytest.fixture
def shared_simulations(monkeypatch):
    """A simulation is seeded, so the tests that only need its result simulate each model once between them."""

    def job(run):
        compute = run.analysis.method.compute

        def chunk(model, index):
            if (key := (repr(model), index)) not in _SIMULATED:
                _SIMULATED[key] = compute.chunk(model, index)
            return _SIMULATED[key]

        return replace(compute, chunk=chunk)

    monkeypatch.setattr(chunks, "_job", job)


@pytest.fixture
def example(manager, work, shared_simulations):
    """A kind's example, computed."""

    def example(kind):
        add_examples(manager, [kind])
        work()
        analysis = Analysis.objects.filter(kind=kind, study__is_example=True).first()
        assert analysis.current_run, analysis.runs.first().error
        return analysis

    return example


@pytest.fixture
def pages_of(db):
    def pages_of(user):
        client = Client()
        client.force_login(user)
        return client

    return pages_of


@pytest.fixture
def pages(pages_of, manager):
    return pages_of(manager)


@pytest.fixture
def api_of(db):
    return lambda user: APIClient(headers={"Authorization": f"Bearer {accounts.new_token(user, 'test')}"})


@pytest.fixture
def api(api_of, manager):
    return api_of(manager)


@pytest.fixture
def analyse(capsys):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    def analyse(*arguments):
        code = command.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        result = json.loads(out, parse_constant=refuse) if code == 0 and "--json" in arguments else None
        return SimpleNamespace(code=code, out=out, err=err, result=result)

    return analyse


@pytest.fixture
def file(tmp_path):
    def file(name, content):
        content = json.dumps(content) if isinstance(content, dict) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return file


@pytest.fixture
def known(study):
    """A tree that needs no panel: A or B, at 0.01 and 0.02 a year."""
    events = {"A": {"label": "Broken rail", "probability": 0.01}, "B": {"label": "Overspeed", "probability": 0.02}}

    def known(**changes):
        model = two_causes(events=events) | changes
        analysis = create_analysis(Analysis(study=study, kind="fault-tree", name="Known", model=model))
        start_run(analysis, None)
        return analysis

    return known


@pytest.fixture(autouse=True)
def _no_throttle_carries_over():
    for cache in caches.all():
        cache.clear()


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="run only the database tests, on PostgreSQL")


def _batch(item):
    """Tests that run in one process: those of a file, and the browser's flows, which share one site."""
    flow = item.path.parent.name == "browser" and item.path.stem != "test_every_page"
    return "flows" if flow else item.path.stem


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_batch(item)))
    yield
    # Those with real processes first, so that no long one is left for the end.
    items.sort(key=lambda item: item.path.parent.name not in ("browser", "services"))
    if config.getoption("--postgres"):
        items[:] = [item for item in items if {"db", "transactional_db"} & set(item.fixturenames)]


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    if not request.config.getoption("--postgres"):
        yield
        return
    with Postgres() as server:
        connections.close_all()
        del connections["default"]
        connections.settings["default"] |= dj_database_url.parse(server.url) | {"OPTIONS": {}}
        yield
