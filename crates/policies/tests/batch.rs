//! Batches, reused buffers and threads all give the answer of a plain call.

mod common;

use aircomp_channels::Channels;
use aircomp_policies::{
    BatchError, MinPower, NoOptimum, Optimum, PeakPower, Policy, Solution, SumPower,
};
use common::{amplitudes, channels};

fn policies(sensors: usize) -> [Box<dyn Policy>; 3] {
    [
        Box::new(SumPower::new(10.0, 0.5).unwrap()),
        Box::new(MinPower::new(0.2 * sensors as f64, 0.5).unwrap()),
        Box::new(PeakPower::new(10.0, 0.5).unwrap()),
    ]
}

#[test]
fn a_batch_equals_its_instances_solved_alone() {
    for (sensors, instances) in [(1, 5), (13, 3001), (70_001, 3), (4, 0)] {
        let h = amplitudes(sensors * instances, 1.0, 1);
        for policy in policies(sensors) {
            let mut b = vec![0.0; h.len()];
            let mut outcomes = vec![Ok(Optimum::default()); instances];
            let mut without_b = outcomes.clone();
            policy.solve_batch(&h, sensors, Some(&mut b), &mut outcomes).unwrap();
            policy.solve_batch(&h, sensors, None, &mut without_b).unwrap();
            assert_eq!(outcomes, without_b);
            for ((h, b), outcome) in h.chunks(sensors).zip(b.chunks(sensors)).zip(outcomes) {
                let (alone, optimum) = (policy.solve(&channels(h)).unwrap(), outcome.unwrap());
                assert_eq!((optimum.g, optimum.objective), (alone.g(), alone.objective()));
                assert_eq!(b, alone.b());
                common::assert_close(optimum.multiplier, alone.multipliers().iter().sum(), 1e-12);
            }
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let h = channels(&amplitudes(300_007, 1.0, 2));
    for policy in policies(h.sensors()) {
        let policy = &*policy;
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| policy.solve(&h).unwrap())
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn a_reused_solution_keeps_nothing_of_the_last() {
    let mut solution = Solution::default();
    for h in [channels(&[-1.0, 2.0, 3.0]), channels(&[0.5]), channels(&[1.0; 9])] {
        for policy in policies(h.sensors()) {
            policy.solve_into(&h, &mut solution).unwrap();
            assert_eq!(solution, policy.solve(&h).unwrap());
        }
    }
    let unreachable = Channels::from_amplitudes([0.0, 1.0]).unwrap();
    assert!(MinPower::new(0.5, 1.0).unwrap().solve_into(&unreachable, &mut solution).is_err());
    assert_eq!(solution, Solution::default());
}

#[test]
fn a_bad_amplitude_spoils_its_own_instance_alone() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        for policy in policies(2) {
            let (mut b, mut outcomes) = ([0.0; 4], [Ok(Optimum::default()); 2]);
            policy.solve_batch(&[1.0, bad, 1.0, 2.0], 2, Some(&mut b), &mut outcomes).unwrap();
            assert_eq!(outcomes[0], Err(NoOptimum::BadAmplitude { index: 1 }));
            assert!(b[0].is_nan() && b[1].is_nan());
            assert_eq!(&b[2..], policy.solve(&channels(&[1.0, 2.0])).unwrap().b());
        }
    }
}

#[test]
fn buffers_of_the_wrong_length_are_refused() {
    let policy = SumPower::new(1.0, 1.0).unwrap();
    let outcomes = &mut [Ok(Optimum::default()); 2];
    assert_eq!(policy.solve_batch(&[], 0, None, outcomes), Err(BatchError::NoSensors));
    let short = policy.solve_batch(&[1.0; 5], 3, None, outcomes);
    assert!(matches!(short, Err(BatchError::Length { buffer: "amplitudes", .. })));
    let short = policy.solve_batch(&[1.0; 6], 3, Some(&mut [0.0; 5]), outcomes);
    assert!(matches!(short, Err(BatchError::Length { buffer: "b", .. })));
}
