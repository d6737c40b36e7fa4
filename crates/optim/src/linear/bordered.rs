//! Block elimination of a block-diagonal matrix with a border, in time linear in the blocks.

use super::dense::{self, Pivot};
use super::partition::BORDER;

/// A block of `size` nodes that touches `links` nodes of the border. Its storage is its own
/// square A, then the columns C that couple it to those nodes, then A⁻¹C.
#[derive(Clone, Copy, Default)]
struct Block {
    size: u32,
    links: u32,
}

impl Block {
    fn storage(self) -> usize {
        self.size as usize * (self.size + 2 * self.links) as usize
    }
}

pub(super) struct Bordered {
    blocks: Vec<Block>,
    /// The nodes of each block in turn, then those of the border.
    order: Vec<u32>,
    /// For each block in turn, the places in the border that it touches, ascending.
    links: Vec<u32>,
    /// Where each entry, and then each node's diagonal, is stored.
    slots: Vec<usize>,
    /// The border's square, then the blocks.
    storage: Vec<f64>,
    pivots: Vec<Pivot>,
    border: usize,
    ordered: Vec<f64>,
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
        touches.iter().for_each(|&(block, _)| blocks[block as usize].links += 1);
        let links: Vec<u32> = touches.into_iter().map(|(_, place)| place).collect();

        let border = border as usize;
        let (mut nodes, mut linked, mut stored) = (0, 0, border * border);
        let starts_of = |block: &Block| {
            let starts = (nodes, linked, stored);
            nodes += block.size as usize;
            linked += block.links as usize;
            stored += block.storage();
            starts
        };
        let starts: Vec<(usize, usize, usize)> = blocks.iter().map(starts_of).collect();
        let mut order = vec![0; block_of.len()];
        for (node, &block) in block_of.iter().enumerate() {
            let first = if block == BORDER { nodes } else { starts[block as usize].0 };
            order[first + place[node] as usize] = node as u32;
        }
        let slot = |(i, k): (usize, usize)| {
            if block_of[i] == BORDER {
                return place[k] as usize * border + place[i] as usize;
            }
            let (block, (_, linked, stored)) =
                (blocks[block_of[i] as usize], starts[block_of[i] as usize]);
            let column = if block_of[k] == BORDER {
                let own = &links[linked..linked + block.links as usize];
                block.size as usize + own.partition_point(|&link| link < place[k])
            } else {
                place[k] as usize
            };
            stored + column * block.size as usize + place[i] as usize
        };
        let diagonal = (0..block_of.len()).map(|node| (node, node));
        let slots = entries.iter().map(oriented).chain(diagonal).map(slot).collect();
        let (pivots, ordered) = (vec![Pivot::default(); order.len()], vec![0.0; order.len()]);
        Self { blocks, order, links, slots, storage: vec![0.0; stored], pivots, border, ordered }
    }

    pub fn factor(&mut self, values: &[f64], diagonal: &[f64]) -> Option<usize> {
        self.storage.fill(0.0);
        let (entry_slots, diagonal_slots) = self.slots.split_at(values.len());
        entry_slots.iter().zip(values).for_each(|(&slot, value)| self.storage[slot] += value);
        diagonal_slots.iter().zip(diagonal).for_each(|(&slot, value)| self.storage[slot] += value);

        let (schur, mut storage) = self.storage.split_at_mut(self.border * self.border);
        let (mut pivots, mut links, mut negative) = (&mut self.pivots[..], &self.links[..], 0);
        for block in &self.blocks {
            let (size, count) = (block.size as usize, block.links as usize);
            let (square, rest) =
                storage.split_off_mut(..block.storage())?.split_at_mut(size * size);
            let (coupling, solved) = rest.split_at_mut(size * count);
            let (pivots, links) = (pivots.split_off_mut(..size)?, links.split_off(..count)?);
            if let [pivot] = *square {
                pivot.is_normal().then_some(())?;
                negative += usize::from(pivot < 0.0);
                for (a, &column) in links.iter().enumerate() {
                    solved[a] = coupling[a] / pivot;
                    for (&row, entry) in links[a..].iter().zip(&coupling[a..]) {
                        schur[column as usize * self.border + row as usize] -= solved[a] * entry;
                    }
                }
                continue;
            }
            negative += dense::factor(square, pivots)?;
            solved.copy_from_slice(coupling);
            for (a, solved) in solved.chunks_exact_mut(size).enumerate() {
                dense::solve(square, pivots, solved);
                for (&row, coupling) in
                    links[a..].iter().zip(coupling[a * size..].chunks_exact(size))
                {
                    schur[links[a] as usize * self.border + row as usize] -= dot(solved, coupling);
                }
            }
        }
        Some(negative + dense::factor(schur, pivots)?)
    }

    pub fn solve(&mut self, x: &mut [f64]) {
        self.ordered
            .iter_mut()
            .zip(&self.order)
            .for_each(|(value, &node)| *value = x[node as usize]);
        let (inner, edge) = self.ordered.split_at_mut(self.order.len() - self.border);
        let (mut node, mut link, mut stored) = (0, 0, self.border * self.border);
        for block in &self.blocks {
            let (size, count) = (block.size as usize, block.links as usize);
            let (own, solved) = (&mut inner[node..node + size], stored + size * (size + count));
            let links = &self.links[link..link + count];
            if let [own] = own {
                links
                    .iter()
                    .zip(&self.storage[solved..])
                    .for_each(|(&at, entry)| edge[at as usize] -= entry * *own);
                *own /= self.storage[stored];
            } else {
                for (a, &at) in links.iter().enumerate() {
                    edge[at as usize] -= dot(own, &self.storage[solved + a * size..]);
                }
                dense::solve(&self.storage[stored..], &self.pivots[node..node + size], own);
            }
            (node, link, stored) = (node + size, link + count, stored + block.storage());
        }
        dense::solve(&self.storage, &self.pivots[node..], edge);
        for block in self.blocks.iter().rev() {
            let (size, count) = (block.size as usize, block.links as usize);
            (node, link, stored) = (node - size, link - count, stored - block.storage());
            let (links, solved) = (&self.links[link..link + count], stored + size * (size + count));
            for (i, own) in inner[node..node + size].iter_mut().enumerate() {
                for (a, &at) in links.iter().enumerate() {
                    *own -= self.storage[solved + a * size + i] * edge[at as usize];
                }
            }
        }
        self.ordered.iter().zip(&self.order).for_each(|(value, &node)| x[node as usize] = *value);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
