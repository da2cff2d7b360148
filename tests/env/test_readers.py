"""Whatever is in a file, a reader gives a value or `InputError`, and ordinary savings read the same."""

import io
import json
import unicodedata
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from small_port import PORT, schedule
from yard_env import InputError, Instance, RuleViolationError, Schedule, check
from yard_env.spreadsheets import import_instance
from yards import CASES

FILES = CASES / "planner-files"
INSTANCE = {
    "format": "yard-instance/1",
    "name": "Gävle",
    "bays": 5,
    "handling_time": 2,
    "cranes": [{"start": 1, "range": [1, 4]}],
    "stock": [{"bay": 3, "type": "é", "count": 1}],
    "load_plan": [{"type": "é", "count": 1, "ship_bay": 2}],
    "quay": {"start": 1, "travel_weight": 1},
    "delay": {"probability": 0, "ticks": 1},
}
SCHEDULE = {
    "format": "yard-schedule/1",
    "makespan": 4,
    "order": [1],
    "seed": 0,
    "cranes": [{"path": [[0, 1], [2, 3]], "lifts": [{"start": 2, "end": 4, "bay": 3, "sub_tour": 1}]}],
}

fuzz = settings(
    max_examples=60, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
scalars = st.sampled_from(
    [None, True, -1, 0, 3, 2**63, 10**400, 0.5, 1e308, float("nan"), "", "3", "\ud800", "\0"]
)
values = st.recursive(
    scalars,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["bay", "start", "\ud800"]), inner)
    ),
    max_leaves=4,
)
awkward_cells = st.sampled_from(
    [
        "",
        " ",
        '"',
        "0",
        "-1",
        "1e99",
        "9" * 5000,
        "1.000",
        "²",
        "٣",
        "NA",
        "Total",
        "#REF!",
        "Import",
        "A-0-1-1",
        "\0",
        "\n",
        "Bay",
        "Block",
        "POD",
        "Type",
        "Count",
        "Position",
        "Vessel",
        "Unit",
        "Sequence",
        "ZZZU0000001",
        "B-9999-1-1",
    ]
)


def replace_somewhere(data, document):
    """A copy of a JSON value with one part, at any depth, replaced."""
    if not document or not isinstance(document, dict | list) or data.draw(st.integers(0, 5)) == 5:
        return data.draw(values)
    copy = document.copy()
    key = data.draw(st.sampled_from(list(copy) if isinstance(copy, dict) else range(len(copy))))
    copy[key] = replace_somewhere(data, copy[key])
    return copy


def damage(data, content):
    start = data.draw(st.integers(0, len(content)))
    return (
        content[:start]
        + data.draw(st.binary(max_size=6))
        + content[start + data.draw(st.sampled_from([0, 1, 9, 10**6])) :]
    )


def value_or_none(read, path):
    """What `read` gives, or None if it raises our error, which must name the file."""
    try:
        return read(path)
    except InputError as error:
        assert path.name in str(error)
        str(error).encode(errors="backslashreplace")
        return None


def assert_imports_or_refuses(path, other, is_stock):
    files = (path, other) if is_stock else (other, path)
    with suppress(InputError):
        instance = import_instance(*files, report=len)
        assert Instance.from_dict(instance.model_dump()) == instance


@fuzz
@given(st.data())
def test_a_changed_instance_is_refused_or_saves_and_loads_again(tmp_path, data):
    path = tmp_path / "yard.json"
    path.write_text(
        json.dumps(replace_somewhere(data, data.draw(st.sampled_from([INSTANCE, PORT.to_dict()]))))
    )
    if instance := value_or_none(Instance.load, path):
        instance.save(path, overwrite=True)
        assert Instance.load(path) == instance


@fuzz
@given(st.data())
def test_a_changed_schedule_is_refused_or_can_be_checked(tmp_path, data):
    plain = Instance.from_dict({key: INSTANCE[key] for key in INSTANCE if key != "format"})
    yard, valid = data.draw(st.sampled_from([(plain, SCHEDULE), (PORT, schedule().to_dict())]))
    path = tmp_path / "schedule.json"
    path.write_text(json.dumps(replace_somewhere(data, valid)))
    if changed := value_or_none(Schedule.load, path):
        with suppress(RuleViolationError):
            check(yard, changed)
            assert changed.makespan == valid["makespan"]


@fuzz
@given(st.data(), st.sampled_from(["utf-8", "utf-16", "cp1252"]), st.booleans())
def test_damaged_json_is_a_value_or_our_error(tmp_path, data, encoding, is_instance):
    kind, document = (Instance, INSTANCE) if is_instance else (Schedule, SCHEDULE)
    path = tmp_path / "file.json"
    path.write_bytes(damage(data, json.dumps(document, ensure_ascii=False).encode(encoding)))
    assert isinstance(value_or_none(kind.load, path), kind | None)


@fuzz
@given(
    st.data(),
    st.sampled_from([("bays.stock.csv", "bays.plan.csv"), ("units.stock.csv", "units.plan.tsv")]),
    st.booleans(),
)
def test_a_spreadsheet_with_awkward_cells_is_an_instance_or_our_error(tmp_path, data, names, is_stock):
    name, other = names if is_stock else names[::-1]
    separator = "\t" if name.endswith("tsv") else ","
    rows = [line.split(separator) for line in (FILES / name).read_text().splitlines()]
    for row, column, cell in data.draw(
        st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), awkward_cells), max_size=4)
    ):
        rows[row][column : column + 1] = [cell]
    content = "\n".join(map(separator.join, rows)).encode()
    (tmp_path / name).write_bytes(damage(data, content) if data.draw(st.booleans()) else content)
    assert_imports_or_refuses(tmp_path / name, FILES / other, is_stock)


@pytest.fixture(scope="module")
def workbook_parts():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in (FILES / "bays.stock.csv").read_text().splitlines():
        book.active.append(line.split(","))
    book.active.merge_cells("E2:E3")
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


@fuzz
@given(data=st.data())
def test_a_damaged_workbook_is_an_instance_or_our_error(tmp_path, workbook_parts, data):
    path = tmp_path / "stock.xlsx"
    broken = data.draw(
        st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/sharedStrings.xml", None])
    )
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in workbook_parts.items():
            archive.writestr(zipfile.ZipInfo(name), damage(data, part) if name == broken else part)
    if broken is None:
        path.write_bytes(damage(data, path.read_bytes()))
    assert_imports_or_refuses(path, FILES / "bays.plan.csv", is_stock=True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_json_reads_the_same_in_any_usual_encoding(tmp_path, encoding):
    path = tmp_path / "yard.json"
    path.write_bytes(json.dumps(INSTANCE, ensure_ascii=False).encode(encoding))
    instance = Instance.load(path)
    assert (instance.name, instance.types) == ("Gävle", ("é",))


def test_an_accent_stored_apart_is_the_same_type(tmp_path):
    path = tmp_path / "yard.json"
    path.write_bytes(
        json.dumps(INSTANCE, ensure_ascii=False).replace("é", unicodedata.normalize("NFD", "é"), 1).encode()
    )
    assert Instance.load(path).stock[0].type == "é"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b'{"bays": 5, ', "cut short"),
        (b"// my yard\n{}", "remove '// my yard'"),
        ('{"name": "Новороссийск"}'.encode("cp1251"), "save it as UTF-8"),
    ],
)
def test_broken_json_says_what_to_do(tmp_path, content, message):
    (tmp_path / "yard.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        Instance.load(tmp_path / "yard.json")
