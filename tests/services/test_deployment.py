import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request
from pathlib import Path

import pytest

from tests.live import Site, wait_for
from tests.stack import SERVICES

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_behind_a_tls_proxy_the_deployment_check_is_clean(tmp_path):
    site = Site(tmp_path, RAILRISK_URL="https://risk.example.org")
    assert "no issues" in site.railrisk("check", "--deploy", "--fail-level", "WARNING")


def test_every_setting_is_documented():
    source = "".join((ROOT / "railrisk_site" / name).read_text() for name in ("settings.py", "data.py"))
    manual = (ROOT / "docs" / "running.md").read_text()
    assert [name for name in re.findall(r'environ.get\("(\w+)"', source) if f"`{name}`" not in manual] == []


def test_the_containers_have_health_checks_no_default_secret_and_no_open_port():
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]
    assert [port for service in SERVICES.values() for port in service.get("ports", ())] == ["127.0.0.1:8000:8000"]
    for service in SERVICES.values():
        assert set(service.get("depends_on", ())) <= set(SERVICES)
        secrets = [v for k, v in service.get("environment", {}).items() if re.search("SECRET|PASSWORD|DATABASE", k)]
        assert all(re.search(r"\$\{\w+:\?", value) for value in secrets)
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.M) == ["railrisk"]


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_serves_the_demo_outside_the_checkout(tmp_path, route):
    """From just the files that the image is given. The dependencies are borrowed from this environment."""
    (source := tmp_path / "source").mkdir()
    for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", tmp_path, source)
        (wanted,) = tmp_path.glob("*.whl")
    else:
        author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
        for command in (("init",), ("add", "."), (*author, "commit", "-m", "A copy")):
            run("git", *command, cwd=source)
        wanted = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", environment := tmp_path / "environment")
    (packages,) = environment.glob("lib/*/site-packages")
    run(*pip, "install", "--no-deps", "--no-build-isolation", "--target", packages, wanted)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))  # its own .pth files are not read
    shutil.rmtree(source)

    site = Site(tmp_path, "--demo")
    site.python = environment / "bin" / "python"
    assert str(packages) in run(site.python, "-c", "import decisions; print(decisions.__file__)", cwd=tmp_path)
    with site:
        token = site.token()
        # A new install compiles its kernels, which on a busy machine can outlast the start's wait for the examples.
        wait_for(lambda: all(each["current_run"] for each in site.call(token, "analyses/")["results"]), 300, 1)
        request = urllib.request.Request(
            f"{site.url}/api/v1/studies/1/report/html/", headers={"Authorization": f"Bearer {token}"}
        )
        assert b"Onisawa" in urllib.request.urlopen(request).read()  # templates, styles and the method pages
        assert urllib.request.urlopen(f"{site.url}/static/railrisk/rating.js").status == 200
    assert "Traceback" not in site.log.read_text()
