"""A whole study as one file: a ZIP with a line of JSON for each row. It holds no account, token or link."""

import io
import json
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from typing import IO, Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, transaction
from django.db.models import Field, Model

from analysis.kinds import SLUGS
from analysis.kinds.base import RESULT_FORMAT
from analysis.models import Analysis, Measure, Observation, Run
from analysis.services.observations import check_numbers
from decisions.models import Change, Hazard, RiskMatrix
from decisions.services.hazards import check_target
from elicitation import models as m
from elicitation.errors import InputError, naming
from elicitation.methods.documents import Json, checked_probability, load_json
from elicitation.methods.panel import Panel
from elicitation.services import activity
from elicitation.services.consistency import snapshot
from elicitation.services.studies import pooling
from elicitation.services.validation import validate

FORMAT, FORMAT_VERSION = "railrisk-study", 1
BATCH_ROWS, BATCH_BYTES = 1_000, 2**23  # held at a time
RAISE_IT = "Whoever runs this site can raise that with RAILRISK_IMPORT_GB."
# Each table after those that it points to, with the lookup that leads to its study.
TABLES: dict[str, tuple[Any, str]] = {
    "study": (m.Study, "pk"),
    "experts": (m.Expert, "study"),
    "scales": (m.Scale, "study"),
    "questionnaires": (m.Questionnaire, "study"),
    "questions": (m.Question, "questionnaire__study"),
    "true_values": (m.TrueValue, "question__questionnaire__study"),
    "rounds": (m.Round, "study"),
    "round_questions": (m.Round.questions.through, "round__study"),
    "invitations": (m.Invitation, "round__study"),
    "answers": (m.Answer, "expert__study"),
    "analyses": (Analysis, "study"),
    "runs": (Run, "analysis__study"),
    "measures": (Measure, "analysis__study"),
    "observations": (Observation, "analysis__study"),
    "matrix": (RiskMatrix, "study"),
    "hazards": (Hazard, "study"),
    "changes": (Change, "hazard__study"),
    "activity": (m.Activity, "study"),
}
OF_THIS_SITE = ("nonce", "origin", "sent_at", "remind_at")  # links, and the mail that carries them
POINTS_AHEAD = ("current_run", "follows")
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


def _fields(model: Any) -> dict[str, Field]:
    return {field.name: field for field in model._meta.concrete_fields if field.name not in OF_THIS_SITE}


def export_study(study: m.Study, out: IO[bytes]) -> None:
    with snapshot(), zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        about = {"format": FORMAT, "format_version": FORMAT_VERSION, "software": version("railrisk")}
        archive.writestr("about.json", json.dumps(about))
        for name, (model, path) in TABLES.items():
            rows = model.objects.filter(**{path: study.pk}).order_by("pk").values(*_fields(model))
            with archive.open(f"{name}.jsonl", "w", force_zip64=True) as file:
                for row in rows.iterator(1 if model in (Analysis, Run) else BATCH_ROWS):
                    file.write(json.dumps(row, default=lambda moment: moment.isoformat()).encode() + b"\n")
    activity.record(study.pk, "exported the study")


@transaction.atomic
def import_study(file: IO[bytes], user: User) -> m.Study:
    """As a new study that the user manages. Nothing is kept of a file that fails."""
    try:
        with zipfile.ZipFile(file) as archive:
            _check_format(archive)
            study = _Import(archive, user).run()
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError("This is not a study's file, or it is damaged. Export the study again.") from None
    study.memberships.create(user=user, role=m.Membership.Role.MANAGER)
    activity.record(study.pk, "imported the study from a file")
    return study


def _check_format(archive: zipfile.ZipFile) -> None:
    if (size := sum(entry.file_size for entry in archive.infolist()) / 2**30) > settings.IMPORT_GB:
        raise InputError(f"The file unpacks to {size:.3f} GB, and the limit is {settings.IMPORT_GB:g} GB. {RAISE_IT}")
    about = next(_batches(archive, "about.json"), [{}])[0]
    if about.get("format") != FORMAT:
        raise zipfile.BadZipFile
    if about.get("format_version") != FORMAT_VERSION:
        raise InputError(f"This file is from RailRisk {about.get('software')}, whose format this site cannot read yet.")


