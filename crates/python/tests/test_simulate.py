import os
import signal
import threading

import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from numpy.testing import assert_allclose

import aircomp

RUN = {"draws": 20_000, "seed": 3, "over": {"K": [2, 5]}, "P": "10*K", "outage": [0.3]}


def test_the_mean_is_that_of_the_distribution():
    # E[1 / (1 + X)] for exponential X is the Euler-Gompertz constant.
    estimate = aircomp.simulate("sum-power", "rayleigh", K=1, P=1, draws=1e5, confidence=0.9999)
    assert estimate and estimate.draws == 100_000
    assert estimate.interval[0] < 0.596347362 < estimate.interval[1] < estimate.interval[0] + 0.01


def test_a_fading_takes_the_commands_flags():
    fading = aircomp.Fading("none", distances=np.array([1, 2]), path_loss_exponent=2)
    estimate = aircomp.simulate("sum-power", fading, over={"P": [1, 4]}, draws=100)
    assert_allclose(estimate.mean, [1 / 2 + 4 / 5, 1 / 5 + 1 / 2])
    assert list(estimate.over["P"]) == [1, 4]


def test_a_heavy_tail_is_a_python_warning():
    with pytest.warns(aircomp.AircompWarning, match="tail"):
        aircomp.simulate("min-power", "rayleigh", K=2, eps=0.5, draws=1e5)


def test_values_that_a_solver_gave_for_a_wrong_formula_say_so(client, tmp_path):
    wrong = "param h > 0\nvar x\nminimize ((x - h)^2 + x^2)/(1 + h^2)\nsolution x = h\n"
    for where in [None, client]:
        with pytest.warns(aircomp.AircompWarning, match="closed form"):
            found = aircomp.simulate(
                wrong, "rayleigh", draws=100, client=where, out=tmp_path / "o.npz"
            )
        assert found.values_from == np.load(tmp_path / "o.npz")["values_from"].item() == "kkt"
    assert aircomp.simulate("sum-power", "rayleigh", K=2).values_from == "closed-form"


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        yield client


def assert_same(found, expected):
    assert_allclose(found.mean, expected.mean, rtol=1e-13)
    assert_allclose(found.standard_error, expected.standard_error, rtol=1e-11)
    for name in ("draws", "failed", "quantiles", "outages", "least", "most", "parameters"):
        assert [it[name] for it in found.details] == [it[name] for it in expected.details]


def test_a_cluster_gives_the_result_of_one_process(client, tmp_path):
    assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
    found = aircomp.simulate("sum-power", "rician:3", client=client, out=tmp_path / "o.npz", **RUN)
    assert_same(found, aircomp.simulate("sum-power", "rician:3", **RUN))
    assert list(np.load(tmp_path / "o.npz")["mean"]) == list(found.mean)


def test_workers_need_not_see_the_callers_files(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.air").write_text(aircomp.Model("sum-power").text)
    (tmp_path / "gains.csv").write_text("gain\n0.3\n0.5\n1.2\n")
    (tmp_path / "data.toml").write_text("sigma2 = 2\n")
    run = {**RUN, "h": aircomp.ChannelFile("gains.csv"), "data": "data.toml", "draws": 500}
    found = aircomp.simulate("mine.air", "resample", client=client, shards=3, **run)
    assert_same(found, aircomp.simulate("mine.air", "resample", **run))


def test_bad_input_on_a_worker_is_the_same_exception(client):
    with pytest.raises(aircomp.InputError, match="did you mean `sigma2`"):
        aircomp.simulate("sum-power", "rayleigh", K=2, sigma=1, client=client)


def test_ctrl_c_frees_the_workers(client):
    def interrupt_once_all_are_busy():
        while not all(client.run(lambda dask_worker: len(dask_worker.state.executing)).values()):
            pass
        os.kill(os.getpid(), signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_all_are_busy, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        aircomp.simulate("sum-power", "rayleigh", K=100, draws=1e13, client=client)
    signal.signal(signal.SIGINT, handler)
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=60) == 1


def test_a_worker_may_die_in_mid_run(client, tmp_path):
    grave = tmp_path / "died"

    class Dies(WorkerPlugin):
        """The first worker to start a second shard dies with it, and with its first result."""

        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 2 and not grave.exists():
                grave.write_text(str(os.getpid()))
                os.kill(os.getpid(), signal.SIGKILL)

    before = set(client.run(os.getpid).values())
    client.register_plugin(Dies(), name="dies")
    found = aircomp.simulate("sum-power", "rayleigh", client=client, shards=8, **RUN)
    assert int(grave.read_text()) in before
    assert_same(found, aircomp.simulate("sum-power", "rayleigh", **RUN))
