//! A start in the right decades, by a coarse search over the magnitude of each block of variables.

use std::ops::Range;

use crate::standard::Standard;

/// Moves, in decades, for the first look along a line and then for each closer one.
const WIDE: &[f64] = &[1.0, 2.0, 4.0, 8.0, 14.0, 20.0, 26.0, 32.0, 44.0, 60.0];
/// The first look at a block goes this far even if it finds nothing on the way.
const ALWAYS: f64 = 30.0;
const CLOSER: [f64; 4] = [3.0, 1.5, 0.7, 0.3];
/// The largest magnitude of a block, which keeps its square in range.
const FARTHEST: f64 = 1e120;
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
    /// What multiplies each variable's level; empty for ones.
    shape: &'a [f64],
    /// Whether some constraint has no constant.
    has_cones: bool,
    /// Whether all the variables of each block take the same value.
    alike: Vec<bool>,
    /// The signed magnitude of each block.
    levels: Vec<f64>,
    x: Vec<f64>,
    values: Vec<f64>,
    /// What each constraint's violation is divided by, during one scan.
    sizes: Vec<f64>,
    /// The sizes of the terms at the point last scored, if there are cones.
    terms: Vec<f64>,
}

/// What the magnitudes multiply.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    /// Ones, of whichever sign is better.
    Ones,
    /// The same, but a block for which the problem gives a start keeps it.
    Hints,
    /// These numbers, whose signs are kept where the bounds allow.
    Shape(&'a [f64]),
}

/// A point within the bounds.
pub(super) fn search(form: &Standard, origin: Origin) -> Vec<f64> {
    let (hints, hinted) = (form.layout.start(), matches!(origin, Origin::Hints));
    let shape = if let Origin::Shape(shape) = origin { shape } else { &[] };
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
        shape.is_empty()
            && bounds
                .iter()
                .all(|side| side[block.clone()].iter().all(|it| *it == side[block.start]))
    };
    let mut search = Search {
        form,
        alike: blocks.iter().map(is_alike).collect(),
        blocks,
        shape,
        has_cones: form.constants()[1..].contains(&0.0),
        levels,
        x,
        values: vec![0.0; 1 + form.m],
        sizes: vec![1.0; 1 + form.m],
        terms: vec![0.0; 1 + form.m],
    };
    search.run();
    search.raise_negligible_blocks();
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
            for i in range.clone() {
                let has_both_signs = lower[i] < 0.0 && upper[i] > 0.0;
                let factor = self
                    .shape
                    .get(i)
                    .map_or(1.0, |&factor| if has_both_signs { factor } else { factor.abs() });
                self.x[i] = inside(factor * level, lower[i], upper[i]);
            }
        }
    }

    fn score(&mut self, line: &[(usize, f64)], decades: f64) -> Score {
        self.place(line, decades);
        if !self.form.values(&self.x, &mut self.values) {
            return Score { violation: f64::INFINITY, objective: f64::INFINITY };
        }
        if self.has_cones {
            self.form.problem.term_sizes(&self.x, &mut self.terms);
        }
        let constants = self.form.constants();
        let share = |row: usize| {
            let violation = self.form.violation(row - 1, self.values[row]);
            if constants[row] > 0.0 || !self.terms[row].is_normal() {
                return violation / self.sizes[row];
            }
            // Any violation of a cone shrinks with the point, which brings it no nearer to feasible.
            // Single precision keeps rounding from favouring one magnitude.
            f64::from((violation / self.terms[row]) as f32)
        };
        Score { violation: (1..=self.form.m).map(share).sum(), objective: self.values[0] }
    }

    /// Where the variables work against a constraint, its least violation is its bare constant, and
    /// no slope leads on from there. Each block grows until such a constraint feels it.
    fn raise_negligible_blocks(&mut self) {
        let (form, constants) = (self.form, self.form.constants());
        if !self.recentre().violation.is_normal() {
            return;
        }
        let before = self.values.clone();
        let is_bare = |&row: &usize| {
            form.violation(row - 1, before[row]) > 0.0
                && (self.sizes[row] - constants[row]).abs() < 0.1 * self.sizes[row]
        };
        let bare: Vec<usize> = (1..=form.m).filter(is_bare).collect();
        if bare.is_empty() {
            return;
        }
        let levels = (0..self.blocks.len()).map(|block| {
            let level = self.levels[block];
            let mut is_felt = |decades: f64| {
                self.score(&[(block, 1.0)], decades);
                let is_same =
                    |&row: &usize| (self.values[row] - before[row]).abs() < 0.5 * constants[row];
                !bare.iter().all(is_same)
            };
            let mut reach = (0..9).map(|power| f64::from(1 << power));
            let Some(mut high) = reach.find(|&decades| is_felt(decades)) else { return level };
            let mut low = (high / 2.0).floor();
            while high - low > 0.3 {
                let middle = 0.5 * (low + high);
                *(if is_felt(middle) { &mut high } else { &mut low }) = middle;
            }
            level * 10_f64.powf(low)
        });
        self.levels = levels.collect();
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
            // A move must earn its distance, or a block that belongs at zero would sink without end,
            // and one that only outgrows the noise in a ratio would rise without end.
            let earned = gain
                > 1e-3 * (centre.objective - score.objective).min(score.objective.abs())
                && gain > 0.0;
            let better = (score.violation < 0.999 * level - tie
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
        for &(block, exponent) in line {
            let level = self.levels[block] * 10_f64.powf(exponent * at);
            self.levels[block] = level.abs().clamp(1.0 / FARTHEST, FARTHEST).copysign(level);
        }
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
        let (lower, upper) = (self.form.layout.lower()[first], self.form.layout.upper()[first]);
        if lower >= 0.0 || upper <= 0.0 || !self.shape.is_empty() {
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
