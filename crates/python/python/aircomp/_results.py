"""What the functions return. Each prints as the command's report, and is true if it exits with 0."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _html
from ._call import Outcome
from ._inputs import decode


class _Result:
    report: str
    """What the command prints."""

    def __init__(self, outcome: Outcome) -> None:
        self.report = outcome.report
        self._exit_code = outcome.exit_code

    def __bool__(self) -> bool:
        return self._exit_code == 0

    def __repr__(self) -> str:
        return self.report.rstrip()


class Solution(_Result):
    """One optimum, or for a batch or a sweep many, along the first index of every array.

    `solution["b"]` is a variable. A number that an instance lacks is NaN.
    """

    status: Any
    """`optimal`, `infeasible`, `unbounded` or `not-converged`."""
    objective: Any
    variables: dict[str, Any]
    multipliers: dict[str, Any]
    """By constraint."""
    parameters: dict[str, Any]
    """Of a sweep, with the sizes."""
    fields: dict[str, Any]
    """All but those three, named as in `--out`: `solver`, `global`, `phases`, `seconds`, …"""

    def __init__(self, outcome: Outcome, *, is_single: bool, swept: str | None = None) -> None:
        super().__init__(outcome)
        groups: dict[str | None, dict[str, Any]] = {}
        for (group, name), array in outcome.fields.items():
            value = array[0] if is_single else array
            groups.setdefault(group, {})[name] = value if np.ndim(value) else value.item()
        self.fields = groups[None]
        self.status, self.objective = self.fields["status"], self.fields["objective"]
        self.variables = groups.get("variables", {})
        self.parameters = groups.get("parameters", {})
        multipliers = groups.get("multipliers", {}).items()
        self.multipliers = {name.removeprefix("multiplier_"): it for name, it in multipliers}
        self._is_single, self._swept = is_single, swept

    def __getitem__(self, variable: str) -> Any:
        return self.variables[variable]

    def _repr_html_(self) -> str:
        if self._is_single:
            rows = [("variable", *item) for item in self.variables.items()]
            rows += [("multiplier", *item) for item in self.multipliers.items()]
            return _html.page(self.report, ["", "name", "value"], len(rows), rows.__getitem__)
        count = len(self.status)
        columns = [
            (self._swept, self.parameters[self._swept]) if self._swept else ("index", range(count)),
            ("status", self.status),
            ("objective", self.objective),
            *self.variables.items(),
            ("solver", self.fields["solver"]),
        ]
        headings = [name for name, _ in columns]
        return _html.page(self.report, headings, count, lambda at: [it[at] for _, it in columns])


class Check(_Result):
    """The outcome of `check`. `assert` it: a failure shows the report."""

    verdict: str
    """`agree`, `disagree` or `undecided`; of a batch, the gravest."""
    counterexample: dict[str, Any] | None
    """The first data on which they disagree, ready for `data=`."""
    details: list[dict[str, Any]]
    """The objects of `--json`: one for each instance given, or one for all that were generated."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.details = outcome.objects
        verdicts = {it["verdict"] for it in self.details}
        self.verdict = min(verdicts, key=["disagree", "undecided", "agree"].index)
        self.counterexample = _first_counterexample(self.details)

    def _repr_html_(self) -> str:
        first = self.details[0]
        if len(self.details) > 1:
            headings = ["index", "verdict", "gap"]
            rows = [[at, it["verdict"], it["gap"]] for at, it in enumerate(self.details)]
        elif first["results"]:
            headings = ["solver", "status", "objective", "residual"]
            rows = [[result[name] for name in headings] for result in first["results"]]
        else:
            headings = ["tested", "outcome", "instances"]
            rows = [["the optimum", "agree", first["agreed"]]]
            rows += [
                ["the optimum", f"undecided: {why}", n] for why, n in first["undecided"].items()
            ]
            rows += [[f"claim {it['name']}", it["standing"], it["held"]] for it in first["claims"]]
        return _html.page(self.report, headings, len(rows), rows.__getitem__)


class Proof(_Result):
    """The outcome of `prove`."""

    verdict: str
    """`proved`, `refuted` or `unknown`."""
    counterexample: dict[str, Any] | None
    """The data that refutes the first false obligation, ready for `data=`."""
    obligations: list[dict[str, Any]]
    """As in `--json`: each has a `name`, `kind`, `verdict`, `statement`, `reason` and `notes`."""
    assumptions: list[str]
    """The comparisons under which each verdict holds."""
    sizes_stuck_at_one: list[str]
    """The sizes that are 1 in all data found that meet the assumptions."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        (found,) = outcome.objects
        self.verdict, self.obligations = found["verdict"], found["obligations"]
        self.assumptions = found["assumptions"]
        self.sizes_stuck_at_one = found["sizes_stuck_at_one"]
        self.counterexample = _first_counterexample(self.obligations)

    def _repr_html_(self) -> str:
        headings = ["verdict", "kind", "name", "statement", "reason"]
        rows = [[it[name] for name in headings] for it in self.obligations]
        return _html.page(self.report, headings, len(rows), rows.__getitem__)


class Estimate(_Result):
    """The outcome of `simulate`. With `over`, each number is an array over its values."""

    mean: Any
    standard_error: Any
    interval: Any
    """Low and high, along the last index."""
    draws: Any
    failed: Any
    """The number of draws with no optimum."""
    values_from: Any
    """Whose values they are: `closed-form`, a solver such as `kkt`, or `closed-form+kkt`."""
    over: dict[str, Any]
    """The name that was varied, with its values."""
    details: list[dict[str, Any]]
    """The objects of `--json`, with the quantiles, the outages and the warnings."""

    def __init__(self, outcome: Outcome, *, is_single: bool) -> None:
        super().__init__(outcome)
        self.details = outcome.objects

        def across(name: str, kind: type, absent: Any = np.nan) -> Any:
            array: Any = np.array(
                [absent if it[name] is None else it[name] for it in self.details], kind
            )
            value = array[0] if is_single else array
            return value if np.ndim(value) else value.item()

        self.mean, self.standard_error = across("mean", float), across("standard_error", float)
        self.interval = across("interval", float, [np.nan, np.nan])
        self.draws, self.failed = across("draws", int), across("failed", int)
        self.values_from = across("values_from", str)
        swept = [it["over"] for it in self.details if it["over"]]
        self.over = {swept[0]["name"]: np.array([it["value"] for it in swept])} if swept else {}

    def _repr_html_(self) -> str:
        names = ["mean", "standard_error", "interval", "draws", "failed", "values_from"]
        rows = [
            [*(values[at] for values in self.over.values()), *(it[name] for name in names)]
            for at, it in enumerate(self.details)
        ]
        return _html.page(self.report, [*self.over, *names], len(rows), rows.__getitem__)


def _first_counterexample(objects: list[dict[str, Any]]) -> dict[str, Any] | None:
    found = (it["counterexample"] for it in objects if it["counterexample"] is not None)
    return next(map(decode, found), None)
