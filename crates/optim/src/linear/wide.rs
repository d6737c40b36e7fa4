//! The elimination of blocks that touch many nodes of the border.
//!
//! Their coupling is stored a row for each node of the block, so that every step runs along the
//! links in SIMD, and a node that touches none of them costs nothing.

use pulp::{Arch, Simd, WithSimd};

use super::batch::Batch;
use super::dense::{self, Pivot};
use super::dot;
use super::partition::LARGEST_BLOCK;

/// As [`Batch::factor`].
pub(super) fn factor(
    batch: &Batch,
    storage: &mut [f64],
    pivots: &mut [Pivot],
    schur: &mut [f64],
    border: usize,
) -> Option<usize> {
    let links = batch.links.len();
    let mut update = vec![0.0; links * links];
    let negative = Arch::new().dispatch(Blocks { batch, storage, pivots, update: &mut update })?;
    for (a, row) in update.chunks_exact(links).enumerate() {
        let column = &mut schur[batch.links[a] as usize * border..];
        (a..links).for_each(|b| column[batch.links[b] as usize] -= row[b]);
    }
    Some(negative)
}

/// The work of [`factor`], to be compiled for each instruction set. No operation is fused or
/// reordered, so all give the same digits.
struct Blocks<'a> {
    batch: &'a Batch,
    storage: &'a mut [f64],
    pivots: &'a mut [Pivot],
    /// The sum of CᵀA⁻¹C over the blocks.
    update: &'a mut [f64],
}

impl WithSimd for Blocks<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Option<usize> {
        let (size, links) = (self.batch.size, self.batch.links.len());
        let (mut negative, mut given) = (0, vec![0.0; size * links]);
        let blocks = self.storage.chunks_exact_mut(self.batch.slots_a_block());
        for (block, pivots) in blocks.zip(self.pivots.chunks_exact_mut(size)).take(self.batch.count)
        {
            let (square, solved) = block.split_at_mut(size * size);
            negative += dense::factor(square, pivots)?;
            given.copy_from_slice(solved);
            dense::solve_rows(square, pivots, solved, links);
            for (given, solved) in given.chunks_exact(links).zip(solved.chunks_exact(links)) {
                for (a, &entry) in given.iter().enumerate() {
                    // Only the entries from `a` on are read, but whole vectors cost no more.
                    let from = a - a % 8;
                    let row = &mut self.update[a * links..][from..links];
                    dense::subtract(row, -entry, &solved[from..]);
                }
            }
        }
        Some(negative)
    }
}

/// As [`Batch::eliminate`].
pub(super) fn eliminate(
    batch: &Batch,
    storage: &[f64],
    pivots: &[Pivot],
    nodes: &[u32],
    x: &mut [f64],
    edge: &mut [f64],
) {
    let (size, links) = (batch.size, batch.links.len());
    let (mut own, mut passed) = ([0.0; LARGEST_BLOCK], vec![0.0; links]);
    let blocks = storage.chunks_exact(batch.slots_a_block()).zip(pivots.chunks_exact(size));
    for ((block, pivots), nodes) in blocks.zip(nodes.chunks_exact(size)).take(batch.count) {
        let ((square, solved), own) = (block.split_at(size * size), &mut own[..size]);
        for ((own, &node), row) in own.iter_mut().zip(nodes).zip(solved.chunks_exact(links)) {
            *own = x[node as usize];
            dense::subtract(&mut passed, *own, row);
        }
        dense::solve(square, pivots, own);
        nodes.iter().zip(own).for_each(|(&node, own)| x[node as usize] = *own);
    }
    batch.links.iter().zip(passed).for_each(|(&link, passed)| edge[link as usize] += passed);
}

/// As [`Batch::substitute`].
pub(super) fn substitute(
    batch: &Batch,
    storage: &[f64],
    nodes: &[u32],
    x: &mut [f64],
    edge: &[f64],
) {
    let size = batch.size;
    let known: Vec<f64> = batch.links.iter().map(|&link| edge[link as usize]).collect();
    let blocks = storage.chunks_exact(batch.slots_a_block());
    for (block, nodes) in blocks.zip(nodes.chunks_exact(size)).take(batch.count) {
        for (row, &node) in block[size * size..].chunks_exact(known.len()).zip(nodes) {
            x[node as usize] -= dot(row, &known, |entry| entry);
        }
    }
}
