//! Small linear models in binary and continuous variables, of the kinds that strain a solver.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone, Copy, PartialEq)]
pub enum Factor {
    One,
    Variable(usize),
    /// One less a binary variable.
    Opposite(usize),
}

pub type Terms = Vec<(f64, Factor)>;

/// The binary variables come first. Each row is at most zero, or equal to it.
pub struct RandomModel {
    pub binaries: usize,
    pub bounds: Vec<(f64, f64)>,
    pub is_maximized: bool,
    pub objective: Terms,
    pub rows: Vec<(Terms, bool)>,
}

/// How the numbers of one function are drawn.
#[derive(Clone, Copy)]
struct Style {
    is_whole: bool,
    decades: i32,
    /// Whether most are small, beside a few at the top of the range.
    has_outliers: bool,
    negative_share: f64,
    unit: f64,
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn chance(&mut self, share: f64) -> bool {
        self.0.random_bool(share)
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }

    fn style(&mut self, decades: &[i32]) -> Style {
        Style {
            is_whole: self.chance(0.4),
            decades: self.pick(decades),
            has_outliers: self.chance(0.5),
            negative_share: self.pick(&[0.0, 0.0, 0.4, 1.0]),
            unit: self.pick(&[1.0, 1.0, 1.0, 1e-7, 1e-13, 1e5]),
        }
    }

    fn number(&mut self, style: Style) -> f64 {
        let digits = match style.is_whole {
            true => f64::from(self.0.random_range(1..10)),
            false => self.0.random_range(1.0..10.0),
        };
        let exponent = match style.has_outliers {
            true => style.decades * i32::from(self.chance(0.25)),
            false => self.0.random_range(0..=style.decades),
        };
        let sign = if self.chance(style.negative_share) { -1.0 } else { 1.0 };
        sign * digits * 10_f64.powi(exponent) * style.unit
    }

    fn terms(&mut self, style: Style, variables: usize, share: f64) -> Terms {
        let present: Vec<usize> = (0..variables).filter(|_| self.chance(share)).collect();
        present.into_iter().map(|j| (self.number(style), Factor::Variable(j))).collect()
    }
}

impl RandomModel {
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
        let continuous = dice.pick(&[0, 0, 0, 1, 2, 3]);
        let binaries = dice.0.random_range(2..=if continuous == 0 { 9 } else { 6 });
        let mut bounds = vec![(0.0, 1.0); binaries];
        // Most rows are made to hold here, so that most models are feasible.
        let mut inside: Vec<f64> = (0..binaries).map(|_| f64::from(dice.chance(0.5))).collect();
        for _ in 0..continuous {
            let size = dice.pick(&[1.0, 1.0, 1e-4, 1e5]);
            let lower = dice.pick(&[0.0, 0.0, 0.0, -3.0 * size, f64::NEG_INFINITY]);
            bounds.push((lower, dice.pick(&[7.0 * size, 1e9 * size, f64::INFINITY])));
            inside.push(size * f64::from(dice.0.random_range(0..6)));
        }

        let (style, is_maximized) = (dice.style(&[0, 8, 15, 15]), dice.chance(0.3));
        let mut objective = dice.terms(style, bounds.len(), 0.9);
        for (_, factor) in &mut objective {
            match *factor {
                Factor::Variable(j) if j < binaries && dice.chance(0.1) => {
                    *factor = Factor::Opposite(j)
                }
                _ => {}
            }
        }
        if dice.chance(0.15) {
            // Penalties, whose coefficients swallow the variables' own costs, and may cancel.
            let penalty =
                style.unit * dice.pick(&[1e9, 1e15, 1e18]) * if is_maximized { -1.0 } else { 1.0 };
            let pair = match dice.chance(0.25) {
                true => [(penalty, Factor::Variable(0)), (-penalty, Factor::Variable(1))],
                false => [(penalty, Factor::Opposite(0)), (penalty, Factor::Variable(1))],
            };
            objective.extend(pair);
            objective.push((0.0, Factor::One));
        } else {
            objective.push((dice.pick(&[0.0, 0.0, 0.0, 1e12, -1e18]), Factor::One));
        }

        let mut rows = Vec::new();
        for _ in 0..dice.0.random_range(1..=4) {
            let style = dice.style(&[0, 0, 0, 3, 9, 15]);
            let mut terms = dice.terms(style, bounds.len(), 0.7);
            let is_equality = dice.chance(0.15);
            let spare = dice.pick(if is_equality { &[0.0] } else { &[0.0, 0.5, 1.0, 1.0, -0.5] });
            let limit = value(&terms, &inside) + spare * dice.number(style).abs();
            terms.push((-limit, Factor::One));
            rows.push((terms, is_equality));
        }
        for j in binaries..bounds.len() {
            let (switch, big) =
                (dice.0.random_range(0..binaries), dice.pick(&[1e1, 1e6, 1e9, 1e15]));
            let link = match dice.0.random_range(0..4) {
                0 => continue,
                1 => vec![(-big, Factor::Opposite(switch)), (-0.3, Factor::One)],
                _ => vec![(-big, Factor::Variable(switch))],
            };
            let own = (dice.pick(&[1.0, 1.0, -1.0]), Factor::Variable(j));
            rows.push(([vec![own], link].concat(), false));
        }
        // Huge parts of one coefficient, which swallow the rest of it before they cancel.
        for (terms, _) in &mut rows {
            if dice.chance(0.1) {
                let factor = Factor::Variable(dice.0.random_range(0..bounds.len()));
                let huge = dice.pick(&[1e9, -1e15, 1e18, -1e30]);
                terms.insert(0, (huge, factor));
                terms.push((-huge, factor));
            }
        }
        Self { binaries, bounds, is_maximized, objective, rows }
    }

    pub fn text(&self) -> String {
        let sum = |terms: &Terms| {
            let term = |&(number, factor): &(f64, Factor)| match factor {
                Factor::One => format!("({number:e})"),
                Factor::Variable(j) => format!("({number:e})*x{j}"),
                Factor::Opposite(j) => format!("({number:e})*(1 - x{j})"),
            };
            // A function must mention a variable.
            terms.iter().map(term).fold("0*x0".to_owned(), |sum, term| format!("{sum} + {term}"))
        };
        let mut text = String::new();
        for (j, &(lower, upper)) in self.bounds.iter().enumerate() {
            let ends = [(">=", lower), ("<=", upper)].into_iter().filter(|it| it.1.is_finite());
            let ends: Vec<_> = ends.map(|(relation, end)| format!("{relation} {end:e}")).collect();
            let kind = if j < self.binaries { "binary".to_owned() } else { ends.join(", ") };
            text += &format!("var x{j} {kind}\n");
        }
        let sense = if self.is_maximized { "maximize" } else { "minimize" };
        text += &format!("{sense} {}\n", sum(&self.objective));
        for (i, (terms, is_equality)) in self.rows.iter().enumerate() {
            let relation = if *is_equality { "==" } else { "<=" };
            text += &format!("constraint r{i}: {} {relation} 0\n", sum(terms));
        }
        text
    }
}

impl Factor {
    pub fn at(self, x: &[f64]) -> f64 {
        match self {
            Self::One => 1.0,
            Self::Variable(j) => x[j],
            Self::Opposite(j) => 1.0 - x[j],
        }
    }
}

pub fn value(terms: &Terms, x: &[f64]) -> f64 {
    terms.iter().map(|(number, factor)| number * factor.at(x)).sum()
}
