import doctest
import pathlib
import pickle
import types

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import aircomp

RIDGE = "param a > 0\nvar x\nminimize (x - a)^2 + x^2\nsolution x = a / 2\n"


def error(h, ratio):
    return (1 / (1 + ratio * np.abs(h) ** 2)).sum(axis=-1)


def test_the_front_page_example_holds():
    failed, tried = doctest.testmod(aircomp)
    assert (failed, tried > 0) == (0, True)


def test_a_model_is_a_name_a_path_or_a_text(tmp_path):
    path = tmp_path / "ridge.air"
    path.write_text(RIDGE)
    for source in (path, str(path), RIDGE, pickle.loads(pickle.dumps(aircomp.Model(RIDGE)))):
        assert aircomp.solve(source, a=3)["x"] == 1.5
    assert "sum-power" in aircomp.models()


def test_one_instance_gives_numbers_and_arrays():
    solution = aircomp.solve("sum-power", h=[1e-5, 2e-5], sigma2="-80dBm", P="100mW")
    assert solution and solution.status == "optimal"
    assert type(solution.objective) is float
    assert_allclose(solution["b"] ** 2, [0.060976, 0.039024], rtol=2e-5)
    assert solution.multipliers["power"] > 0
    assert repr(solution).startswith("optimal  sum-power, K = 2")


@pytest.mark.parametrize("count", [1, 3, 700])
def test_one_index_more_is_a_batch(count):
    random = np.random.default_rng(0)
    h, budget = random.rayleigh(size=(count, 3)), random.uniform(1, 9, count)
    batch = aircomp.solve("sum-power", h=h, P=budget)
    assert_allclose(batch.objective, error(h, budget[:, None]), rtol=1e-12)
    assert_allclose((batch["b"] ** 2).sum(axis=1), budget, rtol=1e-12)
    assert batch.status.shape == (count,)


@pytest.mark.parametrize(
    "lay", [np.asfortranarray, lambda h: h.astype(">f8"), lambda h: h.astype("f4"), np.int16]
)
def test_the_layout_of_an_array_does_not_matter(lay):
    h = np.array([[1.0, 2, 3], [6, 4, 5]])
    assert_allclose(aircomp.solve("sum-power", h=lay(h)).objective, error(h, 10), rtol=1e-12)


def test_complex_channels_come_back_with_their_phases():
    h = np.array([[1j, -2, 0.5], [1, 2, 3], [1, 2, 1 - 1j], [3, 2, 1]])
    batch = aircomp.solve("sum-power", h=h)
    assert_allclose(batch.objective, error(h, 10), rtol=1e-12)
    assert_allclose(h * np.exp(1j * batch.fields["phases"]), np.abs(h), atol=1e-15)


def test_complex_variables_come_back_complex():
    h = np.random.default_rng(1).normal(size=(2, 3, 2, 2)) @ [1, 1j]
    batch = aircomp.solve("beamforming", h=h, restarts=1)
    gains = np.einsum("in,ikn->ik", batch["m"].conj(), h)
    reached = (abs(gains * batch["b"] - 1) ** 2).sum(1) + (abs(batch["m"]) ** 2).sum(1)
    assert_allclose(batch.objective, reached, rtol=1e-9)


def test_an_instance_with_no_optimum_is_a_status_and_nan():
    batch = aircomp.solve("param a\nvar x <= 1\nminimize x\nconstraint c: x >= a\n", a=[0.5, 2])
    assert not batch
    assert list(batch.status) == ["optimal", "infeasible"]
    assert_allclose(batch["x"], [0.5, np.nan], rtol=1e-6)


def test_a_sweep_gives_an_array_over_its_values():
    h = np.array([0.3, 1.2])
    for over in ({"P": [1, 10, 100]}, "P=1:100:3:log"):
        curve = aircomp.sweep("sum-power", over, h=h)
        assert_allclose(curve.parameters["P"], [1, 10, 100])
        assert_allclose(curve.objective, error(h, np.c_[[1, 10, 100]]), rtol=1e-12)


def test_values_may_come_as_loadmat_and_pandas_give_them():
    saved = {"__header__": b"MATLAB", "h": np.array([[1.0, 2]]), "P": np.array([[3]])}
    assert_allclose(aircomp.solve("sum-power", data=saved).objective, [error([1, 2], 3)])
    h = np.array(["-20dB", "0dB"], dtype=object)
    assert aircomp.solve("sum-power", h=h).objective == pytest.approx(error([0.1, 1], 10))


def test_one_draw_is_that_of_a_simulation():
    draws = [aircomp.solve("sum-power", fading="rayleigh", K=3, draw=at) for at in (1, 2)]
    with pytest.warns(aircomp.AircompWarning, match="too few draws"):
        mean = aircomp.simulate("sum-power", "rayleigh", K=3, draws=2).mean
    assert draws[0].objective + draws[1].objective == pytest.approx(2 * mean)
    assert aircomp.check("sum-power", draws[1], fading="rayleigh", K=3, draw=2)


