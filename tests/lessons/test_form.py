"""What every lesson must have, whatever it teaches."""

import io
import re

import nbformat
import pandas as pd
import pytest

from lessons.course import FOLDER, NUMBERS, markdown, minutes, name, read
from swarm_lab import read_counts
from swarm_lab.course.building import GUESS, SHEET, UNEXPLAINED, course_files, notebook
from swarm_lab.serving.cli import main
from swarm_lab.text.latex import FORMULAS, with_formulas

each_lesson = pytest.mark.parametrize("number", NUMBERS)


def test_a_clone_holds_the_students_copy():
    files = (p for p in FOLDER.iterdir() if p.suffix in (".ipynb", ".md") or p.name == SHEET)
    kept = {p.name: p.read_text("utf-8") for p in files}
    made = {name: content.decode() for name, content in course_files().items()}
    stale = [name for name in kept | made if kept.get(name) != made.get(name)]
    assert not stale, "edit app/swarm_lab/course/, then run `python -m swarm_lab.course notebooks`"


def test_the_command_writes_either_copy_and_does_not_mix_them(tmp_path, capsys):
    for folder, flags in (("student", []), ("teacher", ["--solutions"])):
        assert main(["lessons", str(tmp_path / folder), *flags]) == 0
        texts = [path.read_text("utf-8") for path in (tmp_path / folder).glob("*.ipynb")]
        assert ["BEGIN SOLUTION" in text for text in texts] == [bool(flags)] * len(NUMBERS)
    main(["lessons", str(tmp_path / "student"), "--solutions"])
    assert "a folder of their own" in capsys.readouterr().out
    assert "BEGIN SOLUTION" not in (tmp_path / "student" / name(1)).read_text("utf-8")


@each_lesson
def test_it_is_valid_and_fits_a_class(number):
    for solutions in (False, True):
        nbformat.validate(read(number, solutions))
    assert 20 <= minutes(number) <= 50


@each_lesson
def test_it_asks_before_it_tells(number):
    cells = read(number).cells
    assert re.match(rf"# Lesson {number}: .*\n\n\*\*.*\?\*\*\n", cells[0].source)
    assert "swarm_lab.extension()" in cells[1].source
    assert "## What to remember" in cells[-1].source
    story = ""
    for cell in cells:
        if cell.source.split("\n")[-1].startswith("**Predict.**"):
            story += "?"
        elif cell.source == GUESS:
            story += "_"
        elif cell.source.startswith("<details>") and "Hint" not in cell.source:
            story += "!"
    assert re.fullmatch(r"(\?_!){4,}", story), "each question has a box and then a folded answer"
    assert story.count("?") == markdown(read(number)).count("**Predict.**")


@each_lesson
def test_the_students_copy_lacks_only_the_solutions(number):
    roles = []
    for hers, teachers in zip(read(number).cells, read(number, True).cells, strict=True):
        marks = teachers.metadata.get("nbgrader", {})
        assert hers.metadata == teachers.metadata
        roles += [marks["grade_id"].split("-")[0]] if marks else []
        if not marks.get("solution"):
            assert hers.source == teachers.source
        elif hers.cell_type == "markdown":
            assert hers.source == UNEXPLAINED != teachers.source
        else:
            given = re.sub(r"(?s)### BEGIN SOLUTION.*?### END SOLUTION", "", teachers.source)
            blanks = r"\.\.\.  # YOUR CODE HERE|# YOUR CODE HERE|\w+ = \.\.\."
            assert re.sub(blanks, "", hers.source).split() == given.split()
    assert roles[-9:] == ["answer", "check", "explain"] * 3


@each_lesson
def test_its_prose_has_no_letter_that_a_pdf_would_drop(number):
    for cell in read(number, solutions=True).cells:
        prose = re.sub(r"!\[.*?\]", "", cell.source) * (cell.cell_type == "markdown")
        assert not re.search("[\u0370-\u03ff\u2070-\u209f]", prose), prose
        assert set(re.findall("[\u0370-\u03ff]", cell.source)) <= set(FORMULAS)


def test_only_prose_gets_formulas():
    kept = "`λ` ![μ](a.png) $σ$\n```\nλ\n```\n"
    assert with_formulas(kept + "λμ = 1") == kept + r"$\lambda\mu$ = 1"


@each_lesson
def test_it_needs_nothing_but_the_course(number):
    cells = read(number).cells
    assert not re.search(
        r"(?m)^(![^[]|%)|https?://|random\.seed", "\n".join(c.source for c in cells)
    )
    for cell in cells:
        for link in re.findall(r"\]\((.*?)\)", cell.source * (cell.cell_type == "markdown")):
            picture = link.removeprefix("attachment:")
            assert picture in cell.get("attachments", {}) or (FOLDER / link).is_file()
    assert number == NUMBERS[-1] or f"]({name(number + 1)})" in cells[-1].source


@pytest.mark.parametrize(
    "source",
    ["::: anwser\nNo.\n:::", "```python\n### BEGIN SOLUTION\nx = 1\n### END SOLUTION\n```"],
)
def test_a_slip_in_the_source_is_refused(source):
    with pytest.raises(ValueError, match=r"unknown|no check follows"):
        notebook(source, solutions=False)


def test_the_blank_sheet_is_read_however_much_of_it_is_filled():
    blank = course_files()[SHEET]
    with pytest.raises(ValueError, match="no counts yet"):
        read_counts(blank)
    sheet = pd.read_csv(io.BytesIO(blank))
    assert sheet.groupby("run").size().tolist() == [20, 20, 20]
    sheet.loc[:24, "Feeder A"], sheet.loc[:24, "Feeder B"] = range(25), range(0, 50, 2)
    counts = read_counts(sheet.to_csv(index=False))
    assert counts.groupby("run").size().tolist() == [40, 10] and counts.attrs["unit"] == "minutes"
    assert "Runs with no counts were left out: 3." in counts.attrs["remarks"]
    assert counts.groupby("name").bees.sum().to_dict() == {"Feeder A": 300, "Feeder B": 600}
