"""Schemathesis against the running site: no 500, and every answer as the OpenAPI document says."""

import subprocess
import sys
from pathlib import Path

from tests.live import Site
from tests.services.steps import Study
from tests.stack import ACCOUNT

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# Random ids would meet nothing but 404.
REAL_IDS = """
[parameters]
"path.id" = 1
"path.key" = "events"
"path.extension" = "xlsx"
"query.with" = 1
"body.study" = 1
"body.analysis" = 1
"body.expert" = 1
"body.question" = 1
"""


def test_no_server_error_and_no_mismatch(tmp_path):
    def exercise(token, *options):
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/v1/schema/", "--seed=1"]
        command += ["--checks", CHECKS, "--max-examples=8", "--phases=fuzzing", "--suppress-health-check=all"]
        command += ["--header", f"Authorization: Bearer {token}", "--no-color", "--no-shrink", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    (tmp_path / "schemathesis.toml").write_text(REAL_IDS)
    with Site(tmp_path) as site:
        site.railrisk("shell", "-c", ACCOUNT)
        (study := Study(site)).answer()
        study.call("measures/", {"analysis": 1, "name": "m", "cost": 1, "effects": [{"subject": "A", "set": 0}]})
        study.call("observations/", {"analysis": 1, "event": "A", "type": "cleared", "key": "k"})
        chain = {"causes": [{"analysis": 1, "unit": "year"}]}
        study.call("hazards/", {"study": 1, "name": "h", "severity": "critical", "chain": chain})
        study.result(1)
        exercise(study.link, "--include-path-regex=respond")
        exercise(study.token, "--exclude-path-regex=respond", "--include-method=GET")
        exercise(study.token, "--exclude-path-regex=respond", "--exclude-method=GET", "--exclude-method=DELETE")
        exercise(study.token, "--include-method=DELETE")
    assert "Traceback" not in site.log.read_text()
