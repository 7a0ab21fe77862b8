"""`read_counts`, on files as people save them."""

import csv
import io
import warnings
import zipfile
from datetime import datetime, time, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import swarm_core as sc
from lab.strategies import seeded
from swarm_lab import read_choices, read_counts
from swarm_lab.data.sheets import MAX_BYTES, MAX_ROWS

CLEAN = "time,Oak,Café\n0,0,0\n10,1200,\n25,950,30\n"
WANTED = [
    (0, 0, 0, 2000, "passive"), (0, 0, 1, 0, "Oak"), (0, 0, 2, 0, "Café"), (0, 10, 1, 1200, "Oak"),
    (0, 25, 0, 1020, "passive"), (0, 25, 1, 950, "Oak"), (0, 25, 2, 30, "Café"),
]  # fmt: skip


def rows(table):
    return list(table.itertuples(index=False, name=None))


def workbook(*sheets):
    book, file = Workbook(), io.BytesIO()
    for lines in sheets:
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line)
    book.save(file)
    return file.getvalue()


def test_reading_does_not_silence_the_warnings_of_other_threads(monkeypatch):
    """A fit may be held at any checkpoint, and the filters are those of the whole process."""
    said = []

    def warn():
        said.append("said meanwhile")
        warnings.warn(said[-1], stacklevel=1)

    monkeypatch.setattr("swarm_lab.data.sheets.checkpoint", warn)
    with warnings.catch_warnings(record=True, action="always") as heard:
        read_counts(workbook([["time", "Oak"], ["9:00 XYZ", 1], ["9:01 XYZ", 2]]), 9, "1min")
    assert [str(each.message) for each in heard] == said != []


@pytest.mark.parametrize(
    "source",
    [
        CLEAN,
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode("utf-8-sig"),
        "sep=;\nTIME;Oak;Café\n0;0,0;0,0\n10;1.200,0;\n25;950,0;30,0\n",
        'time,Oak,Café\n0,0,0\n10,"1,200",n/a\n25,950,30\n',
        "Lab 3, bench 2\nDate,2025-06-01\n\n,time,Oak,Café,Seen\n,0,0,0,calm\n,,,,\n,10,1 200\n"
        "# rain\n,25,950,30,3 wasps\n,Total,2150,30\n",
        "time  Oak  Café\n0  0  0\n10  1200  NA\n25  950  30\n",
        "Step,Feeder,Count\n0,Oak,0\n,Café,0\n10,oak,1200\n25,Oak,950\n,Café,30\n",
        workbook(
            [["Read me"]], [["Time", "Oak", "Café"], [0, 0, 0], [10, 1200], [25.0, "950", 30]]
        ),
        pd.DataFrame({"time": [0, 10, 25], "Oak": [0, 1200, 950], "Café": [0, None, 30]}),
    ],
    ids=range(11),
)
def test_every_form_gives_the_same_table(source):
    table = read_counts(source, n=2000)
    assert list(table) == ["run", "time", "site", "bees", "name"] and rows(table) == WANTED


@pytest.mark.parametrize(
    "times",
    [
        ["9:50", "10:10", "10:40"],
        ["11:50 AM", "12:10 PM", "12:40:20 PM"],
        ["12/06/2025 23:50", "13/06/2025 00:10", "13/06/2025 00:40"],
        ["06/12/25 23:50", "06/13/25 00:10", "06/13/25 00:40"],
        ["01/02/2025 09:50", "01/02/2025 10:10", "01/02/2025 10:40"],
        ["01.02.2025 23:50", "02.02.2025 00:10", "02.02.2025 00:40"],
        ["2025-03-30T01:50+01:00", "2025-03-30T03:10+02:00", "2025-03-30T01:40Z"],
        ["0 min", "20 min", "3000 s"],
        [45820.5, 45820.5 + 20 / 1440, 45820.5 + 50 / 1440],
        [time(9, 50), time(10, 10), time(10, 40)],
        [timedelta(minutes=minutes) for minutes in (0, 20, 50)],
        [datetime(2025, 1, 2, 23, 50) + timedelta(minutes=minutes) for minutes in (0, 20, 50)],
    ],
)
def test_real_times_become_steps(times):
    lines = [["time", "Oak", "Café"], *zip(times, (0, 1200, 950), (0, None, 30), strict=True)]
    assert rows(read_counts(workbook(lines), 2000, "2min")) == WANTED


def test_a_unit_in_the_title_and_a_column_of_dates():
    minutes = "Time (min);Oak;Café\n0;0;0\n2,5;1200;\n6,25;950;30\n"
    dated = "date,time,Oak,Café\n2025-06-01,23:50,0,0\n2025-06-02,0:10,1200,\n,0:40,950,30\n"
    assert rows(read_counts(minutes, 2000, "15 s")) == WANTED
    assert rows(read_counts(dated, 2000, timedelta(minutes=2))) == WANTED


def test_a_letter_names_a_site_unless_it_numbers_rows_or_bees():
    compass = read_counts("No.,time,N,S,T\n1,0,0,0,0\n2,5,4,2,1\n3,9,3,3,3", n=20)
    assert compass.name.unique().tolist() == ["passive", "N", "S", "T"]
    assert read_counts("t,N,Oak\n0,20,0\n5,20,4", n=20).name.unique().tolist() == ["passive", "Oak"]


