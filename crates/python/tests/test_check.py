import functools
import threading

import numpy as np
import pytest

import aircomp


def theorem_1(h, sigma2, P):
    w = P * h / (sigma2 + P * h**2)
    g = np.sqrt((w**2).sum() / P)
    return {"g": g, "b": w / g, "objective": (sigma2 / (sigma2 + P * h**2)).sum()}


def with_sigma_for_its_square(h, sigma2, P):
    solution = theorem_1(h, np.sqrt(sigma2), P)
    return {"g": solution["g"], "b": solution["b"]}


def test_a_right_function_agrees_on_generated_instances():
    sizes, threads = set(), set()

    def watched(K, **data):
        sizes.add(K)
        threads.add(threading.get_ident())
        return theorem_1(**data)

    assert aircomp.check("sum-power", watched, instances=15)
    assert len(sizes) > 3
    assert threads == {threading.get_ident()}


def test_a_slip_is_caught_with_data_that_repeats_it():
    result = aircomp.check("sum-power", with_sigma_for_its_square)
    assert not result and result.verdict == "disagree"
    assert "repeat:" not in result.report
    data = result.counterexample
    assert aircomp.check("sum-power", with_sigma_for_its_square, data=data).verdict == "disagree"
    assert aircomp.check("sum-power", theorem_1, data=data)


def test_the_whole_report_of_a_failure_is_logged(caplog):
    assert aircomp.check("sum-power", theorem_1, h=[1, 2]) and not caplog.messages
    result = aircomp.check("sum-power", with_sigma_for_its_square, h=[1, 2], sigma2=4)
    assert caplog.messages == [result.report]


@pytest.mark.parametrize(
    "robust",
    [
        lambda h, sigma2, P, e: theorem_1(h, sigma2 + P * e, P),
        lambda h, P, **rest: theorem_1(h, rest["sigma2"] + P * rest["e"], P),
    ],
)
def test_a_keyword_that_is_bound_stays_bound(robust):
    assert aircomp.check("imperfect-csi", robust, h=[1, 2])
    baseline = functools.partial(robust, e=0)
    assert aircomp.check("imperfect-csi", baseline, h=[1, 2]).verdict == "disagree"
    named = functools.update_wrapper(baseline, robust)
    assert aircomp.check("imperfect-csi", named, h=[1, 2]).verdict == "disagree"


@pytest.mark.parametrize(
    "data", [{"h": [1j, 2]}, {"h": [[1, 2], [1j, 2]]}, {"h": [1j, 2], "instances": 2}]
)
def test_a_function_is_not_thought_to_be_tested_on_phases(data):
    with pytest.warns(aircomp.AircompWarning, match="phases is not tested"):
        aircomp.check("sum-power", theorem_1, **data)


def test_the_gravest_verdict_of_a_batch_counts():
    result = aircomp.check("sum-power", with_sigma_for_its_square, h=[0.3, 2, 1], sigma2=[1, 4])
    assert [it["verdict"] for it in result.details] == ["agree", "disagree"]
    assert (bool(result), result.verdict, result.counterexample["sigma2"]) == (False, "disagree", 4)


def test_a_function_gets_and_gives_complex_values():
    model = "param a complex\nvar x complex\nminimize abs2(x - a) + abs2(x)\n"
    assert aircomp.check(model, lambda a: {"x": a / 2}, a=1 + 2j)
    assert not aircomp.check(model, lambda a: {"x": a.conjugate() / 2}, a=1 + 2j)


@pytest.mark.parametrize("data", [{"h": [1, 2]}, {"instances": 3}])
def test_a_function_that_gives_no_point_never_passes(data):
    def declines():
        raise aircomp.NotApplicable("not here")

    assert aircomp.check("sum-power", declines, **data).verdict == "undecided"
    assert not aircomp.check("sum-power", lambda h: {"g": np.nan, "b": h}, **data)
    with pytest.raises(aircomp.InputError, match="returned NoneType"):
        aircomp.check("sum-power", lambda: None, **data)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda h: {"g": 1}, "no value for `b`"),
        (lambda h: {"g": 1, "b": [1, 2, 3]}, "a list of 3, but the problem needs a list of 2"),
        (lambda gains: {}, "takes `gains`, but sum-power has only h, sigma2, P, K"),
    ],
)
def test_a_function_that_does_not_fit_is_refused(function, message):
    with pytest.raises(aircomp.InputError, match=message):
        aircomp.check("sum-power", function, h=[1, 2])


def test_an_exception_in_the_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        aircomp.check("sum-power", lambda P: {"g": P / 0})


def test_a_mapping_or_a_file_is_one_solution(tmp_path):
    data = {"h": [1, 3], "sigma2": 1, "Pmax": 1}
    assert (
        aircomp.check("peak-power", {"g": 4 / 11, "b": [1, 11 / 12]}, **data).verdict == "disagree"
    )
    solution = aircomp.solve("peak-power", out=tmp_path / "optimum.mat", **data)
    assert aircomp.check("peak-power", solution.variables, **data)
    assert aircomp.check("peak-power", closed_form=solution, **data)
    assert aircomp.check("peak-power", tmp_path / "optimum.mat", **data)


def test_a_proof_is_true_and_a_refutation_has_its_data(tmp_path):
    model = "param a > 0\nvar x\nminimize (x - a)^2 + x^2\nsolution x = a / 2\n"
    assert aircomp.prove(model, certificate=tmp_path / "ridge.cert")
    assert "minimize" in (tmp_path / "ridge.cert").read_text()
    assumed = aircomp.prove(model + "assume a < 2\nclaim global: x < 1\n")
    assert assumed.assumptions == ["a < 2"] and assumed.sizes_stuck_at_one == []
    assert [it["kind"] for it in assumed.obligations[-2:]] == ["closed-form", "claim"]
    slip = model.replace("a / 2", "a / 3")
    refutation = aircomp.prove(slip)
    assert not refutation and refutation.verdict == "refuted"
    assert aircomp.check(slip, data=refutation.counterexample).verdict == "disagree"
