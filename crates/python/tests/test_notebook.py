from xml.etree import ElementTree

import numpy as np
import pytest

import aircomp

MODEL = aircomp.Model(
    "param a > 0\nvar x\nminimize (x - a)^2 + x^2\nsolution x = a / 2\n", name="<b>&co"
)


def cells(result):
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    assert "<b>&co" in "".join(page.find("p").itertext())
    return [[cell.text or "" for cell in row] for row in page.iter("tr")]


@pytest.mark.parametrize(
    ("call", "start"),
    [
        (lambda: aircomp.solve(MODEL, a=3), ["variable", "x", "1.5"]),
        (lambda: aircomp.solve(MODEL, a=[4, 2]), ["0", "optimal", "8", "2"]),
        (lambda: aircomp.sweep(MODEL, {"a": [4, 2]}), ["4", "optimal", "8", "2"]),
        (lambda: aircomp.check(MODEL, a=4), ["closed-form", "optimal", "8"]),
        (lambda: aircomp.check(MODEL, a=[4, 2]), ["0", "agree"]),
        (lambda: aircomp.check(MODEL, instances=5), ["the optimum", "agree", "5"]),
        (lambda: aircomp.prove(MODEL), ["proved"]),
        (lambda: aircomp.simulate(MODEL, "none", fill="a", draws=100), ["0.5", "0"]),
    ],
)
def test_a_result_is_a_table_in_which_text_stays_text(call, start):
    headings, first, *_ = cells(call())
    assert first[: len(start)] == start
    assert len(first) == len(headings)


def test_a_long_table_keeps_its_ends():
    rows = cells(aircomp.solve(MODEL, a=np.arange(1, 101)))
    assert [row[0] for row in rows[10:13]] == ["9", "…", "90"]


def test_a_model_is_typeset():
    latex = aircomp.Model("sum-power")._repr_latex_()
    assert latex.startswith(r"$$\begin{aligned}") and r"\sum_" in latex
