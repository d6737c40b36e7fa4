//! Pseudocosts: which variable to branch on, judged by what earlier branches did to the relaxation.

/// A branch, as the relaxation of its parent saw it.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub variable: usize,
    pub value: f64,
    /// The variable's value in that relaxation, and its cost.
    pub relaxed: f64,
    pub cost: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

/// The rise in cost for each unit that a variable was moved: down, and up.
pub(super) struct Pseudocosts {
    each: Vec<[Mean; 2]>,
    all: [Mean; 2],
}

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        Self { each: vec![Default::default(); variables], all: Default::default() }
    }

    /// Notes that the relaxation in `branch` came to `cost`.
    pub fn record(&mut self, branch: Branch, cost: f64) {
        let rise = (cost - branch.cost).max(0.0) / (branch.value - branch.relaxed).abs();
        let side = branch.value as usize;
        if rise.is_finite() {
            for mean in [&mut self.each[branch.variable][side], &mut self.all[side]] {
                *mean = Mean { total: mean.total + rise, count: mean.count + 1.0 };
            }
        }
    }

    /// The product of the rises to expect from the two branches on a variable at `relaxed`.
    pub fn score(&self, variable: usize, relaxed: f64) -> f64 {
        let rise = |side: usize| {
            let (own, all) = (self.each[variable][side], self.all[side]);
            let usual = if all.total > 0.0 { all.total / all.count } else { 1.0 };
            let slope = if own.count > 0.0 { own.total / own.count / usual } else { 1.0 };
            slope.max(1e-6) * (side as f64 - relaxed).abs()
        };
        rise(0) * rise(1)
    }
}
