import socket
import subprocess

import psutil
import pytest

from tests.live import Site, wait_for


def test_the_demo_is_computed_at_the_start_stops_whole_and_keeps_its_data(tmp_path):
    with Site(tmp_path, "--demo") as site:
        token, password, link = site.token(), site.printed("Password"), site.printed("Expert's link")
        analyses = site.call(token, "analyses/")["results"]
        assert all(analysis["current_run"] and not analysis["outdated_by"] for analysis in analyses)
        run = site.ended(token, site.call(token, f"analyses/{analyses[0]['id']}/runs/", {})["id"])
        assert run["result"]["probability"] == pytest.approx(0.03162395, rel=1e-6)
        assert site.call(link.split("/")[-2], "respond/")["answers"] == []
        family = psutil.Process(site.process.pid).children(recursive=True)
    assert site.process.returncode == 0
    wait_for(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family), 10)
    assert "Traceback" not in site.log.read_text()

    with Site(tmp_path, "--demo") as again:
        assert again.printed("Password") == password
        assert again.call(token, "analyses/")["count"] == len(analyses)
        assert again.call(token, f"runs/{run['id']}/") == run


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(subprocess.CalledProcessError) as failure:
        Site(tmp_path).railrisk("serve", "--port", str(taken.getsockname()[1]))
    assert "Choose another with --port" in failure.value.stderr
