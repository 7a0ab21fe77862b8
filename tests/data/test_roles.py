"""How a table of counts is understood, what is said about it, and how it is corrected."""

import csv
import io
import pickle
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarm_core as sc
from data.files import rows, workbook
from lab.strategies import seeded
from swarm_lab import read_counts
from swarm_lab.data.counts import Column, understand
from swarm_lab.data.sheets import sheets_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
INPUTS = Path(__file__).with_name("inputs")


def reading(source, **told):
    return understand(sheets_of(source), **told)


def roles(found):
    return " ".join(column.role for column in found.columns)


def at(table, name):
    return table.bees[table.name == name].tolist()


@pytest.mark.parametrize(
    ("file", "meant", "runs", "first_site", "doubt"),
    [
        ("undecided", "time passive site site", [0], [0, 64, 64], ""),
        ("options-from-zero", "time passive site site", [0], [4, 3, 2], "“0” was taken"),
        ("clock-tower", "time site site site site", [0], [0, 20, 14], "“wind” was taken"),
        ("stopwatch", "time site site", [0], [0, 5, 4], ""),
        ("behaviorspace", "run skip time site site", [1], [0, 64, 64], ""),
        ("mesa-batch", "skip run skip time site site", [0, 1], [0, 1, 2], ""),
        ("mesa-model", "time site site", [0], [0, 1, 2], "“Column 1” was taken for the time"),
    ],
)
def test_files_are_read_as_they_come(file, meant, runs, first_site, doubt):
    found = reading(INPUTS / f"{file}.csv")
    assert roles(found) == meant and found.counts.run.unique().tolist() == runs
    assert found.counts.query("site == 1").bees.tolist()[:3] == first_site
    assert len(found.doubts) == bool(doubt) and doubt in "".join(found.doubts)


def test_excels_stopwatch_is_not_sixty_times_too_slow():
    table = read_counts(INPUTS / "stopwatch.csv", step="1min")
    assert table.time.unique().tolist() == [0, 10, 20, 30] and "unit" not in table.attrs


@pytest.mark.parametrize(
    ("text", "meant", "doubt"),
    [
        ("time,Time Out,First,Second 0,0,0,0 5,3,1,2", "time site site site", ""),
        ("date,First,Second 2025-06-01,0,0 2025-06-02,1,1 2025-06-03,2,5", "time site site", ""),
        ("Start_time,time,A 9:00,0,0 9:00,5,1", "skip time site", ""),
        ("step,time,A 0,9:00,0 1,9:05,1", "time skip site", ""),
        ("time,A,temp,notes,total 0,0,21,calm,0", "time site skip skip skip", "“temp” was left"),
        ("time,Home,A,B 0,50.0,0,0 5,42,6,2", "time passive site site", "“Home” was taken for the"),
        ("time,Home,A,B 0,0,0,0 5,9,6,2", "time site site site", "“Home” was taken for a site"),
        ("Lab,3 Date,2025-06-01 Wann,A,B -,-,- 0,0,0 5,3,1 9,2,2", "time site site", "“Wann”"),
        ("RUN_ID,ITERATION,STEP,A 0,0,0,0 0,0,1,2", "run skip time site", ""),
        ("A,Wann 3,9:00 1,9:05", "site time", "“Wann” was taken for the time"),
        ("time,side,n 0,L,0 0,R,1 5,L,3 5,R,2", "time site count", "“n” was taken for the counts"),
        ("run,time,A,mood 1,0,0,calm 1,5,1,wild 2,0,0,calm 2,5,2,calm", "run time site skip", ""),
        ("time,site,count 0,A,0 0,B,1 5,A,3 5,Bb,2 9,A,4 9,B,1", "time site count", "“Bb” was"),
        ("time,site,count 0,0,5 0,1,1", "time site count", "“0” was taken"),
    ],
)
def test_a_guess_is_said_aloud(text, meant, doubt):
    found = reading(text.replace(" ", "\n").replace("\nOut", " Out"))
    assert roles(found) == meant and not found.fault
    assert len(found.doubts) == bool(doubt) and doubt in "".join(found.doubts)


def test_she_corrects_a_role_and_is_warned_no_more():
    with pytest.warns(UserWarning, match="“wind”.*columns=") as heard:
        assert read_counts(INPUTS / "clock-tower.csv").attrs["remarks"]
    assert len(heard) == 1 and heard[0].filename == __file__
    table = read_counts(INPUTS / "clock-tower.csv", columns={"WIND": "skip"})
    assert table.name.unique().tolist() == ["Oak", "Barn", "Clock tower"]
    table = read_counts(INPUTS / "options-from-zero.csv", columns={"0": "site"})
    assert rows(table[["site", "bees"]])[:3] == [(1, 4), (2, 4), (3, 2)]
    long = {"Wann": "time", "Wo": "site", "Wie viele": "count"}
    assert at(read_counts("Wie viele,Wo,Wann\n3,A,0\n2,A,5", columns=long), "A") == [3, 2]


