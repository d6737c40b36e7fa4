//! Facts that hold for every instance, tried over the scales that real data has.

mod common;

use aircomp_policies::{MinPower, PeakPower, Policy, Solution, SumPower};
use common::{amplitudes, assert_close, channels, error, power};
use proptest::{prelude::*, test_runner::RngSeed};

#[derive(Clone, Debug)]
struct Case {
    h: Vec<f64>,
    sigma2: f64,
    budget: f64,
    eps: f64,
}

impl Case {
    /// Sum power, least power, and peak power.
    fn solve(&self) -> [Solution; 3] {
        let h = channels(&self.h);
        [
            SumPower::new(self.budget, self.sigma2).unwrap().solve(&h),
            MinPower::new(self.eps, self.sigma2).unwrap().solve(&h),
            PeakPower::new(self.budget, self.sigma2).unwrap().solve(&h),
        ]
        .map(Result::unwrap)
    }

    /// The least error that any g gives with this b.
    fn least_error(&self, b: &[f64]) -> f64 {
        let received: Vec<_> = self.h.iter().zip(b).map(|(h, b)| h * b).collect();
        let g = received.iter().sum::<f64>() / (self.sigma2 + power(&received));
        error(&self.h, self.sigma2, g, b)
    }
}

fn decades(from: f64, to: f64) -> impl Strategy<Value = f64> {
    (from..to).prop_map(|exponent| 10f64.powf(exponent))
}

prop_compose! {
    fn cases()(
        sensors in 1..40usize,
        seed: u64,
        gain in decades(-16.0, 4.0),
        sigma2 in decades(-20.0, 2.0),
        snr in decades(-3.0, 7.0),
        share in decades(-5.0, -0.005),
    ) -> Case {
        let h = amplitudes(sensors, gain.sqrt(), seed);
        Case { h, sigma2, budget: snr * sigma2 / gain, eps: share * sensors as f64 }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_two_theorems_invert_each_other(case in cases()) {
        let [most, least, _] = case.solve();
        let swapped = Case { budget: least.objective(), eps: most.objective(), ..case.clone() };
        let [error_again, power_again, _] = swapped.solve();
        assert_close(error_again.objective(), case.eps, 1e-13);
        // Rounding ε moves the power by the multiplier times as much.
        let condition = 1.0 + power_again.multipliers()[0] * most.objective() / case.budget;
        assert_close(power_again.objective(), case.budget, 1e-14 * condition);
    }

    #[test]
    fn each_optimum_is_feasible_and_reaches_its_stated_value(case in cases()) {
        let [most, least, peak] = case.solve();
        let reached = |s: &Solution| error(&case.h, case.sigma2, s.g(), s.b());
        assert_close(power(most.b()), case.budget, 1e-13);
        assert_close(reached(&most), most.objective(), 1e-12);
        assert_close(power(least.b()), least.objective(), 1e-13);
        assert_close(reached(&least), case.eps, 1e-12);
        prop_assert!(peak.b().iter().all(|&b| b <= case.budget.sqrt()));
        assert_close(reached(&peak), peak.objective(), 1e-12);
    }

    #[test]
    fn no_feasible_perturbation_beats_a_closed_form(
        case in cases(),
        direction in prop::collection::vec(-1.0..1.0, 40),
        size in decades(-6.0, 0.0),
    ) {
        let [most, least, peak] = case.solve();
        let moved = |s: &Solution| -> Vec<f64> {
            s.b().iter().zip(&direction).map(|(b, d)| b * (1.0 + size * d)).collect()
        };
        let spending = |b: Vec<f64>, total: f64| -> Vec<f64> {
            b.iter().map(|x| x * (total / power(&b)).sqrt()).collect()
        };
        let clipped = moved(&peak).iter().map(|b| b.min(case.budget.sqrt())).collect();
        for (b, best) in [
            (spending(moved(&most), case.budget), most.objective()),
            // No other b of the same power gets under the limit, so none of less power meets it.
            (spending(moved(&least), least.objective()), case.eps),
            (clipped, peak.objective()),
        ] {
            prop_assert!(case.least_error(&b) >= best * (1.0 - 1e-12));
        }
    }

    #[test]
    fn the_multipliers_make_the_lagrangian_stationary(case in cases()) {
        let [most, least, peak] = case.solve();
        for (k, h) in case.h.iter().enumerate() {
            for (s, price) in [
                (&most, most.multipliers()[0]),
                (&least, least.multipliers()[0].recip()),
                (&peak, peak.multipliers()[k]),
            ] {
                let gh = s.g() * h;
                assert_close((gh * gh + price) * s.b()[k], gh, 1e-12);
            }
        }
    }

    #[test]
    fn a_change_of_units_changes_no_answer(
        case in cases(),
        sent in decades(-10.0, 10.0),
        received in decades(-10.0, 10.0),
    ) {
        let rescaled = Case {
            h: case.h.iter().map(|h| h * received / sent).collect(),
            sigma2: case.sigma2 * received * received,
            budget: case.budget * sent * sent,
            eps: case.eps,
        };
        let pairs = case.solve().into_iter().zip(rescaled.solve());
        for ((old, new), unit) in pairs.zip([1.0, sent * sent, 1.0]) {
            assert_close(new.objective(), old.objective() * unit, 1e-12);
            assert_close(new.g(), old.g() / received, 1e-12);
            for (new, old) in new.b().iter().zip(old.b()) {
                assert_close(*new, old * sent, 1e-12);
            }
        }
    }
}
