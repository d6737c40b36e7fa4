//! Finds data on which an obligation fails. Doubles only propose: whatever is reported has been
//! confirmed in exact rationals or outward-rounded intervals.

mod arithmetic;
mod checks;
mod counterexample;
mod exact;
mod frame;
mod meter;
mod plan;
mod pool;
mod probes;
mod quick;
mod roots;
mod sample;
mod scene;
mod shrink;

use std::collections::BTreeMap;
use std::time::Instant;

use aircomp_kernel::step::Obligation;
use aircomp_model::Model;

pub use arithmetic::Real;
pub(crate) use checks::Flaw;
pub use counterexample::Counterexample;
pub(crate) use exact::Exact;
use meter::Meter;
use pool::Pool;
pub(crate) use quick::quick_search;

/// How long to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Cheap enough to come before each attempt at a proof.
    Quick,
    /// For when the proof is stuck.
    Thorough,
}

/// One round of a search.
struct Pass {
    /// The multiple of the usual precision.
    sharpness: usize,
    operations: usize,
    /// The operations for any one set of data.
    allowance: usize,
}

const QUICK: Pass = Pass { sharpness: 1, operations: 25_000, allowance: 15_000 };
const THOROUGH: [Pass; 3] = [
    Pass { sharpness: 1, operations: 1_500_000, allowance: 300_000 },
    Pass { sharpness: 4, operations: 150_000, allowance: 100_000 },
    Pass { sharpness: 16, operations: 100_000, allowance: 100_000 },
];

/// Looks for counterexamples to the obligations of one model, and keeps its data between calls.
pub struct Refuter {
    model: Model,
    pool: Pool,
    /// For each claim, data that are steered into its `where`, if that is about data alone.
    narrowed: BTreeMap<String, Option<Pool>>,
}

impl Refuter {
    /// Nothing is searched yet.
    pub fn new(model: &Model) -> Self {
        Self { model: model.clone(), pool: Pool::new(model), narrowed: BTreeMap::new() }
    }

    /// Admissible data on which the obligation certainly fails. `None` says nothing of its truth.
    ///
    /// In a claim, `objective` and the variables stand for the closed form, optimal or not.
    pub fn refute(
        &mut self,
        obligation: &Obligation,
        effort: Effort,
        deadline: Instant,
    ) -> Option<Counterexample> {
        // Those are left to a check, which has the exact solvers too.
        if self.model.has_binaries() {
            return None;
        }
        let mut pools = vec![&mut self.pool];
        if let Obligation::Claim(name) = obligation {
            let entry = self.narrowed.entry(name.clone());
            pools.extend(
                entry.or_insert_with(|| narrowed(&self.model, name).as_ref().map(Pool::new)),
            );
        }
        let passes = if effort == Effort::Quick { &[QUICK][..] } else { &THOROUGH };
        let shares = pools.len();
        passes.iter().find_map(|pass| {
            pools.iter_mut().find_map(|pool| {
                let meter = Meter::new(pass.operations / shares, deadline);
                pool.search(obligation, pass.sharpness, pass.allowance, &meter)
            })
        })
    }

    /// Data that certainly meet every range and assumption, which therefore do not conflict.
    pub fn admissible(&mut self, deadline: Instant) -> Option<Counterexample> {
        let [pass, ..] = THOROUGH;
        self.pool.first(pass.allowance, &Meter::new(pass.operations, deadline))
    }
}

/// The model with a claim's conditions among its assumptions, where they can stand there.
fn narrowed(model: &Model, name: &str) -> Option<Model> {
    let mut all = model.statements().clone();
    all.claims.retain(|claim| claim.name() == name);
    let mut narrowed = None;
    for condition in all.claims.first()?.conditions.clone() {
        let mut next = all.clone();
        next.claims[0].conditions.retain(|other| *other != condition);
        next.assumptions.push(condition);
        if let Ok(model) = Model::parse(model.name(), &next.to_string()) {
            (all, narrowed) = (next, Some(model));
        }
    }
    narrowed
}