def test_a_table_that_is_refused_is_still_shown():
    text = "Oak,Wann,oak,\n5,0,1,7\n3,10,2,8\n"
    found = pickle.loads(pickle.dumps(reading(text)))
    assert found.counts is None and "which column is the time" in found.fault and found.rows == 2
    assert found.columns[2] == Column("oak (column 3)", "site", ("1", "2"))
    told = {"Wann": "time", "oak (column 3)": "skip", "Column 4": "site"}
    assert at(read_counts(text, columns=told), "Column 4") == [7, 8]


@pytest.mark.parametrize(
    ("told", "words"),
    [
        ({"columns": {"C": "site"}}, "columns must be one of 'time', 'A', 'B', not 'C'"),
        ({"columns": {"A": "nest"}}, r"columns\['A'\] must be one of 'time', .* not 'nest'"),
        ({"columns": {"A": "passive", "B": "passive"}}, "no column for a site"),
        ({"columns": {"A": "time", "time": "time"}}, "two columns with the role “time”"),
        ({"columns": {"A": "name"}}, "no use for “A” as “name”"),
        ({"columns": {"A": "n"}}, "Row 3.*1 animals in an earlier row"),
        ({"empty": "0"}, "empty must be one of 'missed', 'zero', not '0'"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused(told, words):
    with pytest.raises(ValueError, match=words):
        read_counts("time,A,B\n0,1,2\n5,3,4", **told)


@pytest.mark.parametrize(
    "text",
    [
        "time,ant,feeder\n9:00,1,A\n9:01,2,B\n9:01,3,A",
        "time,bee,site\n1,7,1\n2,8,2\n4,7,1",
        "time,id,choice\n1,1,left\n2,2,right\n4,3,left",
        ",RunId,iteration,Step,AgentID,site\n0,0,0,0,1,2\n1,0,0,0,2,1\n2,0,0,1,1,1",
    ],
)
def test_a_log_of_visits_is_refused_as_one(text):
    with pytest.raises(ValueError, match="one row for each visit"):
        read_counts(text)


def test_the_settings_of_a_simulation_make_treatments_if_they_vary():
    netlogo = "[run number],quorum,rule,[step],oak,mean energy\n" + "".join(
        f"{run},{quorum},on,{step},{run * step},0.5\n"
        for step in (0, 2)
        for run, quorum in ((2, 9), (1, 5))
    )
    with pytest.warns(UserWarning, match="“mean energy” was left out"):
        assert rows(read_counts(netlogo)[["run", "time", "bees", "treatment"]]) == [
            (1, 0, 0, "quorum 5"), (1, 2, 2, "quorum 5"),
            (2, 0, 0, "quorum 9"), (2, 2, 4, "quorum 9"),
        ]  # fmt: skip
    mesa = ",RunId,iteration,Step,n,lam,seed,Oak,AgentID,site\n" + "".join(
        f"{4 * run + 2 * step + agent},{run},0,{step},2,{lam},{run},{step},{agent},{agent}\n"
        for run, lam in enumerate((0.1, 0.5))
        for step in (0, 1)
        for agent in (1, 2)
    )
    table = read_counts(mesa)
    assert at(table, "Oak") == [0, 1, 0, 1] and at(table, "passive") == [2, 1, 2, 1]
    assert table.treatment.unique().tolist() == ["lam 0.1", "lam 0.5"]
    assert "only one step" in reading(",RunId,iteration,Step,Oak\n0,0,0,9,4\n1,1,1,9,5").fault


def test_the_index_of_mesas_own_table_is_its_time():
    with pytest.warns(UserWarning, match="taken for the time"):
        table = read_counts(pd.DataFrame({"Oak": [1, 4, 9], "Barn": [0, 2, 1]}))
    assert rows(table.query("site == 1")[["time", "bees"]]) == [(0, 1), (1, 4), (2, 9)]


@pytest.mark.parametrize(
    ("header", "labels", "runs"),
    [
        ("condition", ["wet", "dry"], ["dry", "wet"]),
        ("treatment,group", ["wet,1", "dry,2"], [1, 2]),
        ("treatment,group", ["wet,1", "dry,1"], ["dry 1", "wet 1"]),
    ],
)
def test_treatments_are_never_pooled(header, labels, runs):
    lines = (f"{label},{time},1" for label in labels for time in (0, 5))
    table = read_counts("\n".join([f"{header},time,Oak", *lines]))
    assert list(table) == ["run", "time", "site", "bees", "name", "treatment"]
    assert table.run.unique().tolist() == runs and set(table.treatment) == {"wet", "dry"}


def test_passive_bees_are_worked_out_only_from_a_size_that_holds():
    sized = reading("run,time,N,A\n1,0,10,0\n1,5,,11\n2,0,20,3\n2,5,20,4")
    assert at(sized.counts, "passive") == [10, 17, 16] and not at(sized.counted, "passive")
    assert sized.doubts[0].startswith("Row 3 comes to 11 dancers")
    steady, miscounted = (reading(f"time,passive,A\n0,9,1\n5,{x},2\n9,5,5\n12,,4") for x in (8, 7))
    assert at(steady.counts, "passive") == [9, 8, 5, 6] and not steady.doubts
    assert at(miscounted.counts, "passive") == [9, 7, 5]
    assert miscounted.doubts[0].startswith("Row 3 comes to 9 bees")


def test_empty_cells_that_look_like_zeros_are_asked_about():
    file = INPUTS / "blanks.csv"
    asked = reading(file)
    assert asked.asks_empty and asked.has_empty and "mean 0" in asked.fault
    assert "=" not in asked.fault
    with pytest.raises(ValueError, match='empty="zero"'):
        read_counts(file)
    assert at(read_counts(file, empty="zero"), "Oak") == [0, 1, 0, 1, 0, 1, 0]
    assert at(read_counts(file, empty="missed"), "Oak") == [1, 1, 1]
    with pytest.warns(UserWarning, match="mean 0"):
        assert at(read_counts(file, n=20), "Oak") == [1, 1, 1]
    assert at(read_counts("time,A,B\n0,30,9\n1,,8\n2,31,7"), "A") == [30, 31]
    assert at(read_counts("time,A,B\n0,,NA\n1,1,8", empty="zero"), "B") == [8]


def test_a_workbooks_other_sheets_and_hidden_columns_are_remarked_on():
    lines = [["time", "Oak", "old"], [0, 1, 2]]
    book = workbook([["Read me"]], lines, lines, hidden="C")
    found = reading(book)
    assert (found.sheets, found.sheet) == (("Sheet2", "Sheet3"), "Sheet2")
    assert roles(found) == "time site skip" and "hidden" in found.doubts[0]
    assert "Only “Sheet2” was read" in found.remarks[0]
    assert at(read_counts(book, sheet="Sheet3", columns={"old": "site"}), "old") == [2]


def test_our_own_tables_raise_no_doubt():
    table = sc.simulate(sc.Swarm(), 4, 2, 1).table().assign(setting_lam=0.5)
    assert read_counts(table).bees.tolist() == table.bees.tolist()


@seeded(40)
@given(
    st.permutations(["Treatment", "Group", "Time", "Oak", "Clock tower", "Notes"]),
    st.lists(st.tuples(st.integers(0, 90), st.integers(0, 90)), min_size=12, max_size=12),
    st.booleans(),
)
def test_a_labs_sheet_is_read_back_and_its_roles_can_be_given_back(titles, counts, as_workbook):
    keys = [(kind, group, x) for kind in ("dry", "wet") for group in (1, 2) for x in (0, 5, 15)]
    lines, wanted = [titles], set()
    for (kind, group, minute), (oak, tower) in zip(keys, counts, strict=True):
        cells = {"Treatment": "" if minute else kind, "Group": group, "Notes": "", "Oak": oak}
        cells |= {"Time": f"{8 + group}:{minute + 10}", "Clock tower": tower}
        lines.append([cells[title] for title in titles])
        wanted |= {(f"{kind} {group}", minute, x, cells[x], kind) for x in ("Oak", "Clock tower")}
    csv.writer(text := io.StringIO()).writerows(lines)
    source = workbook(lines) if as_workbook else text.getvalue()
    found = reading(source)
    assert set(rows(found.counts[["run", "time", "name", "bees", "treatment"]])) == wanted
    told = {column.title: column.role for column in found.columns}
    pd.testing.assert_frame_equal(read_counts(source, columns=told), found.counts)


def test_a_twelve_hour_clock_is_named():
    with pytest.raises(ValueError, match=r"Row 3.*Write 13:00 for 1 pm"):
        read_counts("time,A\n12:58,3\n1:00,4\n")
