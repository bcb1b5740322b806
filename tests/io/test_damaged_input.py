"""Whatever a reader is fed, it gives a valid result or its documented error."""

import io
import json
import zipfile
from contextlib import suppress

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import dsdwidgets as dsd
from dsdwidgets.io.layout.draft import COLUMN_ROLES, ROW_ROLES
from dsdwidgets.io.layout.wording.labels import parse_band
from dsdwidgets.io.layout.wording.notation import split_notation
from dsdwidgets.options import FORMS, LABELS_ARE
from tests.support.samples import DATA

pytestmark = pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
many = settings(max_examples=max(400, settings.default.max_examples))
SEEDS = [path.read_text(encoding="utf-8") for path in sorted(DATA.glob("[cf]*/*.csv")) if "sorted" not in path.name]
TOKENS = [
    *',;\t\n\r"[](){}-−+%.<≥ 0159e',
    "NA",
    "$I",
    "$C",
    "1e999",
    "1e-320",
    "Total",
    "to",
    "under",
    "65+",
    "5-9",
    "min",
    "max",
    "unit",
    "\0",
    "²",
    "İ",
    "MOE",
    "k",
]
soup = st.lists(st.sampled_from(TOKENS), max_size=25).map("".join) | st.text(max_size=20)


@st.composite
def damaged(draw, originals, filling):
    content = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        content = content[:start] + draw(filling) + content[start + draw(st.sampled_from([0, 1, 5, 40, 9999])) :]
    return content


@st.composite
def damaged_workbooks(draw):
    source, file = zipfile.ZipFile(DATA / "saved/table-v1.xlsx"), io.BytesIO()
    victim = draw(st.sampled_from(source.namelist()))
    with zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, draw(damaged([part], st.binary(max_size=3))) if name == victim else part)
    return file.getvalue()


cells = st.sampled_from([*TOKENS[20:], "", "", "1", "2.5", "[1;2]", "0-4", "xMin", "xMax", "city", "lower", "upper"])
grids = st.lists(st.lists(cells, max_size=6).map(",".join), max_size=6).map("\n".join)
texts = (damaged(SEEDS, soup) | soup | grids).map(lambda text: text.encode(errors="replace"))


def read_every_way(content):
    for reader in (
        dsd.read_table,
        lambda file: dsd.read_bands(file, bounds=(0, 100)),
        lambda file: dsd.aggregate(file, "city"),
    ):
        with suppress(dsd.DataError):
            table = reader(io.BytesIO(content))
            for cell in (cell for name in table.variables for cell in table[name] if cell):
                assert dsd.Histogram(cell.edges, cell.weights) == cell
    with suppress(dsd.DataError):
        assert "Rows" in str(dsd.sniff(io.BytesIO(content)))


@settings(max_examples=max(150, settings.default.max_examples))
@given(st.sampled_from(SEEDS), st.sampled_from([None, *FORMS]), st.randoms(use_true_random=False))
@pytest.mark.slow
def test_any_change_of_a_layout(text, form, random):
    layout = dsd.sniff(io.StringIO(text)).change(form=form)
    for _ in range(3):
        columns = {random.choice(list(layout.columns)): random.choice(COLUMN_ROLES[layout.form])}
        rows = {random.choice(list(layout.rows)): random.choice(ROW_ROLES[layout.form])}
        layout = layout.change(**random.choice([{"columns": columns}, {"rows": rows}]))
        assert "Rows" in str(layout)
        with suppress(dsd.DataError):
            if layout.form == "records":
                dsd.aggregate(io.StringIO(text), "city", layout=layout)
            else:
                dsd.read_table(io.StringIO(text), bounds=(0, 100), layout=layout)


@settings(max_examples=max(100, settings.default.max_examples))
@given(st.sampled_from(SEEDS), st.randoms(use_true_random=False))
def test_any_options(text, random):
    header, row = (line.split(",") for line in (text.splitlines()[0], random.choice(text.splitlines())))
    column = random.randrange(min(len(header), len(row)))
    options = {
        "columns": random.choice(header)[:3] + "*",
        "where": {header[column]: row[column]},
        "labels": random.choice(["across", "down", *header]),
        "labels_are": random.choice(LABELS_ARE),
        "cumulative": True,
    }
    with suppress(dsd.DataError):
        assert "Rows" in str(dsd.sniff(io.StringIO(text), **dict(random.sample(sorted(options.items()), 2))))


@many
@given(texts | st.binary(max_size=200))
@example(b",min,upper,,\x01\n,,,1,1e-310\n,,,-,-")
@pytest.mark.slow
def test_the_file_readers(content):
    read_every_way(content)


@given(damaged_workbooks())
def test_damaged_workbooks(content):
    read_every_way(content)


@pytest.mark.parametrize(
    "piece", ["[", "[1,", "{[1;2],", "1 ", "1,", "(", '"', "a-", "1-2,", "x_min,", " ", "\n", "5 to "]
)
def test_long_repetitions_finish(piece):
    """Backtracking or a quadratic loop would make these take hours."""
    read_every_way(f"unit,x\na,{piece * 20_000}\n".encode())
    read_every_way(f'unit,0-4,5-9\na,1,"{piece * 20_000}"\n'.encode())


@many
@given(soup)
def test_the_notation_and_label_parsers(text):
    with suppress(dsd.DataError):
        assert all(len(parts) == 3 and all(parts) for parts in split_notation(text))
    band = parse_band(text)
    assert band is None or band.low <= band.high


SAVED = (DATA / "saved/state-v1.json").read_text(encoding="utf-8")
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.just(10**400) | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
)


@st.composite
def altered_documents(draw):
    document = node = json.loads(SAVED)
    while True:
        key = draw(
            st.sampled_from(
                list(node) + ["tables"] * 8 * (node is document) if isinstance(node, dict) else range(len(node))
            )
        )
        if not (isinstance(node[key], dict | list) and node[key] and draw(st.integers(0, 5))):
            node[key] = draw(values)
            return json.dumps(document)
        node = node[key]


@many
@given(altered_documents() | damaged([SAVED], soup) | st.just("[" * 100_000))
def test_the_saved_state_loader(text):
    with suppress(dsd.DataError):
        assert dsd.State.load(io.StringIO(text)).se >= 0
