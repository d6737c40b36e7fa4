//! Counts allocations, in a binary of its own because it replaces the global allocator.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

mod common;

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    sync::atomic::{AtomicUsize, Ordering},
};

use aircomp_model::{Data, Evaluator};
use aircomp_policies::{
    MinPower, Objective, Optimum, PeakPower, Policy, Solution, SumPower, catalogue,
};

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    // The test harness allocates on its own threads whenever it likes.
    static WATCHED: Cell<bool> = const { Cell::new(false) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(usize::from(WATCHED.get()), Ordering::SeqCst);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_in(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.load(Ordering::SeqCst);
    work();
    ALLOCATIONS.load(Ordering::SeqCst) - before
}

#[test]
fn batches_and_reused_solutions_allocate_nothing() {
    let (sensors, instances) = (100, 2000);
    let h = common::amplitudes(sensors * instances, 1.0, 1);
    let large = common::channels(&h);
    let (mut b, mut outcomes) = (vec![0.0; h.len()], vec![Ok(Optimum::default()); instances]);
    let policies: [&dyn Policy; 3] = [
        &SumPower::new(10.0, 1.0).unwrap(),
        &MinPower::new(20.0, 1.0).unwrap(),
        &PeakPower::new(10.0, 1.0).unwrap(),
    ];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.broadcast(|_| {
        // A worker allocates once, when it first looks for work to steal.
        rayon::yield_now();
        WATCHED.set(true);
    });
    pool.install(|| {
        for policy in policies {
            let batch = || policy.solve_batch(&h, sensors, Some(&mut b), &mut outcomes).unwrap();
            assert_eq!(allocations_in(batch), 0);
            assert!(outcomes.iter().all(|outcome| outcome.unwrap().g > 0.0));

            let mut solution = Solution::default();
            let mut solve = || policy.solve_into(&large, &mut solution).unwrap();
            assert!(allocations_in(&mut solve) > 0, "the counter must see a buffer being made");
            assert_eq!(allocations_in(&mut solve), 0);
        }
        for builtin in &catalogue()[..3] {
            let (model, data) = (builtin.model(), Data::new().with("h", vec![1.0; sensors]));
            let instance = model.instance(&data).unwrap();
            let mut objective = Objective::new(builtin.name(), instance.data()).unwrap();
            let mut values = vec![Ok(0.0); instances];
            objective.evaluate(&h, sensors, &mut values);
            assert_eq!(allocations_in(|| objective.evaluate(&h, sensors, &mut values)), 0);

            let mut evaluator = Evaluator::new(&model, &data, "h").unwrap();
            let mut values = vec![Ok(0.0); instances];
            assert_eq!(allocations_in(|| evaluator.evaluate_squares(&h, &mut values)), 0);
            assert!(values.iter().all(|value| value.unwrap() > 0.0));
        }
    });
}
