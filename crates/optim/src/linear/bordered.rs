//! Block elimination of a block-diagonal matrix with a border, in time linear in the blocks.

use super::batch::Batch;
use super::dense::{self, Pivot};
use super::partition::BORDER;

pub(super) struct Bordered {
    batches: Vec<Batch>,
    /// The nodes of each block in turn, then those of the border.
    order: Vec<u32>,
    /// Where each entry, and then each node's diagonal, is stored.
    slots: Vec<usize>,
    /// The border's square, then the blocks.
    storage: Vec<f64>,
    pivots: Vec<Pivot>,
    /// The border's part of a right-hand side.
    edge: Vec<f64>,
}

/// A block's size, its batch, and where its nodes and its storage begin.
#[derive(Clone, Copy, Default)]
struct Block {
    size: u32,
    batch: u32,
    first_node: u32,
    first_slot: usize,
}

impl Bordered {
    pub fn new(entries: &[(u32, u32)], block_of: &[u32]) -> Self {
        let count =
            block_of.iter().filter(|&&block| block != BORDER).max().map_or(0, |last| last + 1);
        let mut blocks = vec![Block::default(); count as usize];
        let mut border = 0;
        let place_in = |&block: &u32| {
            let size = if block == BORDER { &mut border } else { &mut blocks[block as usize].size };
            *size += 1;
            *size - 1
        };
        let place: Vec<u32> = block_of.iter().map(place_in).collect();
        // An entry as (its node in a block or else its later node, its other node).
        let oriented = |&(i, k): &(u32, u32)| {
            let key = |node: u32| (block_of[node as usize] != BORDER, node);
            if key(i) >= key(k) { (i as usize, k as usize) } else { (k as usize, i as usize) }
        };
        let couplings = entries.iter().map(oriented).filter(|&(i, k)| block_of[i] != block_of[k]);
        let mut touches: Vec<(u32, u32)> =
            couplings.map(|(i, k)| (block_of[i], place[k])).collect();
        touches.sort();
        touches.dedup();

        let border = border as usize;
        let (batches, stored) = batches(&mut blocks, &touches, border * border);
        let mut order = vec![0; block_of.len()];
        for (node, &block) in block_of.iter().enumerate() {
            let first = blocks.get(block as usize).map(|block| block.first_node as usize);
            order[first.unwrap_or(block_of.len() - border) + place[node] as usize] = node as u32;
        }
        let slot = |(i, k): (usize, usize)| {
            let Some(block) = blocks.get(block_of[i] as usize) else {
                return place[k] as usize * border + place[i] as usize;
            };
            let (batch, at) = (&batches[block.batch as usize], place[i] as usize);
            block.first_slot
                + if block_of[k] == BORDER {
                    batch.coupling_slot(at, batch.links.partition_point(|&link| link < place[k]))
                } else {
                    place[k] as usize * batch.size + at
                }
        };
        let diagonal = (0..block_of.len()).map(|node| (node, node));
        let slots = entries.iter().map(oriented).chain(diagonal).map(slot).collect();
        let (pivots, edge) = (vec![Pivot::default(); order.len()], vec![0.0; border]);
        Self { batches, order, slots, storage: vec![0.0; stored], pivots, edge }
    }

    pub fn factor(&mut self, values: &[f64], diagonal: &[f64]) -> Option<usize> {
        let (storage, border) = (&mut self.storage[..], self.edge.len());
        storage.fill(0.0);
        let (entry_slots, diagonal_slots) = self.slots.split_at(values.len());
        entry_slots.iter().zip(values).for_each(|(&slot, value)| storage[slot] += value);
        diagonal_slots.iter().zip(diagonal).for_each(|(&slot, value)| storage[slot] += value);

        let mut negative = 0;
        for batch in &self.batches {
            let (schur, own) = storage.split_at_mut(batch.first_slot);
            negative += batch.factor(own, &mut self.pivots[batch.first_node..], schur, border)?;
        }
        let pivots = &mut self.pivots[self.order.len() - border..];
        Some(negative + dense::factor(&mut storage[..border * border], pivots)?)
    }

    pub fn solve(&mut self, x: &mut [f64]) {
        let Self { batches, order, storage, pivots, edge, .. } = self;
        let inner = order.len() - edge.len();
        edge.iter_mut().zip(&order[inner..]).for_each(|(value, &node)| *value = x[node as usize]);
        for batch @ &Batch { first_node, first_slot, .. } in &*batches {
            let (pivots, nodes) = (&pivots[first_node..], &order[first_node..]);
            batch.eliminate(&storage[first_slot..], pivots, nodes, x, edge);
        }
        dense::solve(storage, &pivots[inner..], edge);
        for batch in &*batches {
            batch.substitute(&storage[batch.first_slot..], &order[batch.first_node..], x, edge);
        }
        edge.iter().zip(&order[inner..]).for_each(|(value, &node)| x[node as usize] = *value);
    }
}

/// Gives each block its place, with storage from `stored` on, and returns where the storage ends.
/// `touches` lists each block's places in the border, in order.
fn batches(
    blocks: &mut [Block],
    mut touches: &[(u32, u32)],
    mut stored: usize,
) -> (Vec<Batch>, usize) {
    let (mut batches, mut nodes) = (Vec::<Batch>::new(), 0);
    for (at, block) in blocks.iter_mut().enumerate() {
        let own;
        (own, touches) =
            touches.split_at(touches.iter().take_while(|it| it.0 == at as u32).count());
        let (size, links) = (block.size as usize, own.iter().map(|&(_, place)| place));
        let is_alike =
            |last: &Batch| last.size == size && links.clone().eq(last.links.iter().copied());
        if !batches.last().is_some_and(is_alike) {
            let links = links.collect();
            batches.push(Batch { count: 0, size, links, first_node: nodes, first_slot: stored });
        }
        let batch = batches.len() - 1;
        (block.batch, block.first_node, block.first_slot) = (batch as u32, nodes as u32, stored);
        batches[batch].count += 1;
        nodes += size;
        stored += batches[batch].slots_a_block();
    }
    (batches, stored)
}