def _batches(archive: zipfile.ZipFile, name: str) -> Iterator[list[Json]]:
    if name not in archive.namelist():
        raise zipfile.BadZipFile
    longest, batch, size = int(settings.IMPORT_GB * 2**30 / 8), [], 0  # parsed, a row takes many times its size
    with io.BufferedReader(archive.open(name)) as file:  # type: ignore[type-var]
        while line := file.readline(longest + 1):
            if len(line) > longest:
                raise InputError(f"A row is larger than the limit of {longest // 2**20:,} MB. {RAISE_IT}")
            if not isinstance(row := load_json(line.decode()), dict):
                raise zipfile.BadZipFile
            batch.append(row)
            if (size := size + len(line)) > BATCH_BYTES or len(batch) == BATCH_ROWS:
                yield batch
                batch, size = [], 0
    if batch:
        yield batch


class _Import:
    def __init__(self, archive: zipfile.ZipFile, user: User) -> None:
        self.archive, self.user = archive, user
        self.ids: dict[Any, dict[int, int]] = defaultdict(dict)  # by model, from the file's to this site's
        self.pointers: list[tuple[Any, int, str, int]] = []

    def run(self) -> m.Study:
        for name, (model, _) in TABLES.items():
            with naming(name):
                try:
                    self._load(model, _batches(self.archive, f"{name}.jsonl"))
                except InputError:
                    raise
                except (ValidationError, DataError, IntegrityError, *MALFORMED) as error:
                    raise InputError(f"A row is not as RailRisk writes it ({error!r:.200}).") from None
        if len(self.ids[m.Study]) != 1:
            raise zipfile.BadZipFile
        for model, id_, name, run in self.pointers:
            model.objects.filter(pk=self.ids[model][id_]).update(**{name: self.ids[Run].get(run)})
        return m.Study.objects.get(pk=next(iter(self.ids[m.Study].values())))

    def _load(self, model: Any, batches: Iterator[list[Json]]) -> None:
        fields = _fields(model)
        for batch in batches:
            rows = model.objects.bulk_create([self._row(model, fields, line) for line in batch])
            self.ids[model] |= {int(line["id"]): row.pk for line, row in zip(batch, rows, strict=True)}

    def _row(self, model: Any, fields: dict[str, Field], line: Json) -> Model:
        row = model()
        for name, value in line.items():
            field = fields[name]
            if name == "id" or value is None:
                value = None
            elif name in POINTS_AHEAD:
                self.pointers.append((model, int(line["id"]), name, int(value)))
                value = None
            elif field.related_model:  # accounts stay behind, so whoever imports stands for whoever entered it
                value = self.user.pk if field.related_model is User else self.ids[field.related_model][value]
            else:
                value = field.to_python(value)
            setattr(row, field.attname, value)
        self._settle(row)
        return row

    def _settle(self, row: Any) -> None:
        """Holds a row to the rules of its table, and carries the ids inside its documents over."""
        match row:
            case m.Study():
                validate(row)
                pooling(row)
            case m.Expert():
                _ = row.profile
            case Analysis() if row.kind not in SLUGS:
                raise InputError(f"This site has no kind of analysis “{row.kind}”.")
            case m.Scale() | Analysis() | RiskMatrix():
                _ = row.parsed
            case m.Question():
                _ = row.numbers
            case Observation():
                check_numbers(row)
            case Run():
                _settle_run(row)
            case Hazard():
                for term in (*row.chain["causes"], *row.chain.get("conditions", ())):
                    if term.get("analysis") is not None:
                        term["analysis"] = self.ids[Analysis].get(term["analysis"], 0)
                validate(row)
                row.chain = row.parsed.dump()
                check_target(row)


def _settle_run(run: Run) -> None:
    if run.is_owed:  # or a file could fill the queue
        run.status, run.stage = Run.Status.CANCELLED, ""
    run.headline = run.figures = None
    if run.result is not None:
        if run.result["format_version"] != RESULT_FORMAT:
            raise InputError("A result is in a format that this site cannot read yet.")
        kind = Analysis.objects.only("kind").get(pk=run.analysis_id).method
        model = kind.schema.parse(run.model)
        Panel.parse(run.panel)
        run.headline, run.figures = asdict(kind.headline(model, run.result)), kind.figures(model, run.result)
        for figure in run.figures.values():
            checked_probability(figure["value"])
