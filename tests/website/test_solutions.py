"""However a teacher has marked a solution, it is run, and neither shown nor handed out."""

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lessons.course import NUMBERS, read
from swarm_lab.website.lesson import plans
from swarm_lab.website.notebooks import read_notebook
from website.making import code, notebook, rendered, words

GRADED = {"nbgrader": {"solution": True, "grade_id": "q"}}
MARKED = {
    "nbgrader": [code("def f():\n    ### BEGIN SOLUTION\n    return SECRET\n    ### END SOLUTION")],
    "hidden tests": [code("### BEGIN HIDDEN TESTS\nassert SECRET\n### END HIDDEN TESTS")],
    "never closed": [code("# begin solution\nSECRET"), words("SECRET")],
    "Otter's line": [code("x = SECRET # SOLUTION")],
    "Otter's cells": [words("# BEGIN SOLUTION"), code("SECRET"), words("# END SOLUTION")],
    "filled in": [code("# YOUR CODE HERE\nx = SECRET", **GRADED)],
    "written in": [words("SECRET", **GRADED)],
    "mark scheme": [words("Why?\n=== BEGIN MARK SCHEME ===\nSECRET\n=== END MARK SCHEME ===")],
    "in comments": [words("Why?\n<!-- BEGIN SOLUTION -->\nSECRET\n<!-- END SOLUTION -->")],
    "tag": [code("SECRET", tags=["solution"]), words("SECRET", tags=["remove_cell"])],
    "label": [words("**Marking notes:** SECRET"), code("# Solution\nSECRET")],
    "section": [words("### Solution"), code("SECRET"), words("#### More\nSECRET"), words("## On")],
    "alert": [words('<div class="alert alert-success"><b>Solution:</b> SECRET</div>')],
    "the rest of a cell": [code("x = 1\n# SOLUTION:\nSECRET"), words("Why?\n\n**Answer:** SECRET")],
    "a label alone": [words("**Model solution:**"), code("SECRET")],
    "under a heading": [words("## Exercise\n**Marking note:** SECRET\n\nSECRET")],
    "folded": [words("<details><summary>Show the solution</summary>\n\nSECRET\n\n</details>")],
    "a reference": [words("[//]: # (SECRET)")],
    "comment": [words("Why? <!-- SECRET\n\nSECRET -->")],
    "block": [words("Why?\n::: {.solution}\nSECRET\n:::\n\n```{solution} a\nSECRET\n```")],
    "element": [words('Why?\n<div style="display: none">\n\nSECRET\n\n</div>')],
    "ruled off": [code(f"# {rule} SOLUTION {rule}\nSECRET") for rule in ("####", "---", "=====")],
    "her own marks": [code("# SOLUTION START\nSECRET"), code("SECRET\n# End of solution")],
    "numbered": [code("# Exercise 1 - solution\nSECRET"), words("## Task 3 (solution)\nSECRET")],
    "Colab": [code("#@title Solution\nSECRET")],
    "loaded": [code("# %load solutions/ex1.py\nSECRET")],
    "the Exercise extension": [
        code("SECRET", solution2="hidden"),
        words("SECRET", solution="shown"),
    ],
    "within a line": [words("What is 2 + 2? **Answer:** SECRET")],
    "no blank": [words("**Answer:** Type II, SECRET"), words("Answer: your SECRET wins here")],
    "not in English": [words("**Corrigé\xa0:** SECRET"), code("# Lösung\nSECRET")],
}


@pytest.mark.parametrize("cells", MARKED.values(), ids=MARKED)
def test_a_marked_solution_is_run_and_withheld(tmp_path, cells):
    cells = [words("Before."), *cells]
    found = read_notebook(notebook(*cells), "mine.ipynb")
    body, download = rendered(tmp_path, *cells)[0], found.download().decode()
    assert "SECRET" not in body + download and "Before." in body and "Before." in download
    nbformat.validate(nbformat.reads(download, 4))
    for cell, plan in zip(cells, plans(found), strict=True):
        if cell["cell_type"] == "code":
            assert plan.secret and plan.code == cell["source"]


@pytest.mark.parametrize(
    "text",
    [
        "## Solution of the equation\nKEPT",
        "Solutions to this equation are KEPT.",
        '<div class="alert note">\n\nKEPT\n\n</div>',
        "`<!-- KEPT -->`",
        "Find the\nsolution. KEPT",
        "<details><summary>Hint</summary>\n\nKEPT\n\n</details>",
        "KEPT\n\n**Answer:** …",
        "**Answer:** *(write here)*\n\nKEPT",
        "Answer: type your answer here.\n\nKEPT",
        "The **solution** is KEPT.",
        "SOLUTION START\nSECRET\nSOLUTION END\nKEPT",
    ],
)
def test_what_only_looks_like_one_is_kept(tmp_path, text):
    assert "KEPT" in rendered(tmp_path, words(text))[0]


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (words("1. Why?\n   - Answer: so\n2. How?"), "'- Answer: so' and 1 more line"),
        (words("<details><summary>Show answer</summary>4</details>"), "this is published"),
        (code("my_solution = 4"), "published, though it says 'solution'"),
        (code("x = 4  # the answer"), "this is published"),
        (code("# Your answer here\nresolution = 4"), ""),
        (words("Why?", solution2="hidden", solution2_first=True), ""),
    ],
)
def test_she_is_told_what_went_and_what_may_be_a_solution_and_stayed(tmp_path, cell, said):
    remarks = " ".join(rendered(tmp_path, cell)[1])
    assert said in remarks and bool(remarks) == bool(said)


@pytest.mark.parametrize("number", NUMBERS)
def test_both_copies_of_a_lesson_give_the_students_and_run_the_teachers(number):
    copies = [read(number, solutions) for solutions in (False, True)]
    for copy in copies:
        found = read_notebook(nbformat.writes(copy).encode(), "lesson.ipynb")
        assert nbformat.reads(found.download().decode(), 4) == copies[0] and not found.remarks
        for cell, teachers in zip(found.cells, copies[1].cells, strict=True):
            solved = "BEGIN SOLUTION" in teachers.source
            assert not solved or (cell.secret and cell.code == teachers.source)


_LINES = st.lists(st.sampled_from(["x = 1", "", "# END", "<!--", "-->", "```", "## Part", ":::"]))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(_LINES, _LINES, _LINES, st.sampled_from([code, words]), st.sampled_from(["\n", "\r\n"]))
def test_nothing_around_the_marks_undoes_them(before, within, after, cell, end):
    lines = [*before, "### BEGIN SOLUTION", *within, "SECRET", "### END SOLUTION", *after]
    assert b"SECRET" not in read_notebook(notebook(cell(end.join(lines))), "a").download()


_JSON = st.recursive(
    st.none() | st.integers() | st.text(max_size=3) | st.sampled_from(["code", "markdown"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["tags", "nbgrader", "swarm_lab", "sliders"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(["cell_type", "source", "metadata", "attachments"]), _JSON)
def test_a_damaged_cell_is_read_or_refused_by_name(key, value):
    try:
        found = read_notebook(notebook(words("Hello") | {key: value}), "mine.ipynb")
    except ValueError as error:
        assert "mine.ipynb" in str(error)
    else:
        assert len(plans(found)) == 1 and found.download()
