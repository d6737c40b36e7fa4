//! Moves a draw into the region of the assumptions, which rejection alone might never hit.

use aircomp_model::syntax::Comparator;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Condition, Draw, Line, Margin, Random, Space};
use crate::Values;

/// Moves in a row that mend nothing before a draw is dropped.
const FRUITLESS_MOVES: usize = 10;
/// Moves in all, which bounds the work on a condition with hundreds of entries.
const MOVES: usize = 80;

/// The assumptions of the model, then the wishes, then the assumptions that are closures.
struct Demands<'a> {
    space: &'a Space<'a>,
    conditions: Vec<&'a Condition>,
}

impl Space<'_> {
    pub(super) fn repair(
        &self,
        mut draw: Draw,
        wishes: &[&Condition],
        random: &mut Random,
    ) -> Option<Draw> {
        let conditions = self.assumptions.iter().chain(wishes.iter().copied()).collect();
        let demands = Demands { space: self, conditions };
        let (mut unmet, mut fruitless) = (demands.unmet(&draw)?, 0);
        // Draws that are admissible as they come would seldom lie near an edge.
        if unmet.is_empty() && demands.count() > 0 && random.random_bool(0.2) {
            let demand = random.random_range(0..demands.count());
            draw = demands.shift(&draw, demand, None, 1, random).map_or(draw, |near| near.0);
        }
        for _ in 0..MOVES {
            let Some(&(demand, entry)) = unmet.choose(random) else { break };
            match demands.shift(&draw, demand, Some(entry), unmet.len(), random) {
                Some(better) => ((draw, unmet), fruitless) = (better, 0),
                None if fruitless == FRUITLESS_MOVES => return None,
                None => fruitless += 1,
            }
        }
        (unmet.is_empty() && self.admissible(&draw).is_some()).then_some(draw)
    }
}

impl Demands<'_> {
    fn count(&self) -> usize {
        self.conditions.len() + self.space.family.assumptions.len()
    }

    fn margins(&self, draw: &Draw, demand: usize) -> Option<Vec<Margin>> {
        let instance = self.space.instance(draw)?;
        if let Some(condition) = self.conditions.get(demand) {
            return condition.margins(&instance, None);
        }
        let holds =
            self.space.family.assumptions[demand - self.conditions.len()](&Values(instance));
        Some(vec![Margin::new((f64::from(holds), 0.0), Comparator::Greater, (0.5, 0.0))])
    }

    /// Each demand and entry that is not met. One that has no value counts as its first entry.
    fn unmet(&self, draw: &Draw) -> Option<Vec<(usize, usize)>> {
        self.space.instance(draw)?;
        let mut unmet = Vec::new();
        for demand in 0..self.count() {
            let Some(margins) = self.margins(draw, demand) else {
                unmet.push((demand, 0));
                continue;
            };
            unmet.extend(
                (0..margins.len()).filter(|&at| !margins[at].is_met()).map(|at| (demand, at)),
            );
        }
        Some(unmet)
    }

    /// Finds the edge of one demand along a random line, and stops on the side where it is met, with
    /// fewer than `limit` entries unmet. With no `entry` to mend, it stops close to the edge.
    fn shift(
        &self,
        draw: &Draw,
        demand: usize,
        entry: Option<usize>,
        limit: usize,
        random: &mut Random,
    ) -> Option<(Draw, Vec<(usize, usize)>)> {
        let margins = self.margins(draw, demand).unwrap_or_default();
        let equality = margins.first().is_some_and(|it| it.comparator == Comparator::Equal);
        let line = Line::random(self.space, draw, entry.map(|at| (at, margins.len())), random)?;
        let only = entry.filter(|_| equality || line.moves_one_entry());
        let (before, after) = line.edge(|draw| match (self.margins(draw, demand), only) {
            (Some(margins), Some(entry)) => Some(margins[entry].room() > 0.0),
            (Some(margins), None) => Some(margins.iter().all(|margin| margin.room() > 0.0)),
            (None, _) => (!equality).then_some(false),
        })?;
        let steps = if equality {
            vec![after, before]
        } else {
            let (edge, inward) =
                if entry.is_some() { (after, after.signum()) } else { (before, -after.signum()) };
            let depth = if entry.is_none() || random.random_bool(0.15) {
                10f64.powf(random.random_range(-5.0..-1.0))
            } else {
                random.random_range(0.05..3.0)
            };
            // Another demand may close the region soon after this one opens it.
            (0..12)
                .map(|halvings| edge + inward * depth * 0.3f64.powi(halvings))
                .chain([edge])
                .collect()
        };
        steps.into_iter().find_map(|step| {
            let draw = line.at(step);
            let unmet = self.unmet(&draw).filter(|unmet| unmet.len() < limit)?;
            Some((draw, unmet))
        })
    }
}
