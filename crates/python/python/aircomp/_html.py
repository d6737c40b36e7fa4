"""Results as tables in a notebook."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np

_MOST_ROWS = 20


def page(
    report: str, headings: Sequence[str], count: int, row: Callable[[int], Sequence[Any]]
) -> str:
    """The report's first line, a table of `count` rows or of its two ends, and the whole report."""
    half = _MOST_ROWS // 2
    shown = [*range(count)] if count <= _MOST_ROWS else [*range(half), -1, *range(count)[-half:]]
    rows = "".join(_row("td", row(at) if at >= 0 else ["…"] * len(headings)) for at in shown)
    verdict, _, subject = report.partition("\n")[0].partition("  ")
    return (
        f"<p><strong>{escape(verdict)}</strong> {escape(subject)}</p>"
        f"<table><thead>{_row('th', headings)}</thead><tbody>{rows}</tbody></table>"
        f"<details><summary>Report</summary><pre>{escape(report)}</pre></details>"
    )


def _row(tag: str, cells: Sequence[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in cells) + "</tr>"


def _text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_text(entry)}" for name, entry in value.items())
    if isinstance(value, int):
        return str(value)
    if np.ndim(value) == 0:
        return "" if np.isnan(value) else f"{value:.10g}"
    return np.array2string(
        np.asarray(value),
        separator=", ",
        threshold=6,
        edgeitems=2,
        formatter={"float_kind": "{:.6g}".format, "complex_kind": "{:.4g}".format},
    )
