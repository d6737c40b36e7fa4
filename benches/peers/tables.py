"""The results as Markdown."""

from itertools import pairwise

from peers.measure import ACCURACY, Result, Results
from peers.solvers import KKT, SOLVERS, TIME_LIMIT


def two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def duration(seconds: float) -> str:
    factor, unit = (
        (1e6, "µs") if seconds < 0.995e-3 else (1e3, "ms") if seconds < 0.995 else (1, "s")
    )
    return f"{two_digits(seconds * factor)} {unit}"


def markdown(heading: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|---" * len(heading) + "|", *lines[1:]])


def cell(result: Result | None, unit: Result | None) -> str:
    """A time, its multiple of `unit`, and the error if that is too large."""
    if result is None:
        return "–"
    if result.error > 1e-2:
        return f"over {duration(TIME_LIMIT)}" if result.seconds >= TIME_LIMIT else "fails"
    text = duration(result.seconds)
    if unit is not None:
        text += f" ({two_digits(result.seconds / unit.seconds)}×)"
    return text if result.error <= ACCURACY else f"{text}, error {result.error:.0e}"


def comparison(problems: dict[str, Results]) -> str:
    rows = []
    for name, results in problems.items():
        for size, known in results.items():
            ours = known.get(KKT.name)
            cells = [cell(known.get(it.name), None if it is KKT else ours) for it in SOLVERS]
            rows.append([f"`{name}`" if size == min(results) else "", f"{size:,}", *cells])
    return markdown(["Problem", "K", *(solver.name for solver in SOLVERS)], rows)


def scaling(problems: dict[str, Results]) -> str:
    rows, sizes = [], sorted(next(iter(problems.values())))
    for name, results in problems.items():
        ours = [results[size].get(KKT.name) for size in sizes]
        cells = [cell(result, before) for before, result in pairwise([None, *ours])]
        counts = [result.iterations for result in ours if result]
        peak = ours[-1].peak_bytes if ours[-1] else None
        memory = f"{two_digits(peak / 1e6)} MB" if peak else "–"
        rows.append([f"`{name}`", *cells, f"{min(counts)}–{max(counts)}", memory])
    heading = [f"{'K = ' * (size == sizes[0])}{size:,}" for size in sizes]
    return markdown([f"{KKT.name} on", *heading, "Iterations", "Peak memory"], rows)
