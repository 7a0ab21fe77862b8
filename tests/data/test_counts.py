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

import swarm_core as sc
from data.files import rows, workbook
from lab.strategies import seeded
from swarm_lab import read_choices, read_counts
from swarm_lab.data.sheets import MAX_BYTES, MAX_ROWS

CLEAN = "time,Oak,Café\n0,0,0\n10,1200,\n25,950,30\n"
WANTED = [
    (0, 0, 0, 2000, "passive"), (0, 0, 1, 0, "Oak"), (0, 0, 2, 0, "Café"), (0, 10, 1, 1200, "Oak"),
    (0, 25, 0, 1020, "passive"), (0, 25, 1, 950, "Oak"), (0, 25, 2, 30, "Café"),
]  # fmt: skip


def test_reading_does_not_silence_the_warnings_of_other_threads(monkeypatch):
    """A fit may be held at any checkpoint, and the filters are those of the whole process."""
    said = []

    def warn():
        said.append("said meanwhile")
        warnings.warn(said[-1], stacklevel=1)

    monkeypatch.setattr("swarm_lab.data.workbooks.checkpoint", warn)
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
        ["2025-03-30 09:50 GMT+2", "2025-03-30 08:10 GMT", "2025-03-30 05:40 UTC-3"],
        ["00:30.0", "20:30.0", "50:30,0"],
        ["0 min", "20 min", "3000 s"],
        [45820.5, 45820.5 + 20 / 1440, 45820.5 + 50 / 1440],
        [time(9, 50), time(10, 10), time(10, 40)],
        [timedelta(minutes=minutes) for minutes in (0, 20, 50)],
        [datetime(2025, 1, 2, 23, 50) + timedelta(minutes=minutes) for minutes in (0, 20, 50)],
    ],
)
def test_real_times_become_steps_or_minutes(times):
    lines = [["time", "Oak", "Café"], *zip(times, (0, 1200, 950), (0, None, 30), strict=True)]
    assert rows(read_counts(workbook(lines), 2000, "2min")) == WANTED
    table = read_counts(workbook(lines))
    assert table.attrs["unit"] == "minutes" and table.time.dtype == float
    assert table.time.unique() == pytest.approx([0, 20, 50], abs=0.4)


def test_a_unit_in_the_title_and_a_column_of_dates():
    minutes = "Time (min);Oak;Café\n0;0;0\n2,5;1200;\n6,25;950;30\n"
    dated = "date,time,Oak,Café\n2025-06-01,23:50,0,0\n2025-06-02,0:10,1200,\n,0:40,950,30\n"
    assert rows(read_counts(minutes, 2000, "15 s")) == WANTED
    assert rows(read_counts(dated, 2000, timedelta(minutes=2))) == WANTED


@pytest.mark.parametrize(
    ("title", "cells", "times", "unit"),
    [
        ("time", "3 10 20", [3, 10, 20], None),
        ("time", "0 0.5 2", [0, 0.5, 2], "time units"),
        ("time (s)", "30 60 90", [30, 60, 90], "seconds"),
        ("Minutes since start", "0 2.5 5", [0, 2.5, 5], "minutes"),
        ("Hours after release", "1 2 4", [1, 2, 4], "hours"),
        ("time (mm:ss)", "0:00 59:30 1:00:00", [0, 59.5, 60], "minutes"),
        ("time (mm:ss)", "0:00:00 0:10:00 0:20:00", [0, 10, 20], "minutes"),
        ("time (hh:mm:ss)", "9:00 9:30 10:00:00", [0, 30, 60], "minutes"),
        ("date", "45820 45821 45823", [0, 1440, 4320], "minutes"),
        ("time", "45820 45820.5 45821", [0, 720, 1440], "minutes"),
        ("date,time", "45820,23:50 45821,0:10 45821,0:40", [0, 20, 50], "minutes"),
    ],
)
def test_without_a_step_times_keep_their_unit(title, cells, times, unit):
    table = read_counts("\n".join([f"{title},Oak", *(f"{cell},1" for cell in cells.split())]))
    assert table.time.tolist() == times and table.attrs.get("unit") == unit
    assert table.time.dtype == (float if unit else "int64") and set(table.site) == {1}


