//! Random problems in x and y, as the text of a model and as functions that a grid can search.

use std::fmt;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A value, and the size of the terms that it was rounded against.
#[derive(Clone, Copy, Debug)]
pub struct Rounded {
    pub value: f64,
    pub size: f64,
}

impl Rounded {
    pub fn most(self) -> f64 {
        if self.value == f64::NEG_INFINITY { f64::MIN } else { self.value + 1e-14 * self.size }
    }

    pub fn least(self) -> f64 {
        self.value - 1e-14 * self.size
    }
}

/// a·x + b·y + c
#[derive(Clone, Copy)]
struct Line([f64; 3]);

#[derive(Clone, Copy)]
enum Term {
    Linear(Line),
    Square(Line),
    Cube(Line),
    Product(Line, Line),
    Pole(Line),
    Log(Line),
    Root(Line),
    Exp(Line),
    Distance(Line, Line),
}

/// A weighted sum of terms, plus a constant.
#[derive(Clone)]
pub struct Function(Vec<(f64, Term)>, f64);

/// How the objective reaches the solver.
#[derive(Clone, Copy, PartialEq)]
enum Statement {
    Direct,
    /// `minimize u` under `f <= u` for each function.
    Epigraph,
    /// `minimize u` under `f == u`.
    Equation,
}

/// Minimize the greatest of `objectives`, with `inequalities` at most zero and `equations` at zero.
pub struct RandomModel {
    pub bounds: [(f64, f64); 2],
    pub objectives: Vec<Function>,
    pub inequalities: Vec<Function>,
    pub equations: Vec<Function>,
    /// Built so that no point is feasible, though far points nearly are.
    pub is_contradictory: bool,
    /// Built so that the optimum is exactly zero.
    pub is_zero: bool,
    starts: [Option<f64>; 2],
    statement: Statement,
}

impl Line {
    fn at(self, [x, y]: [f64; 2]) -> Rounded {
        let terms = [self.0[0] * x, self.0[1] * y, self.0[2]];
        Rounded { value: terms.iter().sum(), size: terms.iter().map(|it| it.abs()).sum() }
    }
}

impl Term {
    fn at(self, point: [f64; 2]) -> Rounded {
        let of = |line: Line, function: fn(f64) -> (f64, f64)| {
            let inner = line.at(point);
            let (value, slope) = function(inner.value);
            Rounded { value, size: value.abs() + slope.abs() * inner.size }
        };
        let power = |line: Line, exponent: i32| {
            let inner = line.at(point);
            let reach = inner.value.abs() + 1e-14 * inner.size;
            Rounded {
                value: inner.value.powi(exponent),
                size: reach.powi(exponent - 1) * inner.size,
            }
        };
        match self {
            Self::Linear(line) => line.at(point),
            Self::Square(line) => power(line, 2),
            Self::Cube(line) => power(line, 3),
            Self::Pole(line) => {
                of(line, |t| (if t == 0.0 { f64::NAN } else { 1.0 / t }, 1.0 / (t * t)))
            }
            Self::Log(line) => of(line, |t| (if t > 0.0 { t.ln() } else { f64::NAN }, 1.0 / t)),
            Self::Root(line) => of(line, |t| (t.sqrt(), 0.5 / t.sqrt().max(1e-150))),
            Self::Exp(line) => of(line, |t| (t.exp(), t.exp())),
            Self::Product(a, b) => {
                let (a, b) = (a.at(point), b.at(point));
                Rounded { value: a.value * b.value, size: a.size * b.size }
            }
            Self::Distance(a, b) => {
                let (a, b) = (a.at(point), b.at(point));
                Rounded { value: a.value.hypot(b.value), size: a.size + b.size }
            }
        }
    }
}

impl Function {
    pub fn at(&self, point: [f64; 2]) -> Rounded {
        self.0.iter().fold(Rounded { value: self.1, size: self.1.abs() }, |sum, (weight, term)| {
            let term = term.at(point);
            Rounded {
                value: sum.value + weight * term.value,
                size: sum.size + weight.abs() * term.size,
            }
        })
    }

    fn negated(&self) -> Self {
        Self(self.0.iter().map(|&(weight, term)| (-weight, term)).collect(), -self.1)
    }
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).unwrap()
    }

    fn number(&mut self) -> f64 {
        self.pick(&[0.25, 0.5, 1.0, 1.0, 2.0, 3.0, 5.0]) * self.pick(&[-1.0, 1.0])
    }

    fn number_or_zero(&mut self) -> f64 {
        self.number() * self.pick(&[0.0, 1.0, 1.0])
    }

    fn line(&mut self) -> Line {
        let (a, b) = self.pick(&[(1.0, 0.0), (0.0, 1.0), (1.0, 1.0)]);
        Line([a * self.number(), b * self.number(), self.number_or_zero()])
    }

    fn term(&mut self) -> (f64, Term) {
        let (a, b) = (self.line(), self.line());
        let plain = [Term::Linear(a), Term::Square(a), Term::Square(a), Term::Product(a, b)];
        let awkward = [Term::Pole(a), Term::Log(a), Term::Root(a), Term::Exp(a), Term::Cube(a)];
        let term = self.pick(&[&plain[..], &awkward].concat());
        let is_bowl = matches!(term, Term::Square(_) | Term::Exp(_)) && self.0.random_bool(0.7);
        (if is_bowl { self.number().abs() } else { self.number() }, term)
    }

    fn function(&mut self, most_terms: usize) -> Function {
        let count = self.0.random_range(1..=most_terms);
        Function((0..count).map(|_| self.term()).collect(), self.number_or_zero())
    }

    fn bounds(&mut self) -> (f64, f64) {
        let (low, width) = (self.number_or_zero() - 1.0, 2.0 * self.number().abs());
        let free = (f64::NEG_INFINITY, f64::INFINITY);
        self.pick(&[free, free, (0.0, free.1), (low, free.1), (low, low + width), (-10.0, 10.0)])
    }

    fn start(&mut self) -> Option<f64> {
        let start = self.number() * self.pick(&[0.0, 1.0, 1e3, 1e6, 1e9, 1e12, 1e17]);
        self.0.random_bool(0.4).then_some(start)
    }
}

