from analysis.kinds import kind_named
from elicitation.methods.panel import Panel
from tests.live import Site, wait_for
from tests.services.steps import Study
from tests.stack import ACCOUNT
from tests.support import CASES, json_of

MODEL = json_of(CASES / "track" / "rail-breaks.json")


def test_workers_share_a_simulation_agree_with_one_process_and_never_hold_up_a_dashboard(tmp_path):
    with Site(tmp_path, "--workers=2") as site:
        site.railrisk("shell", "-c", ACCOUNT)
        (study := Study(site)).answer()
        token = study.token

        def start(histories):
            body = {"study": 1, "kind": "rail-breaks", "name": "n", "model": MODEL | {"histories": histories}}
            return site.call(token, f"analyses/{site.call(token, 'analyses/', body)['id']}/runs/", {})["id"]

        kind = kind_named("rail-breaks")
        alone = kind.run(kind.schema.parse(MODEL | {"histories": 60_000}), Panel())
        assert site.ended(token, start(60_000))["result"] == alone

        long = start(5_000_000)
        wait_for(lambda: site.call(token, f"runs/{long}/")["progress"] > 0)
        assert site.ended(token, site.call(token, "analyses/1/runs/", {})["id"])["status"] == "succeeded"
        assert site.call(token, f"runs/{long}/cancel/", {})["status"] == "cancelled"
    assert "Traceback" not in site.log.read_text()
