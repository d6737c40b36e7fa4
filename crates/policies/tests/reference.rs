//! Values that are known independently, and the edges of each problem.

mod common;

use aircomp_channels::{Channels, Complex64};
use aircomp_policies::{MinPower, NoOptimum, PeakPower, Policy, Solution, SumPower};
use common::{assert_close, channels, error};

fn s1() -> Channels {
    Channels::from_power_gains([1.0; 10]).unwrap()
}

fn s2() -> Channels {
    Channels::from_power_gains([0.1, 0.3, 0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.7, 1.9]).unwrap()
}

fn sum_power(h: &Channels, budget: f64, sigma2: f64) -> Solution {
    SumPower::new(budget, sigma2).unwrap().solve(h).unwrap()
}

fn min_power(h: &Channels, eps: f64, sigma2: f64) -> Result<Solution, NoOptimum> {
    MinPower::new(eps, sigma2).unwrap().solve(h)
}

fn peak_power(h: &Channels, limit: f64, sigma2: f64) -> Solution {
    PeakPower::new(limit, sigma2).unwrap().solve(h).unwrap()
}

#[test]
fn the_papers_sets_give_the_values_computed_at_fifty_digits() {
    let solve =
        |h| [sum_power(h, 10.0, 1.0), min_power(h, 5.0, 1.0).unwrap(), peak_power(h, 10.0, 1.0)];
    let expected = [
        [0.9090909090909091, 0.9090909090909091, 1.0, 1.0],
        [1.0, 1.58113883008419, 0.3162277660168379, 0.3162277660168379],
        [0.09900990099009901, 0.3130967980364732, 3.162277660168379, 3.162277660168379],
        [1.464484126984127, 1.037806433875071, 1.523539244385263, 0.6640953602793678],
        [1.250921639626934, 1.47115234102266, 0.2389925473578231, 0.3470964778680737],
        [0.5071796769724491, 0.5464101615137755, 3.162277660168379, 1.327713686912687],
    ];
    for (s, expected) in [s1(), s2()].iter().flat_map(solve).zip(expected) {
        for (found, expected) in
            [s.objective(), s.g(), s.b()[0], s.b()[9]].into_iter().zip(expected)
        {
            assert_close(found, expected, 1e-14);
        }
    }
}

#[test]
fn min_power_follows_the_duality_curve_of_s2_to_the_digits_known() {
    for (eps, power, g) in [
        (1.0, "16.44295909", "0.89331105"),
        (2.0, "6.432682033", "1.1635761"),
        (3.0, "3.389986596", "1.3281849"),
        (5.0, "1.250921640", "1.4711523"),
        (7.0, "0.4817309372", "1.3834370"),
        (9.0, "0.1150384475", "0.93344195"),
    ] {
        let solution = min_power(&s2(), eps, 1.0).unwrap();
        for (found, known) in [(solution.objective(), power), (solution.g(), g)] {
            let decimals = known.split_once('.').unwrap().1.len();
            assert_eq!(format!("{found:.decimals$}"), known);
        }
    }
}

#[test]
fn g_and_b_are_not_monotone_in_the_budget() {
    assert_close(sum_power(&s1(), 0.1, 1.0).g(), 0.909, 1e-3);
    assert_close(sum_power(&s1(), 1.0, 1.0).g(), 1.581, 1e-3);
    assert_close(sum_power(&channels(&[0.1, 10.0]), 1.0, 1.0).b()[1], 0.707, 1e-3);
    assert_close(sum_power(&channels(&[0.1, 10.0]), 10.0, 1.0).b()[1], 0.345, 2e-3);
}

#[test]
fn data_in_watts_is_solved_as_it_stands() {
    let solution = sum_power(&channels(&[1e-5, 2e-5]), 0.1, 1e-11);
    assert_close(solution.objective(), 0.7, 1e-14);
    assert_close(solution.b()[0].powi(2), 2.5 / 41.0, 1e-14);
    assert_close(solution.b()[1].powi(2), 1.6 / 41.0, 1e-14);
}

#[test]
fn peak_power_picks_the_right_threshold() {
    let solution = peak_power(&channels(&[1.0, 3.0]), 1.0, 1.0);
    assert_eq!((solution.objective(), solution.g()), (0.5, 0.5));
    assert_eq!(solution.b(), [1.0, 2.0 / 3.0]);
    assert_eq!(solution.multipliers(), [0.25, 0.0]);
}

#[test]
fn peak_power_does_not_stall_at_a_dominant_sensor() {
    for n in 0..500 {
        let strong = 1e17 * 1.1f64.powi(n);
        assert_eq!(peak_power(&channels(&[1.0, strong]), 1.0, 1.0).g(), 0.5);
    }
}

