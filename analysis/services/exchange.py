"""A whole model from and to other tools' files, and one kind of analysis made from another."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import Http404, HttpResponse

from analysis.kinds import all_kinds
from analysis.kinds.base import Formats, Kind
from analysis.models import Analysis
from analysis.services.analyses import create_analysis, require_model_access, save_description, save_model
from analysis.services.runs import start_run
from elicitation.errors import InputError, Problem, naming
from elicitation.methods.documents import refuse_duplicates
from elicitation.models import Membership
from elicitation.services.answers import record_ratings
from elicitation.services.panels import freeze_panel
from elicitation.services.sheets import attachment
from elicitation.sheets.workbook import check_size
from elicitation.wording import listing, shorten


def formats_of(analysis: Analysis) -> Formats:
    if not (formats := analysis.method.formats):
        raise Http404("This kind of analysis has no such files.")
    return formats


@transaction.atomic
def import_model(
    analysis: Analysis, uploads: Sequence[UploadedFile], option: str, set_aside: bool, user: User
) -> list[str]:
    """Replaces the model, and runs it. What the files held and the model does not is returned, and kept in the note."""
    check_size(sum(upload.size or 0 for upload in uploads))
    refuse_duplicates(names := [upload.name or "file" for upload in uploads], "file name")
    opened = formats_of(analysis).read(dict(zip(names, (upload.read() for upload in uploads), strict=True)), option)
    with naming(listing(names)):
        analysis.method.schema.parse(opened.model)
    save_model(analysis, opened.model, analysis.version, set_aside=set_aside)
    analysis.note = shorten(" ".join([f"Imported from {listing(names)}.", *opened.notes]), 5_000)
    save_description(analysis)
    if not (opened.ratings.answers and record_ratings(analysis.questionnaire, opened.ratings, user)):
        start_run(analysis, user)  # new answers start one themselves
    return list(opened.notes)


def export_model(analysis: Analysis, extension: str, member: Membership) -> HttpResponse:
    require_model_access(analysis, member)
    content = formats_of(analysis).write(extension, analysis.parsed, freeze_panel(analysis.questionnaire))
    return attachment(content, analysis.name, extension)


def conversions(analysis: Analysis) -> dict[str, Kind]:
    return {slug: kind for slug, kind in all_kinds().items() if analysis.kind in kind.made_from}


@transaction.atomic
def convert(source: Analysis, slug: str, user: User) -> Analysis:
    if not (kind := conversions(source).get(slug)):
        raise InputError(
            Problem(f"This analysis can become: {listing(conversions(source)) or 'nothing else'}.", "kind")
        )
    analysis = Analysis(
        study=source.study,
        kind=slug,
        name=shorten(f"{source.name} ({kind.title})", 200),
        note=f"Made from version {source.version} of “{source.name}”. Its probabilities were copied then, and do not "
        "follow later answers.",
        model=kind.made_from[source.kind](source.parsed, freeze_panel(source.questionnaire)),
    )
    start_run(create_analysis(analysis), user)
    return analysis