def test_files_go_in_and_come_out(tmp_path):
    (tmp_path / "loss.csv").write_text("distance;loss\n5;20,0\n9;40,0\n")
    np.savez(tmp_path / "data.npz", P=2, unused=[1, 2])
    h = aircomp.ChannelFile(tmp_path / "loss.csv", column="loss", unit="loss-db")
    solution = aircomp.solve("sum-power", h=h, data=tmp_path / "data.npz", out=tmp_path / "o.npz")
    assert solution.objective == pytest.approx(error([0.1, 0.01], 2), rel=1e-12)
    assert_array_equal(np.load(tmp_path / "o.npz")["b"], solution["b"])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"h": [1, 2], "sigma": 1}, "did you mean `sigma2`"),
        ({"h": [1, np.nan]}, "not a finite number"),
        ({"h": [[1, 2], [1, np.inf]]}, "batch index 1"),
        ({"h": [[1, 2], [3]]}, "not an array of numbers"),
        ({"h": None}, "not an array of numbers"),
        ({"h": []}, "is empty"),
        ({"h": np.ma.masked_less([1, 2], 2)}, "masked"),
        ({"h": list(np.ma.masked_less([[1, 2], [3, 4]], 2))}, "masked"),
        ({"h": types.SimpleNamespace(columns=["sensor", "gain_db"])}, "unlike headings"),
        ({"h": pathlib.Path("gains.csv")}, "ChannelFile"),
        ({"h": __file__}, "ChannelFile"),
        ({"data": [1, 2]}, "a dictionary or a path, not list"),
        ({"h": np.ones((2, 3)), "P": [1, 2, 3]}, "batch of 2 instances, but `P` is one of 3"),
        ({"h": [1, 2], "P": [1, -1]}, "batch index 1"),
        ({"h": [1, 2], "solver": "ipopt"}, "possible values: closed-form"),
        ({"h": aircomp.ChannelFile("absent.csv")}, "absent.csv: cannot be read"),
    ],
)
def test_bad_data_is_an_exception_with_its_cause(values, message):
    with pytest.raises(aircomp.InputError, match=message):
        aircomp.solve("sum-power", **values)


def test_a_sweep_and_a_simulation_take_no_batch():
    with pytest.raises(aircomp.InputError, match="takes no batch"):
        aircomp.sweep("sum-power", {"P": [1, 2]}, h=np.ones((2, 2)))
    with pytest.raises(aircomp.InputError, match="takes no batch"):
        aircomp.simulate("sum-power", "rayleigh", K=2, P=[1, 2])
    with pytest.raises(aircomp.InputError, match="one name, path or text"):
        aircomp.simulate(["sum-power", "peak-power"], "rayleigh", K=2)


def test_a_parameter_with_the_name_of_an_option_is_not_mistaken_for_it():
    model = "param seed default 1\nvar x\nminimize (x - seed)^2\nsolution x = seed\n"
    with pytest.raises(aircomp.InputError, match="both an option"):
        aircomp.solve(model, seed=3)
    assert aircomp.solve(model, data={"seed": 3}, seed=7)["x"] == 3
    with pytest.raises(aircomp.InputError, match="both an option"):
        aircomp.solve(model.replace("seed", "fading"), fading=3)
    assert aircomp.solve(model.replace("seed", "__a"), data={"__a": 3})["x"] == 3


@pytest.mark.parametrize(
    ("h", "message"), [([[1], [2]], "is a column"), ([0, 1], "zero"), ([-80, -95], "in dB")]
)
def test_doubtful_data_warns_at_the_callers_line(h, message):
    with pytest.warns(aircomp.AircompWarning, match=message) as caught:
        aircomp.solve("sum-power", h=h)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("gains", [{"h": [1, 2, 3]}, {"h": 1, "K": 3}])
@pytest.mark.parametrize("function", [aircomp.solve, aircomp.check])
def test_a_batch_as_long_as_the_sensors_may_be_meant_for_each(function, gains):
    with pytest.warns(aircomp.AircompWarning, match=r"batch of 3 .* `Pmax\[k\]`"):
        function("peak-power", Pmax=[1, 2, 3], **gains)
    assert function("peak-power", h=[1, 2], Pmax=[1, 2, 3])
    assert function("peak-power", h=np.ones((3, 3)), Pmax=[1, 2, 3])


def test_a_level_for_a_model_that_converts_it_itself_is_a_warning():
    model = "param PdBm\nvar x <= 10^(PdBm/10)\nmaximize x\n"
    with pytest.warns(aircomp.AircompWarning, match="converts it from decibels itself"):
        aircomp.solve(model, PdBm="20dBm")