impl RandomModel {
    pub fn new(seed: u64) -> Self {
        let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut model = Self {
            bounds: [dice.bounds(), dice.bounds()],
            objectives: vec![dice.function(3)],
            inequalities: (0..dice.pick(&[0, 1, 1, 2])).map(|_| dice.function(2)).collect(),
            equations: Vec::new(),
            is_contradictory: false,
            is_zero: false,
            starts: [dice.start(), dice.start()],
            statement: dice.pick(&[Statement::Direct, Statement::Direct, Statement::Equation]),
        };
        match seed % 10 {
            0 => model.give_zero_optimum(dice),
            1 => model.make_contradictory(dice),
            2 | 3 => {
                model.statement = Statement::Epigraph;
                model.objectives.push(dice.function(2));
            }
            _ => {}
        }
        model
    }

    /// The greatest of functions that all vanish at one point, and of their negatives.
    fn give_zero_optimum(&mut self, dice: &mut Dice) {
        let point = [dice.number_or_zero(), dice.number_or_zero()];
        (self.objectives, self.inequalities) = (Vec::new(), Vec::new());
        for _ in 0..dice.pick(&[1, 2, 3]) {
            let Line([a, b, _]) = dice.line();
            let line = Line([a, b, -a * point[0] - b * point[1]]);
            let term = dice.pick(&[Term::Linear(line), Term::Linear(line), Term::Square(line)]);
            let function = Function(vec![(dice.number().abs(), term)], 0.0);
            self.objectives.extend(matches!(term, Term::Linear(_)).then(|| function.negated()));
            self.objectives.push(function);
        }
        for (bounds, at) in self.bounds.iter_mut().zip(point) {
            *bounds = (bounds.0.min(at), bounds.1.max(at));
        }
        (self.statement, self.is_zero) = (Statement::Epigraph, true);
    }

    /// Two parallel lines, or equal distances from three points in a row.
    fn make_contradictory(&mut self, dice: &mut Dice) {
        let (a, b) = (dice.number(), dice.number());
        let distance =
            |along: f64| Term::Distance(Line([1.0, 0.0, -along * a]), Line([0.0, 1.0, -along * b]));
        let parallel = |gap: f64| Function(vec![(1.0, Term::Linear(Line([a, b, gap])))], 0.0);
        match dice.pick(&[0, 1, 2]) {
            0 => self.equations = vec![parallel(0.0), parallel(dice.number())],
            1 => self.inequalities = vec![parallel(dice.number().abs()), parallel(0.0).negated()],
            _ => {
                let equal =
                    |along| Function(vec![(1.0, distance(0.0)), (-1.0, distance(along))], 0.0);
                self.equations = vec![equal(1.0), equal(3.0)];
            }
        }
        if dice.0.random_bool(0.5) {
            self.objectives = vec![Function(Vec::new(), 0.0)];
        }
        self.bounds = [(f64::NEG_INFINITY, f64::INFINITY); 2];
        self.is_contradictory = true;
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.0.iter().zip(["*x", "*y", ""]).filter(|(factor, _)| **factor != 0.0);
        let terms: Vec<String> = terms.map(|(factor, name)| format!("{factor}{name}")).collect();
        write!(f, "({})", terms.join(" + "))
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (weight, term) in &self.0 {
            match term {
                Term::Linear(a) => write!(f, "{weight}*{a} + "),
                Term::Square(a) => write!(f, "{weight}*{a}^2 + "),
                Term::Cube(a) => write!(f, "{weight}*{a}^3 + "),
                Term::Product(a, b) => write!(f, "{weight}*{a}*{b} + "),
                Term::Pole(a) => write!(f, "{weight}/{a} + "),
                Term::Log(a) => write!(f, "{weight}*log{a} + "),
                Term::Root(a) => write!(f, "{weight}*sqrt{a} + "),
                Term::Exp(a) => write!(f, "{weight}*exp{a} + "),
                Term::Distance(a, b) => write!(f, "{weight}*sqrt({a}^2 + {b}^2) + "),
            }?;
        }
        write!(f, "{}", self.1 + 0.0)
    }
}

impl fmt::Display for RandomModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ((name, (lower, upper)), start) in ["x", "y"].iter().zip(self.bounds).zip(self.starts) {
            let limits = [(">=", lower), ("<=", upper)].into_iter().filter(|it| it.1.is_finite());
            let limits: Vec<String> = limits.map(|(sign, at)| format!("{sign} {at}")).collect();
            let start = start.map_or(String::new(), |start| format!("start {start:e}"));
            writeln!(f, "var {name} {} {start}", limits.join(", "))?;
        }
        if self.statement == Statement::Direct {
            writeln!(f, "minimize {}", self.objectives[0])?;
        } else {
            writeln!(f, "var u\nminimize u")?;
            let relation = if self.statement == Statement::Epigraph { "<=" } else { "==" };
            for (at, function) in self.objectives.iter().enumerate() {
                writeln!(f, "constraint o{at}: {function} {relation} u")?;
            }
        }
        let inequalities = self.inequalities.iter().map(|it| (it, "<="));
        let constraints = inequalities.chain(self.equations.iter().map(|it| (it, "==")));
        for (at, (function, relation)) in constraints.enumerate() {
            writeln!(f, "constraint c{at}: {function} {relation} 0")?;
        }
        Ok(())
    }
}
