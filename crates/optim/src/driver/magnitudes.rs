//! A start in the right decades, by a coarse search over the magnitude of each block of variables.

use std::ops::Range;

use crate::standard::Standard;

/// Moves, in decades, for the first look along a line and then for each closer one.
const WIDE: &[f64] = &[1.0, 2.0, 4.0, 8.0, 14.0, 20.0, 26.0, 32.0, 44.0, 60.0];
/// The first look at a block goes this far even if it finds nothing on the way.
const ALWAYS: f64 = 30.0;
const CLOSER: [f64; 4] = [3.0, 1.5, 0.7, 0.3];
/// With more blocks than this, pairs of them are not tried.
const MOST_FOR_PAIRS: usize = 5;

/// How good a point is: less violation first, then a lower objective.
#[derive(Clone, Copy)]
struct Score {
    violation: f64,
    objective: f64,
}

struct Search<'a> {
    form: &'a Standard<'a>,
    blocks: Vec<Range<usize>>,
    /// Whether all the variables of each block have the same bounds.
    alike: Vec<bool>,
    /// The signed magnitude of each block.
    levels: Vec<f64>,
    x: Vec<f64>,
    values: Vec<f64>,
    /// What each constraint's violation is divided by, during one scan.
    sizes: Vec<f64>,
}

/// A point within the bounds, which keeps the problem's hints if `hinted`.
pub(super) fn search(form: &Standard, hinted: bool) -> Vec<f64> {
    let hints = form.layout.start();
    let open = |block: &Range<usize>| {
        block.clone().any(|i| !(form.is_fixed(i) || (hinted && hints[i].is_some())))
    };
    let blocks: Vec<Range<usize>> =
        form.layout.declared_variables().iter().map(|block| block.range()).filter(open).collect();
    let mut x: Vec<f64> = hints.iter().map(|hint| hint.unwrap_or(0.0)).collect();
    form.clamp(&mut x);
    let positive =
        |block: &Range<usize>| if form.layout.upper()[block.start] > 0.0 { 1.0 } else { -1.0 };
    let levels = blocks.iter().map(positive).collect();
    let is_alike = |block: &Range<usize>| {
        let bounds = [form.layout.lower(), form.layout.upper()];
        bounds.iter().all(|side| side[block.clone()].iter().all(|it| *it == side[block.start]))
    };
    let mut search = Search {
        form,
        alike: blocks.iter().map(is_alike).collect(),
        blocks,
        levels,
        x,
        values: vec![0.0; 1 + form.m],
        sizes: vec![1.0; 1 + form.m],
    };
    search.run();
    search.place(&[], 0.0);
    search.x
}

