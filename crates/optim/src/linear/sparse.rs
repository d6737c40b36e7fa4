//! A general sparse LDLᵀ, for patterns with no block structure.

use feral::{CscMatrix, FactorStatus};

pub(super) struct Sparse {
    rows: Vec<usize>,
    columns: Vec<usize>,
    size: usize,
    solver: feral::Solver,
}

impl Sparse {
    pub fn new(entries: &[(u32, u32)], size: usize) -> Self {
        let lower = entries.iter().map(|&(i, k)| (i.max(k) as usize, i.min(k) as usize));
        let (rows, columns) = lower.chain((0..size).map(|node| (node, node))).unzip();
        // Callers already spread whole problems over the cores.
        Self { rows, columns, size, solver: feral::Solver::new().with_parallel(false) }
    }

    pub fn factor(&mut self, values: &[f64], diagonal: &[f64]) -> Option<usize> {
        let values = [values, diagonal].concat();
        crate::standard::all_finite(&values).then_some(())?;
        let matrix =
            CscMatrix::from_triplets(self.size, &self.rows, &self.columns, &values).ok()?;
        matches!(self.solver.factor(&matrix, None), FactorStatus::Success).then_some(())?;
        self.solver.inertia().filter(|inertia| inertia.zero == 0).map(|inertia| inertia.negative)
    }

    pub fn solve(&self, x: &mut [f64]) {
        match self.solver.solve(x) {
            Ok(solution) => x.copy_from_slice(&solution),
            Err(_) => x.fill(f64::NAN),
        }
    }
}
