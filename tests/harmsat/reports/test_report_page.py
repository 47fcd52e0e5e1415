import json
import os
import re
import shutil
import subprocess
from html import unescape
from html.parser import HTMLParser

import pytest

from harmsat.reports.page import report_page
from saturate.outcome import Node, Picture, Stop
from saturate.tallies import Iteration

COMPONENTS = ("depth", "active")
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1200,900 --dump-dom"
)
MEASUREMENTS = """<script>onload = () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const classes = all(".eclass").map(box);
  document.title = JSON.stringify({
    stacked: all(".answer mfrac").map(f => box(f.children[0]).top < box(f.children[1]).top),
    clipped: all(".label").filter(label => label.scrollWidth > label.clientWidth).length,
    overlaps: classes.filter(a => classes.some(b => a !== b && meet(a, b))).length,
    fills: new Set(all(".node rect").map(rect => getComputedStyle(rect).fill)).size,
    sideways: document.documentElement.scrollWidth > innerWidth,
    requests: performance.getEntriesByType("resource").length,
  });
}</script>"""


class Page(HTMLParser):
    def __init__(self, outcome):
        super().__init__()
        self.tags, self.attributes, self.classes, self.text = [], set(), [], ""
        self.markup = report_page(outcome, "n", COMPONENTS)
        self.feed(self.markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(dict(attributes))
        self.classes += dict(attributes).get("class", "").split()

    def handle_data(self, data):
        self.text += data


def test_the_page_has_every_part(invented):
    page = Page(invented())
    for words in (
        *("Input", "Result", "Before", "After", "active", "Alternatives", "z≠1", "n≥2"),
        *("depth 1 is proved minimal", "saturated", "a remark on z", "geometric", "6 nodes"),
    ):
        assert words in page.text
    assert "is cut" not in page.text
    assert [page.classes.count(kind) for kind in ("eclass", "node", "chosen")] == [5, 7, 5]


def test_rules_that_give_the_same_form_share_a_node(invented):
    nodes = invented().picture(None).nodes
    twin = nodes[4]._replace(rule="stuffle", chosen=False)
    page = Page(invented(picture=lambda most: Picture((*nodes, twin), 0)))
    assert page.classes.count("node") == len(nodes)
    assert "newton, stuffle" in page.text


def test_forms_on_the_way_to_the_result_are_marked(invented):
    nodes = tuple(node._replace(chosen=False) for node in invented().picture(None).nodes)
    assert Page(invented(picture=lambda most: Picture(nodes, 0))).markup.count("node used") == 2


def test_the_page_refers_to_nothing_outside(invented):
    page = Page(invented())
    assert not {"script", "link", "img", "iframe"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert not re.search(r"https?:|@import|url\((?!#)", page.markup)


@pytest.mark.parametrize(
    "name", ["<script>", "[ca-2cf]", '"><img src=x>', "&lt;b&gt;", r"\href{x}{y}", "</title><b>"]
)
def test_names_stay_text(invented, name):
    page, ordinary = Page(invented(name, name)), Page(invented())
    assert set(page.tags) <= {*ordinary.tags, "mtext"}
    assert page.tags.count("b") == ordinary.tags.count("b")
    assert page.attributes <= ordinary.attributes | {"mathvariant", "stretchy"}
    assert f"a remark on {name}" in page.text


def test_a_budget_that_was_hit_is_named_with_its_flag(invented):
    page = Page(invented(stop=Stop("nodes", 5000), minimal_depth=False))
    assert "limit of 5,000 nodes; a higher --nodes" in page.text
    assert "not proved minimal" in page.text


def test_a_run_without_steps_or_graph_has_a_page(invented):
    nothing = {"steps": tuple, "alternatives": tuple, "picture": lambda most: Picture((), 0)}
    page = Page(invented(changed=False, iterations=(), nodes=0, **nothing))
    assert "No rule was used" in page.text
    assert "no e-graph" in page.text


def huge(invented, formula):
    small = invented()
    form = small.result._replace(tree=formula)
    nodes = [Node(formula, i // 3, (i + 1, i // 4), "rule", 1.0, i % 3 == 0) for i in range(5_000)]
    return invented(
        given=form,
        result=form,
        nodes=len(nodes),
        iterations=tuple(Iteration(10 * i, 4 * i, 0.1, {"rule": i}) for i in range(500)),
        steps=lambda: (small.steps()[0]._replace(right=formula),) * 200,
        alternatives=lambda: (form,) * 50,
        picture=lambda most: Picture(tuple(nodes), 0),
    )


def test_a_huge_run_gives_a_small_page_that_says_what_is_cut(invented, long_formula):
    page = Page(huge(invented, long_formula))
    assert len(page.markup.encode()) < 600_000
    for words in ("more terms", "of 200 steps", "of its 5,000 nodes", "prints 42 more"):
        assert words in page.text


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
@pytest.mark.parametrize("text", ["P(n, [1/(k+1)**2, 1/(k+1)**3])", "P(n, [z**k/(k+3), 1/k, 1/k])"])
def test_chromium_typesets_the_page_with_nothing_clipped(run, text, tmp_path):
    markup = report_page(run(text), "n", tuple("abcdefg"))
    # The page's own policy would refuse the script that measures it.
    markup = re.sub("<meta http-equiv[^>]*>", MEASUREMENTS, markup)
    path = tmp_path / "report.html"
    path.write_text(markup, encoding="utf-8")
    command = [CHROMIUM, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}", path.as_uri()]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.insert(1, "--no-sandbox")
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    measured = json.loads(unescape(re.search("<title>(.*?)</title>", shown.stdout)[1]))
    assert set(measured.pop("stacked")) == {True}
    assert measured == {"clipped": 0, "overlaps": 0, "fills": 2, "sideways": False, "requests": 0}
