"""A study's report and its file, as downloads."""

import tempfile
from importlib.metadata import version
from pathlib import Path

from django.contrib.staticfiles import finders
from django.http import FileResponse, Http404, HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone

from analysis.services.method_texts import method_html
from decisions.services.archive import export_study
from decisions.services.grid import grid
from decisions.services.hazards import is_uncalibrated
from decisions.services.report import Report
from elicitation.models import Study
from elicitation.services.sheets import attachment, file_name


def _asset(name: str) -> str:
    return Path(str(finders.find(name))).read_text("utf-8")


def _html(report: Report) -> bytes:
    kinds = dict.fromkeys(chapter.analysis.kind for chapter in report.chapters)
    drawn = any(block.figure for chapter in report.chapters for block in chapter.blocks)
    standing = [each for each in report.assessments if not each.is_closed]
    context = {
        "report": report,
        "study": report.study,
        "now": timezone.now(),
        "software": version("railrisk"),
        "grid": grid(report.assessments, report.matrix),
        "uncalibrated": is_uncalibrated(report.study),
        "standing": standing,
        "over": [each for each in standing if each.over_target],
        "methods": [method_html(kind, top=3) for kind in kinds],
        "styles": [_asset(f"railrisk/{name}.css") for name in ("site", "results", "hazards", "report")],
        "scripts": [_asset(name) for name in ("plotly/plotly.min.js", "railrisk/charts.js") if drawn],
    }
    return render_to_string("decisions/report.html", context).encode()


def download_report(report: Report, extension: str) -> HttpResponse:
    if not (write := {"html": _html, "xlsx": Report.workbook}.get(extension)):
        raise Http404("A report downloads as html or xlsx.")
    return attachment(write(report), f"{report.study} report", extension)


def download_study(study: Study) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    export_study(study, file)
    file.seek(0)
    name = file_name(study.name, "railrisk")
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/octet-stream")
