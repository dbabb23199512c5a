"""Faults in the deployed set-up. After each, every accepted run ends within a minute plus its own time."""

import subprocess
import sys
import urllib.error
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller

from analysis.kinds import kind_named
from elicitation.methods.panel import Panel
from tests.live import wait_for
from tests.servers import free_port
from tests.services.steps import RISK, Study, slow_tree
from tests.stack import SERVICES, Stack
from tests.support import CASES, json_of

RAILS = json_of(CASES / "track" / "rail-breaks.json") | {"histories": 200_000}
OWN_TIME = 45  # of the slow jobs, on a busy machine


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    mail = {"EMAIL_HOST": "127.0.0.1", "EMAIL_PORT": str(free_port()), "EMAIL_SECURITY": "none"}
    with Stack(tmp_path_factory.mktemp("stack"), **mail) as stack:
        yield stack


def test_the_job_runs_end_to_end_and_every_health_check_passes(stack):
    (study := Study(stack)).answer()
    assert study.result()["probability"] == pytest.approx(RISK)
    for role in ("web", "worker", "simulator", "scheduler"):
        _, program, *words = stack.local(SERVICES[role]["healthcheck"]["test"])
        subprocess.run([Path(sys.executable).with_name(program), *words], env=stack.environment, check=True)
    assert "Traceback" not in stack.log.read_text()


def test_a_task_delivered_twice_is_done_once(stack):
    study = Study(stack)
    run = study.start(study.add("fault-tree", slow_tree() | {"samples": 100_000}))
    again = f"from analysis.services.runs import dispatch; dispatch({run}); dispatch({run})"
    stack.railrisk("shell", "-c", again)
    study.result(run)
    first = study.call(f"runs/{run}/")
    assert stack.railrisk("shell", "-c", f"{again}; print(Run.objects.get(pk={run}).attempts)").split()[-1] == "1"
    assert study.call(f"runs/{run}/") == first


def test_workers_are_killed_in_mid_run(stack):
    study = Study(stack)
    run = study.start(study.add("fault-tree", slow_tree()))
    study.under_way(run)
    stack.kill("worker")
    assert study.call(f"runs/{run}/")["status"] == "running"
    stack.start("worker", "worker")
    assert study.result(run, 60 + OWN_TIME)["probability"] == pytest.approx(1 - 0.999**300)


def test_everything_is_killed_and_started_again(stack):
    study = Study(stack)
    run = study.start(study.add("rail-breaks", RAILS))
    wait_for(lambda: study.call(f"runs/{run}/")["progress"] > 0, 120)
    study.answer()
    stack.kill(), stack.redis.stop(), stack.postgres.stop()
    stack.postgres.start(), stack.redis.start(), stack.start()
    assert study.answers() == ["M", "M"]
    assert study.result()["probability"] == pytest.approx(RISK)
    kind = kind_named("rail-breaks")
    assert study.result(run, 60 + OWN_TIME) == kind.run(kind.schema.parse(RAILS), Panel())


def test_experts_save_while_redis_is_down_and_it_comes_back_empty(stack):
    study = Study(stack)
    stack.redis.stop()
    study.answer()
    assert (stack.health()["queue"], stack.health()["database"], study.answers()) == (False, True, ["M", "M"])
    stack.redis.start()
    assert study.result()["probability"] == pytest.approx(RISK)


def test_postgresql_restarts_in_mid_run(stack):
    (study := Study(stack)).answer()
    run = study.start(study.add("fault-tree", slow_tree()))
    study.under_way(run)
    stack.postgres.stop()
    assert stack.health() == {"web": False}
    stack.postgres.start()
    assert study.answers() == ["M", "M"]
    assert study.result(run, 60 + OWN_TIME)["probability"] == pytest.approx(1 - 0.999**300)


def test_the_mail_server_refuses_and_then_takes_an_invitation(stack):
    class Mailbox:
        reply, taken = "550 No", []

        async def handle_DATA(self, server, session, envelope):
            self.taken += [envelope.content] * self.reply.startswith("250")
            return self.reply

    study, mailbox = Study(stack), Mailbox()
    server = Controller(mailbox, hostname="127.0.0.1", port=int(stack.environment["EMAIL_PORT"]))
    server.start()
    try:
        with pytest.raises(urllib.error.HTTPError) as refusal:
            study.call(f"invitations/{study.invitation['id']}/send/", {})
        assert "Copy the link and send it yourself" in refusal.value.read().decode()
        assert study.call(f"invitations/{study.invitation['id']}/")["sent_at"] is None
        mailbox.reply = "250 OK"
        study.call(f"invitations/{study.invitation['id']}/send/", {})
    finally:
        server.stop()
    (message,) = mailbox.taken
    assert study.link.encode() in message
    assert study.link not in stack.log.read_text()
