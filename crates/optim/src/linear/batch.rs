//! The elimination of consecutive blocks that have one size and touch the same nodes of the border.
//!
//! A block's storage is its own square A, and then the entries C that couple it to those nodes,
//! which the factorization replaces with A⁻¹C.

use super::dense::{self, Pivot};
use super::partition::LARGEST_BLOCK;
use super::wide;

pub(super) struct Batch {
    pub count: usize,
    pub size: usize,
    /// The places in the border, ascending.
    pub links: Vec<u32>,
    pub first_node: usize,
    pub first_slot: usize,
}

/// Runs `$body` with the batch's size and its number of links. The usual shapes get them as constants
/// and `$room` as an array, so that their loops unroll and their sums stay in registers.
macro_rules! by_shape {
    ($batch:expr, |$size:ident, $links:ident| $room:ident = $length:expr => $body:expr) => {
        by_shape!($batch, $size, $links, $room, $length, $body, 1 1, 1 2, 1 3, 1 4, 2 1, 2 2, 2 3)
    };
    ($batch:expr, $size:ident, $links:ident, $room:ident, $length:expr, $body:expr, $($s:literal $l:literal),*) => {
        match ($batch.size, $batch.links.len()) {
            $(($s, $l) => {
                let ($size, $links): (usize, usize) = ($s, $l);
                let $room = &mut [0.0; $l * $l][..$length];
                $body
            })*
            ($size, $links) => {
                let (mut small, mut large) = ([0.0; 64], Vec::new());
                let $room = small.get_mut(..$length).unwrap_or_else(|| {
                    large.resize($length, 0.0);
                    &mut large
                });
                $body
            }
        }
    };
}

impl Batch {
    pub fn slots_a_block(&self) -> usize {
        self.size * (self.size + self.links.len())
    }

    /// Where a block stores the entry between its node `at` and its link number `link`.
    pub fn coupling_slot(&self, at: usize, link: usize) -> usize {
        let size = self.size;
        size * size + if self.is_wide() { at * self.links.len() + link } else { link * size + at }
    }

    fn is_wide(&self) -> bool {
        self.size > 1 && self.links.len() >= 6
    }

    /// Factors each block and updates the border's square, `schur`, of side `border`. Returns the
    /// number of negative eigenvalues. `storage` and `pivots` begin at this batch.
    pub fn factor(
        &self,
        storage: &mut [f64],
        pivots: &mut [Pivot],
        schur: &mut [f64],
        border: usize,
    ) -> Option<usize> {
        if self.is_wide() {
            return wide::factor(self, storage, pivots, schur, border);
        }
        by_shape!(self, |size, links| update = links * links => {
            let (mut negative, mut is_regular, mut solved) = (0, true, [0.0; LARGEST_BLOCK]);
            let blocks = storage.chunks_exact_mut(size * (size + links));
            for (block, pivots) in blocks.zip(pivots.chunks_exact_mut(size)).take(self.count) {
                let ((square, coupling), solved) = (block.split_at_mut(size * size), &mut solved[..size]);
                if let [pivot] = *square {
                    is_regular &= pivot.is_normal();
                    negative += usize::from(pivot < 0.0);
                } else {
                    negative += dense::factor(square, pivots)?;
                }
                for a in 0..links {
                    solved.copy_from_slice(&coupling[a * size..][..size]);
                    divide(square, pivots, solved);
                    for b in a..links {
                        update[a * links + b] += dot(solved, &coupling[b * size..]);
                    }
                    coupling[a * size..][..size].copy_from_slice(solved);
                }
            }
            for a in 0..links {
                let column = &mut schur[self.links[a] as usize * border..];
                (a..links).for_each(|b| column[self.links[b] as usize] -= update[a * links + b]);
            }
            is_regular.then_some(negative)
        })
    }

    /// Solves each block by itself, and passes its share of the right-hand side on to the `edge`.
    pub fn eliminate(
        &self,
        storage: &[f64],
        pivots: &[Pivot],
        nodes: &[u32],
        x: &mut [f64],
        edge: &mut [f64],
    ) {
        if self.is_wide() {
            return wide::eliminate(self, storage, pivots, nodes, x, edge);
        }
        by_shape!(self, |size, links| passed = links => {
            let mut own = [0.0; LARGEST_BLOCK];
            let blocks = storage.chunks_exact(size * (size + links)).zip(pivots.chunks_exact(size));
            for ((block, pivots), nodes) in blocks.zip(nodes.chunks_exact(size)).take(self.count) {
                let ((square, solved), own) = (block.split_at(size * size), &mut own[..size]);
                (0..size).for_each(|i| own[i] = x[nodes[i] as usize]);
                (0..links).for_each(|a| passed[a] += dot(own, &solved[a * size..]));
                divide(square, pivots, own);
                (0..size).for_each(|i| x[nodes[i] as usize] = own[i]);
            }
            (0..links).for_each(|a| edge[self.links[a] as usize] -= passed[a]);
        });
    }

    /// Corrects each block for the solution on the `edge`.
    pub fn substitute(&self, storage: &[f64], nodes: &[u32], x: &mut [f64], edge: &[f64]) {
        if self.is_wide() {
            return wide::substitute(self, storage, nodes, x, edge);
        }
        by_shape!(self, |size, links| known = links => {
            (0..links).for_each(|a| known[a] = edge[self.links[a] as usize]);
            let blocks = storage.chunks_exact(size * (size + links));
            for (block, nodes) in blocks.zip(nodes.chunks_exact(size)).take(self.count) {
                for i in 0..size {
                    let own = &mut x[nodes[i] as usize];
                    *own = (0..links).fold(*own, |own, a| own - block[(size + a) * size + i] * known[a]);
                }
            }
        });
    }
}

#[inline(always)]
fn divide(factors: &[f64], pivots: &[Pivot], x: &mut [f64]) {
    match x {
        [only] => *only /= factors[0],
        _ => dense::solve(factors, pivots, x),
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(&b[..a.len()]).map(|(a, b)| a * b).sum()
}
