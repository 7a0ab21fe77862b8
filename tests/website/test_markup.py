"""A teacher's text and outputs on a page."""

import base64
import io
from html.parser import HTMLParser

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from website.making import code, rendered, words

PIECES = [
    "<script>run()</script>", "<img src=x onerror=run()>", '<a href="javascript:run()">a</a>',
    "[a](javascript:run())", "<iframe src='https://example.org'>", "<svg onload=run()>", '"', "<",
    "<style>p{}</style>", '<p style="background:url(https://example.org)">', "<math><mtext>",
    "![a](https://example.org/a.png)", "<a href='data:text/html,a'>", r"$\text{<script>}$", "`",
    "# ", "\n\n", "**Predict.** ", "<details>\n<summary>", "<table>", "</textarea>", "![", "](",
    '<base href="//example.org">', '<meta http-equiv="refresh" content="0">', "[a]{onclick=run}",
]  # fmt: skip


class Harmless(HTMLParser):
    def handle_starttag(self, tag, attributes):
        assert tag not in ("script", "iframe", "svg", "style", "base", "meta", "object", "form")
        for name, value in attributes:
            assert not name.startswith("on") and "url(" not in (value or "") * (name == "style")
            assert name != "src" or value.startswith("files/")
            assert name != "href" or value.startswith(("http", "index.html", "#"))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
def test_no_text_or_output_runs_a_script_or_fetches(tmp_path_factory, text):
    outputs = [[], [{kind: text} for kind in ("text/html", "text/markdown", "text/plain")]]
    body, _ = rendered(tmp_path_factory.getbasetemp(), words(text), code(text), outputs=outputs)
    Harmless().feed(body)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("<b>bold</b> and <sub>low</sub>", "<b>bold</b>"),
        ("<table><tr><td>$x^2$</td></tr></table>", "<msup>"),
        ("Heading\n-------", '<h2 id="Heading">'),
        ('<div class="alert alert-info">Mind</div>', '<div class="alert">'),
        ("`<b>`", "<code>&lt;b&gt;</code>"),
        ("See https://example.org/a.", 'href="https://example.org/a"'),
        (r"$$\boxed{x}$$", '<mrow notation="box"'),
    ],
)
def test_it_is_read_as_jupyter_reads_it(tmp_path, text, shown):
    body, remarks = rendered(tmp_path, words(text))
    assert shown in body and not remarks


def test_the_cell_that_loads_the_scripts_still_shows_its_table(tmp_path):
    outputs = [[{"application/javascript": ""}, {"text/html": "<table><tr><td>ants</table>"}]]
    body, remarks = rendered(tmp_path, code("swarm_lab.extension()\nsheet"), outputs=outputs)
    assert "<td>ants" in body and not remarks


def test_a_table_that_loses_its_colours_is_named(tmp_path):
    table = pd.DataFrame({"ants": [1, 2]})
    for shown, count in ((table, 0), (table.style.background_gradient(), 1)):
        outputs = [[{"text/html": shown._repr_html_()}]]
        assert len(rendered(tmp_path, code("table"), outputs=outputs)[1]) == count


def test_a_command_that_one_cell_defines_serves_the_next(tmp_path):
    body, remarks = rendered(tmp_path, words(r"$\newcommand{\R}{\frac12}$"), words(r"$\R$"))
    assert "<mfrac>" in body and not remarks


def test_each_way_to_give_a_picture_stores_it_once(tmp_path):
    Image.new("RGB", (30, 20)).save(file := io.BytesIO(), "PNG")
    (tmp_path / "my bee.png").write_bytes(file.getvalue())
    data = base64.b64encode(file.getvalue()).decode()
    ways = ["![a](my%20bee.png)", '<p>A <img src="my bee.png"></p>', "![a](attachment:a.png)"]
    cell = words("\n\n".join([*ways, f"![a](data:image/png;base64,{data})"]))
    body, remarks = rendered(tmp_path, cell | {"attachments": {"a.png": {"image/png": data}}})
    (stored,) = (tmp_path / "site" / "files").iterdir()
    assert body.count(f'src="files/{stored.name}"') == 4 and not remarks


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<script>run()</script>", "a script"),
        ('<p style="color: red">Mind</p>', "styling"),
        ('Do <font color="red">mind</font>', "styling"),
        ("![a](https://example.org/a.png)", "is not a file here"),
        ('A <img src="../a.png">', "outside"),
        ("![a](attachment:gone.png)", "not attached"),
        ("![a](data:image/png;base64,AAAA)", "could not be read"),
        ("[data](data.csv)", "data.csv is not on this site"),
        (r"$\nonsense$", "shown as it was typed"),
    ],
)
def test_what_is_left_out_is_named(tmp_path, text, said):
    assert said in " ".join(rendered(tmp_path, words(text))[1])
