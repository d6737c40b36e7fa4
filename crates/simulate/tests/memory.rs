//! The only test in its binary, since it counts every allocation of the process.

use aircomp_simulate::{Control, Draw, Miss, Sampler, run};
use peak_alloc::PeakAlloc;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

/// Rising values, each a new record, with a failure among every hundred.
struct Rising;

impl Sampler for Rising {
    fn block(&self) -> usize {
        100
    }

    fn quick(&mut self, first: u64, values: &mut [f64]) {
        (first..).zip(&mut *values).for_each(|(draw, value)| *value = 1e7 + draw as f64);
        values[0] = f64::NAN;
    }

    fn careful(&mut self, _: u64) -> Draw {
        Err((Miss::Infeasible, "no point".to_owned()))
    }
}

#[test]
fn memory_does_not_grow_with_the_draws() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let peak = |draws| {
        MEMORY.reset_peak_usage();
        let tally = pool.install(|| run(0..draws, &[], &Control::new(), || Rising));
        assert_eq!(tally.draws(), draws);
        MEMORY.peak_usage()
    };
    let (short, long) = (peak(600_000), peak(6_000_000));
    assert!(long < short + 4096 && long < 1 << 20, "{short} bytes, and then {long}");
}