#[test]
fn one_faint_sensor_has_the_same_optimum_under_all_three() {
    let h = Channels::from_power_gains([1e-16]).unwrap();
    let least = min_power(&h, 0.2, 1e-20).unwrap();
    assert_close(least.objective(), 4e-4, 1e-14);
    for solution in [sum_power(&h, 4e-4, 1e-20), peak_power(&h, 4e-4, 1e-20), least] {
        assert_close(solution.g(), 4e9, 1e-14);
        assert_close(solution.b()[0], 0.02, 1e-14);
    }
}

#[test]
fn min_power_is_silent_when_the_limit_reaches_k() {
    for (h, eps) in [([1.0, 2.0], 2.0), ([1.0, 2.0], 7.0), ([0.0, 0.0], 2.0)] {
        let solution = min_power(&channels(&h), eps, 1.0).unwrap();
        assert_eq!((solution.objective(), solution.g(), solution.b()), (0.0, 0.0, &[0.0; 2][..]));
    }
}

#[test]
fn min_power_keeps_its_digits_as_the_limit_nears_k() {
    for eps in [10.0 - 1e-6, 10.0 - 1e-12, 10f64.next_down()] {
        // With equal gains τ = ε/K.
        let solution = min_power(&s1(), eps, 1.0).unwrap();
        assert_close(solution.objective(), (10.0 - eps) / eps, 1e-14);
        assert_close(solution.g(), (eps * (10.0 - eps) / 10.0).sqrt(), 1e-14);
    }
}

#[test]
fn min_power_keeps_its_digits_when_the_limit_counts_the_weak_sensors() {
    // For two sensors and ε = 1, M = 1/(h₁h₂).
    for weak in [1e-3, 1e-10, 1e-100] {
        let solution = min_power(&channels(&[weak, 1.0]), 1.0, 1.0).unwrap();
        assert_close(solution.objective(), 1.0 / weak, 1e-14);
    }
}

#[test]
fn a_zero_gain_adds_one_to_the_error_and_changes_nothing_else() {
    let (with, without) = (channels(&[0.5, 0.0, 2.0]), channels(&[0.5, 2.0]));
    for solve in [sum_power, peak_power] {
        let (with, without) = (solve(&with, 3.0, 0.7), solve(&without, 3.0, 0.7));
        assert_close(with.objective(), without.objective() + 1.0, 1e-14);
        assert_close(with.g(), without.g(), 1e-14);
    }
    let solution = min_power(&with, 1.25, 0.7).unwrap();
    assert_close(solution.objective(), min_power(&without, 0.25, 0.7).unwrap().objective(), 1e-14);
    assert_eq!(solution.b()[1], 0.0);
}

#[test]
fn min_power_is_infeasible_unless_the_limit_exceeds_the_zero_gains() {
    let infeasible = |zero_gains| Err(NoOptimum::Infeasible { zero_gains });
    assert_eq!(min_power(&channels(&[0.0, 1.0, 0.0]), 2.0, 1.0), infeasible(2));
    assert_eq!(min_power(&channels(&[0.0; 3]), 2.5, 1.0), infeasible(3));
    assert!(min_power(&channels(&[0.0, 1.0, 0.0]), 2f64.next_up(), 1.0).is_ok());
}

#[test]
fn with_no_sensor_in_reach_the_receiver_is_off() {
    for solve in [sum_power, peak_power] {
        let solution = solve(&channels(&[0.0; 3]), 1.0, 1.0);
        assert_eq!((solution.objective(), solution.g()), (3.0, 0.0));
        assert_eq!(error(&[0.0; 3], 1.0, solution.g(), solution.b()), 3.0);
    }
}

#[test]
fn complex_channels_reach_the_stated_error_with_the_phases_given() {
    let h = [Complex64::new(0.3, -1.2), Complex64::new(-0.5, 0.0), Complex64::new(0.0, 2.0)];
    for solve in [sum_power, peak_power] {
        let solution = solve(&Channels::from_complex(h).unwrap(), 2.0, 0.5);
        let g = solution.g();
        let misfit = h.iter().zip(solution.complex_b()).map(|(h, b)| (g * h * b - 1.0).norm_sqr());
        assert_close(misfit.sum::<f64>() + 0.5 * g * g, solution.objective(), 1e-14);
    }
}

#[test]
fn overflow_and_underflow_are_reported() {
    let out_of_range = Err(NoOptimum::OutOfRange);
    for h in [channels(&[1.0, 1e200]), channels(&[1e-320, 1e-320])] {
        assert_eq!(SumPower::new(1.0, 1.0).unwrap().solve(&h), out_of_range);
        assert_eq!(PeakPower::new(1.0, 1.0).unwrap().solve(&h), out_of_range);
        assert_eq!(min_power(&h, 0.5, 1.0), out_of_range);
    }
}

#[test]
fn a_setting_must_be_positive_and_finite() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(SumPower::new(bad, 1.0).unwrap_err().to_string().starts_with("P must"));
        assert!(MinPower::new(bad, 1.0).unwrap_err().to_string().starts_with("eps must"));
        assert!(PeakPower::new(1.0, bad).unwrap_err().to_string().starts_with("sigma2 must"));
    }
}