def test_a_runs_table_comes_back_from_a_file(tmp_path):
    table = sc.simulate(sc.Swarm(qualities={"Oak": 3, "Barn": 7}), 20, 2, 1, every=5).table()
    table.to_csv(path := tmp_path / "bees.csv")
    assert rows(read_counts(path)) == rows(table.drop(columns="share"))


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        ("time,A,B\n0,1,2\n5,8,3", {"n": 10}, "Row 3 comes to 11 dancers"),
        ("time,passive,A\n0,9,1\n5,9,2", {"n": 10}, "Row 3 comes to 11 bees"),
        ("time,A,B\n0,0.25,0.5", {"n": 9}, "Row 2.*not shares"),
        ("time,A,B\n0,25%,50%", {"n": 9}, "Row 2.*not shares"),
        ("time,A\n0,1.000\n1,2.000", {"n": 9}, "Row 2.*could be 1 or 1000"),
        ("time,A\n0,-1", {"n": 9}, "Row 2.*negative"),
        ("time,A\n0,1\n1,1\n2,lots", {"n": 9}, "Row 4.*not a number"),
        ("time,A\n0,1\n1,1\n#REF!,1", {"n": 9}, "Row 4.*not a number"),
        ("time,A\n5,1\n\n0,1", {"n": 9}, "Row 4.*backwards from row 2"),
        ("time,A\n5,1\n5,2", {"n": 9}, "Row 3.*that time too"),
        ("time,A\n9:00,1\n9:01,2", {"n": 9, "step": "1h"}, "Row 3.*shorter step"),
        ("date,A\n01/02/2025,1\n01/03/2025,2", {"n": 9, "step": "1d"}, "Row 3.*either way"),
        ("time,A\n0,1", {"n": 9, "step": "2min"}, "steps already"),
        ("time,A\n0,1", {"n": 9, "step": "soon"}, "step must be"),
        ("time,A,a\n0,1,1", {"n": 9}, "two columns"),
        ("time,A\n0,1,5", {"n": 9}, "Row 2.*no title"),
        ('time,A,note\n0,1,"oh\n1,1,\n2,1,\n3,1,\n4,1,\n5,1,', {"n": 9}, "Row 2.*quotation"),
        ("A,B\n0,1", {"n": 9}, "No row has a column called “time”"),
    ],
)
def test_what_is_ambiguous_or_impossible_is_refused_with_its_row(text, given, words):
    with pytest.raises(ValueError, match=words):
        read_counts(text, **given)


def test_two_sheets_of_counts_need_a_choice():
    book = workbook([["time", "A"], [0, 1]], [["time", "A"], [0, 2]])
    with pytest.raises(ValueError, match="both hold data"):
        read_counts(book, 9)
    assert read_counts(book, 9, sheet="Sheet2").bees.tolist() == [7, 2]


def test_files_past_the_limits_are_refused():
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(51_000_000))
    for content, words in [
        (bomb.getvalue(), "unpacks to 51 MB"),
        (b"0" * (MAX_BYTES + 1), "10 MB"),
        (b"0,1\n" * (MAX_ROWS + 1), "200,000 rows"),
        (workbook([["x"] * 101]), "100 columns"),
        (workbook([["x"]])[:-40], "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "not text"),
    ]:
        with pytest.raises(ValueError, match=words):
            read_counts(content)


@seeded(100)
@given(
    st.lists(st.tuples(*[st.none() | st.integers(0, 5000)] * 2), max_size=6),
    st.text('aüé ,;"', max_size=8).map("W{}x".format),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"]),
    st.sampled_from(["{}", "{}.0", " {} ", "{:,}"]),
)
def test_whatever_is_written_is_read_back(later, name, separator, encoding, style):
    counts, name = [(1, 2), *later], " ".join(name.split())
    writer = csv.writer(text := io.StringIO(), delimiter=separator)
    writer.writerow(["time", name, "B"])
    for step, row in enumerate(counts):
        writer.writerow([step, *("" if x is None else style.format(x) for x in row)])
    table = read_counts(text.getvalue().encode(encoding), n=10_000).query("site > 0")
    assert rows(table[["time", "name", "bees"]]) == [
        (step, site, x)
        for step, row in enumerate(counts)
        for site, x in zip((name, "B"), row, strict=True)
        if x is not None
    ]


_HEADERS = st.sampled_from([
    "time,A,passive", "run,date,time,A", "time,site,bees,name", "time (min),,A",
    "game,variant,by,site,quality,best_quality,choice",
])  # fmt: skip
_CELLS = st.text("0123456789:/.-e% h", max_size=8) | st.sampled_from(
    ["0", "1", "2", "9:30", "1/2/2025", "", "A", "²", "1e99", "alone", "person", "stop", '"']
)


@seeded(300)
@given(_HEADERS, st.lists(st.lists(_CELLS, min_size=2, max_size=7), max_size=3), st.booleans())
def test_any_cells_give_a_table_or_a_plain_refusal(header, lines, timed):
    text = "\n".join([header, *map(",".join, lines), ""])
    try:
        game = header.startswith("game")
        table = read_choices(text) if game else read_counts(text, 10**6, "1s" if timed else None)
    except ValueError as refusal:
        assert str(refusal).startswith(
            ("Row ", "There ", "Every ", "From row ", "No row", "A step")
        )
    else:
        assert len(table) and (table.site >= 0).all()
