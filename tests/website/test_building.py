"""The command, with real kernels."""

import json
import os
import signal
import subprocess
import time

import psutil
import pytest

from benchmarks import rig, touring
from swarm_lab.serving.cli import main
from swarm_lab.website import folder
from website.making import code, everything, notebook, words


@pytest.fixture
def build(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*files, status=0):
        assert main(["site", "site", *files]) == status
        return "".join(capsys.readouterr())

    return command


def snapshot(site):
    return {file: file.read_bytes() for file in site.rglob("*") if file.is_file()}


def test_a_teachers_week(build, tmp_path):
    def page(name):
        return (site / f"{name}.html").read_text("utf-8")

    site = tmp_path / "site"
    site.mkdir()
    (site / "syllabus.html").write_text("Hers")
    (tmp_path / "counts.csv").write_text("first count")
    solved = "### BEGIN SOLUTION\nx = len('SECRET'); print('SEC' 'RET')\n### END SOLUTION"
    cells = [code(solved), code("print(open('counts.csv').read(), x)")]
    (tmp_path / "Week 1.ipynb").write_bytes(notebook(words("# One\n[On](index.ipynb)"), *cells))
    broken = code("1 / 0"), code("print('still', 'run')"), code("import os; os._exit(1)")
    (tmp_path / "index.ipynb").write_bytes(notebook(*broken))
    said = build("Week 1.ipynb", "index.ipynb")
    assert "This runs the code in Week 1.ipynb, index.ipynb" in said and "should take" in said
    assert "index.ipynb, cell 1 raised ZeroDivisionError" in said and "cell 3" in said
    assert "still run" in page("index-2") and "first count 6" in page("week-1")
    assert 'rel="next" href="index-2.html"' in page("week-1") and not touring.dead_links(site)
    assert b"SECRET" not in everything(site) and os.fsencode(tmp_path) not in everything(site)

    # New words run nothing, and new data does. What she has changed is hers.
    (tmp_path / "Week 1.ipynb").write_bytes(notebook(words("# Uno"), *cells))
    (site / "notebooks" / "index-2.ipynb").write_text("Changed")
    assert "runs the code" not in build("Week*.ipynb") and "Uno" in page("index")
    assert not (site / "index-2.html").exists()
    assert (site / "notebooks" / "index-2.ipynb").read_text() == "Changed"
    (tmp_path / "counts.csv").write_text("second count")
    assert "runs the code" in build("Week 1.ipynb") and "second count" in page("week-1")
    (site / "week-1.html").write_text("Changed")
    before = snapshot(site)
    assert "week-1.html" in build("Week 1.ipynb", status=1) and snapshot(site) == before
    assert page("syllabus") == "Hers"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.ipynb", b"{", "a.ipynb is not a notebook"),
        ("a.ipynb", notebook().replace(b"{}", b'{"kernelspec": {"language": "R"}}'), "is in R"),
        ("a.docx", b"", "neither a notebook"),
        ("a.md", b"", "empty"),
    ],
)
def test_a_bad_file_is_refused_before_anything_is_written(build, tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    assert said in build(name, status=1) and "was not found" in build("b.ipynb", status=1)
    assert not (tmp_path / "site").exists()


def test_an_index_of_hers_stops_the_whole_course_at_once(build, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "index.html").write_text("Hers")
    assert "index.html" in build(status=1) and len(snapshot(tmp_path)) == 1


def test_a_failure_at_any_write_leaves_a_site_that_works(build, tmp_path, monkeypatch):
    def edition(*names):
        for name in names:
            (tmp_path / name).write_bytes(
                notebook(words(f"# {name} {time.time()}\n$x^{len(names)}$"))
            )
        return names

    def write(*arguments, **options):
        if not next(allowed, False):
            raise OSError("the disk is full")
        real(*arguments, **options)

    real = folder.write_whole
    for count in range(1, 40):
        monkeypatch.setattr(folder, "write_whole", real)
        build(*edition("a.ipynb", "b.ipynb"))
        allowed = iter([True] * count)
        monkeypatch.setattr(folder, "write_whole", write)
        failed = main(["site", "site", *edition("a.ipynb", "c.ipynb", "d.ipynb")])
        new = {"c.html", "d.html"}
        assert all(dead.split(":")[0] in new for dead in touring.dead_links(tmp_path / "site"))
        if not failed:
            break
    assert count > 5 and not failed


def test_a_folder_of_notebooks_is_in_numerical_order(build, tmp_path):
    for name in (names := ["1.ipynb", "10.ipynb", "2.ipynb"]):
        (tmp_path / name).write_bytes(notebook(words("Words")))
    assert "10 before 2" in build(*names) and "10 before 2" not in build(".")
    assert 'rel="next" href="2.html"' in (tmp_path / "site" / "1.html").read_text("utf-8")
    assert "Removed the pages that were not asked for this time: 10.html" in build("?.ipynb")


def test_a_page_is_named_and_described_as_she_would_expect(build, tmp_path):
    (tmp_path / "Séance 1, Größe.ipynb").write_bytes(notebook(words("# A\n## B\n**Your turn**")))
    (tmp_path / "talk.md").write_text("## Next\nSee [the lesson](a.ipynb).")
    assert "this link is shown as its words" in build("Séance 1, Größe.ipynb", "talk.md")
    front = (tmp_path / "site" / "index.html").read_text("utf-8")
    assert 'href="seance-1-grosse.html"' in front and "Your turn" not in front


def test_a_record_cannot_have_a_file_outside_the_folder_removed(build, tmp_path):
    (tmp_path / "a.ipynb").write_bytes(content := notebook(words("# A")))
    (tmp_path / "site").mkdir()
    record = {"files": {"../a.ipynb": [folder.digest(content)]}, "runs": {}}
    (tmp_path / "site" / folder.RECORD).write_text(json.dumps(record))
    build("a.ipynb")
    assert (tmp_path / "a.ipynb").exists()


@pytest.mark.thorough
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_leaves_the_old_site_and_no_kernel(build, tmp_path, how):
    (tmp_path / "a.ipynb").write_bytes(notebook(words("# Old")))
    build("a.ipynb")
    before = snapshot(tmp_path / "site")
    slow = code("import time; open('begun', 'w'); time.sleep(600)")
    (tmp_path / "a.ipynb").write_bytes(notebook(words("# New"), slow))
    with subprocess.Popen([rig.COMMAND, "site", "site", "a.ipynb"], stderr=subprocess.PIPE) as run:
        while not (tmp_path / "begun").exists() and run.poll() is None:
            time.sleep(0.1)
        kernels = psutil.Process(run.pid).children()
        run.send_signal(how)
        assert b"Traceback" not in run.communicate(timeout=30)[1]
    assert kernels and snapshot(tmp_path / "site") == before
    assert all(k.status() == "zombie" for k in psutil.wait_procs(kernels, timeout=10)[1])
