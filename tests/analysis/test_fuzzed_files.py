"""Good files, damaged at random. A reader may take one or refuse it, but only ever with an input error."""

import io
import random
import re
import zipfile

import pytest

from analysis.kinds import SLUGS, kind_named
from analysis.kinds.base import Context
from decisions.services import archive
from elicitation.errors import InputError
from elicitation.methods.standard_scales import STANDARD
from elicitation.sheets import writer
from elicitation.sheets.reader import Layout, open_table

ODD = [
    b"",
    b"-1",
    b"1e999",
    b"nan",
    b"0",
    b"\0",
    b"\xff\xfe",
    b'"',
    b"<",
    b"{",
    b"(",
    b";",
    b"\n",
    b"null",
    b"[]",
    b"9" * 400,
    b"9" * 5_000,
]
HUGIN = b"""net { }
node A { label = "A"; position = (1 2); states = ("yes" "no"); }
node B { states = ("yes" "no"); }
potential (A) { data = (0.2 0.8); }
potential (B | A) { data = ((0.9 0.1) (0.3 0.7)); }
"""


def damaged(data, rng):
    parts = re.findall(rb"[\w.]+|[^\w.]", data)
    for _ in range(rng.choice((1, 1, 2, 5))):
        at, span = rng.randrange(len(parts) or 1), rng.choice((1, 1, 1, 4, 30))
        parts[at : at + span] = rng.choice(
            ([rng.choice(ODD)], rng.sample(parts, min(1, len(parts))), [], parts[at : at + span] * 2)
        )
    return b"".join(parts[: rng.randrange(len(parts) + 1)] if rng.random() < 0.05 else parts)


def damaged_inside(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        victim = rng.choice([entry.filename for entry in old.infolist() if entry.file_size])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
    return out.getvalue()


def fuzz(read, data, times=150):
    read(data)
    rng, refused = random.Random(1), 0
    for _ in range(times):
        try:
            read((damaged_inside if data.startswith(b"PK") and rng.random() < 0.8 else damaged)(data, rng))
        except InputError as error:
            refused += bool(str(error))
    return refused


@pytest.mark.parametrize(
    ("slug", "extension"),
    [("fault-tree", "xml"), ("fault-tree", "json"), *(("network", each) for each in ("xdsl", "bif", "net", "json"))],
)
def test_other_tools_models(slug, extension):
    kind = kind_named(slug)
    data = HUGIN if extension == "net" else kind.formats.write(extension, *kind.example.load())
    assert fuzz(lambda data: kind.schema.parse(kind.formats.read({"file": data}, "").model), data) > 20


@pytest.mark.parametrize("victim", [0, 1])
def test_calibration_files(victim):
    kind = kind_named("calibration")
    files = [kind.formats.write(extension, *kind.example.load()) for extension in ("dtt", "rls")]

    def read(data):
        kind.schema.parse(kind.formats.read({"damaged": data, "other": files[1 - victim]}, "").model)

    assert fuzz(read, files[victim]) > 20


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("slug", "table"),
    [(slug, t) for slug in SLUGS for t in kind_named(slug).tables if t.key != "log"],
    ids=lambda value: getattr(value, "key", value),
)
def test_sheets(slug, table, extension):
    kind = kind_named(slug)
    model, _ = kind.example.load()

    def read(data):
        opened = open_table(data, f"file.{extension}", table.columns(model), Layout())
        kind.schema.parse(table.read(opened, model, Context(STANDARD)).model)

    assert fuzz(read, writer.write(table.write(model), extension, "Sheet"), 60) > 0


def test_a_study_s_file(invitations, rate, work, study, manager, pages):
    def read(data):
        imported = archive.import_study(io.BytesIO(data), manager)
        assert pages.get(f"/studies/{imported.pk}/").status_code == 200
        imported.delete()

    rate(invitations[0], A="M", B="L"), work()
    archive.export_study(study, file := io.BytesIO())
    assert fuzz(read, file.getvalue(), 100) > 50
