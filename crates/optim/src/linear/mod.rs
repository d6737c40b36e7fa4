//! Symmetric indefinite linear systems, with their inertia.

mod batch;
mod bordered;
mod dense;
mod partition;
mod sparse;
mod stretch;
mod wide;

pub(crate) use stretch::{Stretch, dot};

use bordered::Bordered;
use sparse::Sparse;

/// The factors of matrices that share one pattern.
pub(crate) struct Factors(Method);

enum Method {
    Bordered(Box<Bordered>),
    Sparse(Box<Sparse>),
}

impl Factors {
    /// `entries` lists one of each mirrored pair, and repeats add up. `hollow` marks each node whose
    /// diagonal is zero or nearly so.
    pub fn new(entries: &[(u32, u32)], hollow: &[bool]) -> Self {
        Self(match partition::partition(entries, hollow) {
            Some(blocks) => Method::Bordered(Box::new(Bordered::new(entries, &blocks))),
            None => Method::Sparse(Box::new(Sparse::new(entries, hollow.len()))),
        })
    }

    /// Factors the entries plus a diagonal. Returns the number of negative eigenvalues, or `None`
    /// if a pivot vanishes.
    pub fn factor(&mut self, values: &[f64], diagonal: &[f64]) -> Option<usize> {
        match &mut self.0 {
            Method::Bordered(method) => method.factor(values, diagonal),
            Method::Sparse(method) => method.factor(values, diagonal),
        }
    }

    /// Overwrites a right-hand side with the solution.
    pub fn solve(&mut self, x: &mut [f64]) {
        match &mut self.0 {
            Method::Bordered(method) => method.solve(x),
            Method::Sparse(method) => method.solve(x),
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Factors a random matrix of this pattern, compares it with nalgebra, and tells which method ran.
    fn matches_nalgebra(entries: &[(u32, u32)], size: usize, seed: u64) -> Method {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut draw =
            |count: usize| (0..count).map(|_| rng.random_range(-1.0..1.0)).collect::<Vec<f64>>();
        let (values, diagonal, right) = (draw(entries.len()), draw(size), draw(size));
        let mut matrix = DMatrix::from_diagonal(&DVector::from_vec(diagonal.clone()));
        for (&(i, k), value) in entries.iter().zip(&values) {
            matrix[(i as usize, k as usize)] += value;
            matrix[(k as usize, i as usize)] = matrix[(i as usize, k as usize)];
        }
        let mut factors = Factors::new(entries, &vec![false; size]);
        let negative = matrix.symmetric_eigenvalues().iter().filter(|&&value| value < 0.0).count();
        assert_eq!(factors.factor(&values, &diagonal), Some(negative));
        let mut x = right.clone();
        factors.solve(&mut x);
        let x = DVector::from_vec(x);
        assert!((matrix * &x - DVector::from_vec(right)).norm() < 1e-9 * x.norm());
        factors.0
    }

    #[test]
    fn a_full_matrix_is_solved_with_its_inertia() {
        for size in 1..30 {
            let entries: Vec<_> = (0..size).flat_map(|i| (0..=i).map(move |k| (i, k))).collect();
            matches_nalgebra(&entries, size as usize, u64::from(size));
        }
    }

    #[test]
    fn blocks_with_a_border_are_found_and_eliminated() {
        for width in 1..5 {
            let size = 2 + 60 * width;
            let border =
                (1..size).map(|i| (0, i)).chain((1..size - 1).step_by(2).map(|i| (i, size - 1)));
            let inner = (1..size - 2).filter(|i| i % width != 0).map(|i| (i + 1, i));
            let method =
                matches_nalgebra(&border.chain(inner).collect::<Vec<_>>(), size as usize, 7);
            assert!(matches!(method, Method::Bordered(_)));
        }
    }

    #[test]
    fn blocks_of_every_shape_are_eliminated_alike() {
        for (width, links) in
            [1, 2, 3, 6].into_iter().flat_map(|width| (1..11).map(move |it| (width, it)))
        {
            let size = links + 90 * width;
            // A few blocks lack a link, which splits the batches.
            let is_linked = |&(at, i): &(u32, u32)| at > 0 || i % 25 > 0;
            let border =
                (0..links).flat_map(|at| (links..size).map(move |i| (at, i))).filter(is_linked);
            let inner = (links..size).filter(|i| (i - links) % width != 0).map(|i| (i, i - 1));
            let entries: Vec<_> = border.chain(inner).collect();
            let method = matches_nalgebra(&entries, size as usize, u64::from(size));
            assert!(matches!(method, Method::Bordered(_)));
        }
    }

    #[test]
    fn a_long_chain_goes_to_the_sparse_factorization() {
        let entries: Vec<_> = (1..200).map(|i| (i, i - 1)).collect();
        assert!(matches!(matches_nalgebra(&entries, 200, 3), Method::Sparse(_)));
    }
}
