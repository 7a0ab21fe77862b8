"""Notebooks for the website's tests."""

import json

from swarm_lab.website.folder import Folder
from swarm_lab.website.lesson import Lesson
from swarm_lab.website.notebooks import read_notebook


def code(source, **metadata):
    return {"cell_type": "code", "source": source, "metadata": metadata, "outputs": []}


def words(source, **metadata):
    return {"cell_type": "markdown", "source": source, "metadata": metadata}


def notebook(*cells):
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}).encode()


def rendered(home, *cells, outputs=None):
    """The page's body and its remarks. Nothing is run."""
    read = read_notebook(notebook(*cells), "mine.ipynb")
    lesson = Lesson(read, home, Folder(home / "site"), lambda a: a if a[:4] == "http" else None, {})
    return lesson.body(outputs or [[] for _ in cells], {}), [said for _, said in lesson.remarks]


def everything(site):
    return b"\n".join(file.read_bytes() for file in site.rglob("*") if file.is_file())
