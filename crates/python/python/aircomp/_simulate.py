"""`simulate`, in this process or in shards on a Dask cluster."""

from __future__ import annotations

from concurrent.futures import CancelledError
from dataclasses import replace
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._call import Call, Outcome, warn
from ._commands import Solver
from ._inputs import Data, Fading, Over, Path, Value, axis, flags
from ._model import ModelSource
from ._native import InputError
from ._results import Estimate

if TYPE_CHECKING:
    from distributed import Client

# Enough that a slow or lost worker costs little.
_SHARDS_A_THREAD = 4
# Of a file that travels with the shards.
_MOST_BYTES = 512 << 20


def simulate(
    model: ModelSource,
    /,
    fading: str | Fading,
    *,
    data: Data | None = None,
    draws: float | None = None,
    seed: int | None = None,
    over: Over | None = None,
    fill: str | None = None,
    solver: Solver | None = None,
    restarts: int | None = None,
    confidence: float | None = None,
    quantiles: ArrayLike | None = None,
    outage: ArrayLike | None = None,
    threads: int | None = None,
    plot: Path | None = None,
    out: Path | None = None,
    client: Client | None = None,
    shards: int | None = None,
    **values: Value,
) -> Estimate:
    """The mean of the optimal value over random channels. The options are the command's flags.

    With a Dask `client`, the draws are made on its workers, in so many `shards` of one thread each
    unless `threads` says otherwise. The result is that of a single process, to rounding.
    """
    call = Call.of(
        "simulate",
        model,
        data,
        values,
        fading=fading,
        draws=draws,
        seed=seed,
        over=None if over is None else axis(over),
        fill=fill,
        solver=solver,
        restarts=restarts,
        confidence=confidence,
        quantiles=quantiles,
        outage=outage,
        threads=threads,
    )
    if client is not None:
        call = call.with_flags(threads=1 if threads is None else None)
        outcome = _on_cluster(call, client, shards, flags(plot=plot, out=out))
    elif shards is not None:
        raise InputError("`shards` needs a `client`")
    else:
        outcome = call.with_flags(plot=plot, out=out).run()
    warn(outcome.warnings + [text for it in outcome.objects for text in it["warnings"]])
    return Estimate(outcome, is_single=over is None)


def _on_cluster(call: Call, client: Client, shards: int | None, outputs: list[str]) -> Outcome:
    if shards is None:
        workers = client.nthreads()
        shards = _SHARDS_A_THREAD * max(1, sum(workers.values()))
    if shards < 1:
        raise InputError(f"`shards` is a count above 0, not {shards}")
    # The workers need not see this machine's files.
    call = replace(call, files={path: _contents(path) for path in call.paths})
    futures = []
    try:
        for index in range(shards):
            futures.append(client.submit(_shard, call, f"{index + 1}/{shards}", pure=False))
        parts: list[Outcome] = client.gather(futures)
    except BaseException:
        client.cancel(futures)
        raise
    files = {f"shard {index + 1}": part.report.encode() for index, part in enumerate(parts)}
    merged = Call("merge", call.model, outputs, files=files, operands=list(files)).run()
    return replace(merged, warnings=parts[0].warnings + merged.warnings)


def _shard(call: Call, shard: str) -> Outcome:
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    # Dask cannot stop a task that has begun. It only marks it, also when its client has gone.
    def stop_if_cancelled() -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise CancelledError

    return replace(call.with_flags(shard=shard).run(poll=stop_if_cancelled), objects=[])


def _contents(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            contents = file.read(_MOST_BYTES + 1)
    except OSError as cause:
        raise InputError(f"{path}: cannot be read: {cause.strerror}") from None
    if len(contents) > _MOST_BYTES:
        raise InputError(f"{path}: is over the limit of {_MOST_BYTES >> 20} MiB")
    return contents