impl Search<'_> {
    fn run(&mut self) {
        let count = self.blocks.len();
        let pairs = (0..if count <= MOST_FOR_PAIRS { count } else { 0 })
            .flat_map(|a| (0..a).map(move |b| [(a, 1.0), (b, -1.0)]));
        let pairs: Vec<[(usize, f64); 2]> = pairs.collect();
        if self.score(&[], 0.0).violation == f64::INFINITY {
            self.scan(&(0..count).map(|block| (block, 1.0)).collect::<Vec<_>>(), true);
        }
        for sweep in 0..6 {
            let mut travelled = 0.0_f64;
            for block in 0..count {
                travelled = travelled.max(self.scan(&[(block, 1.0)], sweep == 0));
                self.try_other_sign(block);
            }
            for pair in if sweep < 5 { &pairs[..] } else { &[] } {
                travelled = travelled.max(self.scan(pair, false));
            }
            if travelled < 1.0 {
                break;
            }
        }
    }

    /// Writes the point that is `decades` along `line`, which lists blocks and their exponents.
    fn place(&mut self, line: &[(usize, f64)], decades: f64) {
        let (lower, upper) = (self.form.layout.lower(), self.form.layout.upper());
        for (block, range) in self.blocks.iter().enumerate() {
            let exponent = line
                .iter()
                .find(|(moved, _)| *moved == block)
                .map_or(0.0, |(_, exponent)| *exponent);
            let level = self.levels[block] * 10_f64.powf(exponent * decades);
            if self.alike[block] {
                self.x[range.clone()].fill(inside(level, lower[range.start], upper[range.start]));
                continue;
            }
            let entries = self.x[range.clone()]
                .iter_mut()
                .zip(&lower[range.clone()])
                .zip(&upper[range.clone()]);
            entries.for_each(|((x, &lower), &upper)| *x = inside(level, lower, upper));
        }
    }

    fn score(&mut self, line: &[(usize, f64)], decades: f64) -> Score {
        self.place(line, decades);
        if !self.form.values(&self.x, &mut self.values) {
            return Score { violation: f64::INFINITY, objective: f64::INFINITY };
        }
        let violation = (0..self.form.m)
            .map(|j| self.form.violation(j, self.values[1 + j]) / self.sizes[1 + j])
            .sum();
        Score { violation, objective: self.values[0] }
    }

    /// Measures the constraints at the present point, and scores it.
    fn recentre(&mut self) -> Score {
        self.place(&[], 0.0);
        self.form.problem.term_sizes(&self.x, &mut self.sizes);
        self.sizes.iter_mut().filter(|size| !size.is_normal()).for_each(|size| *size = 1.0);
        self.score(&[], 0.0)
    }

    /// Moves to the best point along a line, and returns the decades travelled.
    fn scan(&mut self, line: &[(usize, f64)], always_wide: bool) -> f64 {
        let centre = self.recentre();
        // Along a valley the violation may creep down for ever while the objective soars.
        let tie = if line.len() > 1 && centre.violation.is_finite() {
            0.02 * centre.violation
        } else {
            0.0
        };
        let (mut at, mut best) = (0.0, centre);
        let mut consider = |search: &mut Self, decades: f64, at: &mut f64| {
            let score = search.score(line, decades);
            let level = if tie > 0.0 && best.violation >= centre.violation - tie {
                centre.violation
            } else {
                best.violation
            };
            let gain = best.objective - score.objective;
            // A move must earn its distance, or a block that belongs at zero would sink without end.
            let earned = gain
                > 1e-3 * (centre.objective - score.objective).min(score.objective.abs())
                && gain > 0.0;
            let better = (score.violation < level - tie
                || (score.violation <= level + tie && earned))
                && search.is_smooth(line, decades, score, centre);
            if better {
                (*at, best) = (decades, score);
            }
            (better, score.violation == centre.violation && score.objective == centre.objective)
        };
        for &distance in WIDE {
            let (up, down) =
                (consider(self, distance, &mut at), consider(self, -distance, &mut at));
            let level = up.1 && down.1 && distance < ALWAYS;
            if !((always_wide && distance < ALWAYS) || up.0 || down.0 || level) {
                break;
            }
        }
        // An objective that improves to the end of the range says nothing of the magnitude.
        if at.abs() >= WIDE[WIDE.len() - 1]
            && self.score(line, at).violation >= centre.violation - tie
        {
            return 0.0;
        }
        let reach = at.abs().max(1.0);
        for &distance in CLOSER.iter().filter(|&&distance| distance < 0.75 * reach) {
            let from = at;
            if !consider(self, from + distance, &mut at).0 {
                consider(self, from - distance, &mut at);
            }
        }
        line.iter().for_each(|&(block, exponent)| self.levels[block] *= 10_f64.powf(exponent * at));
        at.abs()
    }

    /// Whether a score says anything of its magnitude. That of sin x at x = 1e14 is mere chance.
    fn is_smooth(&mut self, line: &[(usize, f64)], decades: f64, at: Score, centre: Score) -> bool {
        let is_large = |&(block, exponent): &(usize, f64)| {
            self.levels[block].abs().log10() + exponent * decades > 3.0
        };
        if !line.iter().any(is_large) {
            return true;
        }
        let beside = self.score(line, decades + 1e-6);
        let is_close =
            |a: f64, b: f64, centre: f64| (a - b).abs() <= 1e-3 * (a.abs() + centre.abs());
        is_close(at.objective, beside.objective, centre.objective)
            && (is_close(at.violation, beside.violation, centre.violation)
                || at.violation + centre.violation == 0.0)
    }

    fn try_other_sign(&mut self, block: usize) {
        let first = self.blocks[block].start;
        if self.form.layout.lower()[first] >= 0.0 || self.form.layout.upper()[first] <= 0.0 {
            return;
        }
        let before = self.score(&[], 0.0);
        self.levels[block] = -self.levels[block];
        let after = self.score(&[], 0.0);
        if (after.violation, after.objective) >= (before.violation, before.objective) {
            self.levels[block] = -self.levels[block];
        }
    }
}

/// The nearest value to `level` that keeps clear of the bounds.
fn inside(level: f64, lower: f64, upper: f64) -> f64 {
    let most = 0.25 * (upper - lower);
    let margin = |bound: f64| {
        let size = if bound.is_finite() { bound.abs() } else { 0.0 };
        let margin = if size > 0.0 { 0.1 * size } else { level.abs() };
        if margin < most { margin } else { most }
    };
    level.max(lower + margin(lower)).min(upper - margin(upper))
}
