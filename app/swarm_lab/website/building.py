"""`swarm-lab site`: which pages there are, and writing them."""

import glob
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..course.building import course_files
from ..state.tabs import LISTED
from ..talk.script import BUILT_IN, read_script
from . import lesson
from .folder import Folder
from .notebooks import MOST_BYTES, read_notebook
from .outputs import bring_up_to_date
from .pages import Page, Site, linked_tab, tab_page
from .running import KERNEL, Plan

MOST_FILES = 100


def write_site(path: Path, files: Sequence[Path] = (), dashboard: bool = False) -> None:
    folder, pages = Folder(path), _pages(files, dashboard)
    downloads = [page.download for page in pages if page.notebook]
    folder.check(["index.html", *(page.address for page in pages), *downloads])
    try:
        bring_up_to_date(pages, folder)
    except KeyboardInterrupt:
        print("Stopped. No page was changed, and the same command will go on from here.")
        raise
    folder.write(Site(pages, folder).files())
    if gone := [name for name in folder.tidy() if name.endswith(".html")]:
        print(f"Removed the pages that were not asked for this time: {', '.join(gone)}.")
    if (names := [file.name for file in files]) == sorted(names) != sorted(names, key=_numerically):
        print("The pages are in the order given, with 10 before 2. Name their folder to mend that.")
    for page in pages:
        for problem in page.problems:
            print(f"{page.name}, {problem[0].lower()}{problem[1:]}")
    size = sum((path / name).stat().st_size for name in folder.used)
    but = ", but some code raised an error" * any(page.errors for page in pages)
    print(f"Wrote {path}, {size / 1e6:.1f} MB{but}. Open its index.html, or post the folder.")


def _numerically(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name)


def _listed(files: Sequence[Path]) -> Iterator[Path]:
    """A folder stands for its notebooks. Windows leaves a * for us to fill in."""
    for given in (file.expanduser() for file in files):
        pattern = f"{glob.escape(str(given))}/*.ipynb" if given.is_dir() else str(given)
        found = [given] if given.is_file() else list(map(Path, glob.glob(pattern)))
        if not found:
            raise ValueError(f"{given} {'has no notebooks' if given.is_dir() else 'was not found'}")
        yield from sorted(found, key=lambda file: _numerically(file.name))


def _pages(files: Sequence[Path], dashboard: bool) -> list[Page]:
    """Bad files are refused here, before anything is run."""
    pages, taken = list[Page](), {"index", *(f"dashboard-{tab}" for tab in LISTED)}

    def address(stem: str) -> str:
        bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", stem.casefold()))
        name = "-".join(re.findall(r"[a-z0-9]+", bare))[:60] or "page"
        free = next(n for i in range(1, 999) if (n := name + f"-{i}" * (i > 1)) not in taken)
        taken.add(free)
        return f"{free}.html"

    def add_notebook(file: Path, content: bytes, home: Path | None) -> None:
        read = read_notebook(content, file.name)
        plans = lesson.plans(read)
        pages.append(Page(address(file.stem), file.name, file.stem, plans, home, notebook=read))

    def add_talk(file: Path, stem: str) -> None:
        script, plan = read_script(file), Plan(f"{KERNEL}.record_talk({file.name!r})")
        named, count = (address(stem), file.name, f"Talk: {script.title}"), len(script.slides)
        about = f"{count} slide{'' if count == 1 else 's'}."
        pages.append(Page(*named, [plan], file.parent, [file, *script.files], about=about))

    if len(hers := list(dict.fromkeys(file.absolute() for file in _listed(files)))) > MOST_FILES:
        raise ValueError(f"a site may have {MOST_FILES} files, not {len(hers)}")
    for file in hers:
        if file.suffix.lower() == ".ipynb":
            with open(file, "rb") as opened:
                add_notebook(file, opened.read(MOST_BYTES + 1), file.parent)
        elif file.suffix.lower() in (".md", ".markdown", ".qmd", ".txt"):
            add_talk(file, file.stem)
        else:
            raise ValueError(f"{file.name} is neither a notebook (.ipynb) nor a talk (.md)")
    if not files:
        for name, content in course_files().items():
            if name.endswith(".ipynb"):
                add_notebook(Path(name), content, None)
        add_talk(BUILT_IN, "talk")
    cells = (cell for page in pages if page.notebook for cell in page.notebook.cells)
    text = "\n".join(cell.words for cell in cells)
    links = map(linked_tab, re.findall(r"""https?://[^\s()<>"']+""", text))
    wanted = LISTED if dashboard or not files else {found[0] for found in links if found}
    return pages + [tab_page(tab) for tab in LISTED if tab in wanted]