@pytest.mark.filterwarnings("ignore:.*minutes and seconds")
@pytest.mark.parametrize(
    ("style", "cells", "minutes"),
    [
        (None, [time(0), time(10, 30), timedelta(hours=30)], [0, 10.5, 30]),
        (None, [time(0), time(0, 30), time(1)], [0, 0.5, 1]),
        ("h:mm", [time(0), time(0, 15), time(0, 30)], [0, 0.25, 0.5]),
        ("mm:ss", [time(0), time(0, 30), time(1)], [0, 30, 60]),
    ],
)
def test_a_stopwatch_in_a_workbook_is_read_as_it_was_typed(style, cells, minutes):
    book = workbook([["time (mm:ss)", "Oak"], *([cell, 1] for cell in cells)], style=style)
    assert read_counts(book).time.tolist() == minutes


def test_a_strict_workbook_is_read():
    usual = zipfile.ZipFile(io.BytesIO(workbook(csv.reader(CLEAN.splitlines()))))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as strict:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in "spreadsheetml", "officeDocument":
                old = f"schemas.openxmlformats.org/{part}/2006"
                text = text.replace(old, f"purl.oclc.org/ooxml/{part}")
            strict.writestr(name, text)
    assert rows(read_counts(file.getvalue(), 2000)) == WANTED


def test_a_letter_names_a_site_unless_it_numbers_rows_or_bees():
    with pytest.warns(UserWarning, match="“N” was taken for a site"):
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


def test_what_no_fit_could_take_is_refused_before_its_counts_are_read():
    def sheet(sites, times):
        lines = (f"{step}{',-1' * sites}" for step in range(times))
        return "\n".join(["time," + ",".join(f"S{site}" for site in range(sites)), *lines])

    with pytest.raises(ValueError, match="is 5,883, and the limit is 5,882"):
        read_counts(sheet(50, 5883))
    with pytest.raises(ValueError, match="1 to 50 sites, not of 51"):
        read_counts(sheet(51, 2))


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
    table = read_counts(text.getvalue().encode(encoding), n=10_000, empty="missed").query(
        "site > 0"
    )
    assert rows(table[["time", "name", "bees"]]) == [
        (step, site, x)
        for step, row in enumerate(counts)
        for site, x in zip((name, "B"), row, strict=True)
        if x is not None
    ]


_HEADERS = st.sampled_from([
    "time,A,passive", "run,date,time,A", "time,site,bees,name", "time (min),,A",
    "treatment,time (mm:ss),N,Home,A", "When,A,B", ",RunId,iteration,Step,A,AgentID",
    "[run number],x,[step],A", "time,ant,feeder",
    "game,variant,by,site,quality,best_quality,choice",
])  # fmt: skip
_CELLS = st.text("0123456789:/.-e% h", max_size=8) | st.sampled_from(
    ["0", "1", "2", "9:30", "1/2/2025", "", "A", "²", "1e99", "alone", "person", "stop", '"']
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@seeded(300)
@given(_HEADERS, st.lists(st.lists(_CELLS, min_size=2, max_size=7), max_size=3), st.booleans())
def test_any_cells_give_a_table_or_a_plain_refusal(header, lines, timed):
    text = "\n".join([header, *map(",".join, lines), ""])
    try:
        game = header.startswith("game")
        table = read_choices(text) if game else read_counts(text, *((10**6, "1s") if timed else ()))
    except ValueError as refusal:
        assert str(refusal).startswith(
            (
                "Row ",
                "There ",
                "Every ",
                "From row ",
                "No row",
                "A step",
                "No count",
                "This is",
                "Each ",
            )
        )
    else:
        assert len(table) and (table.site >= 0).all()
