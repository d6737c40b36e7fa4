//! Expressions and comparisons as a mathematician writes them.

use super::formula::{Formula, Height, Joint};
use super::notation::Notation;
use crate::syntax::{
    Comparator, Comparison, Complex, Expr, ExprKind, Function, Name, Operator, Span, Symbol,
};

/// A fraction or radical cannot be broken, so one wider than this many ems is written with brackets.
const WIDEST_BOX: f64 = 24.0;
const WIDEST_EXPONENT: f64 = 8.0;
const DEEPEST_BOX: usize = 4;
const DIGITS_IN_A_RUN: usize = 30;

/// How tightly a typeset expression holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Terms,
    /// It ends in a sum or a slash, which would take in a factor after it.
    Open,
    Product,
    /// A factor that needs brackets to take an exponent.
    Factor,
    Atom,
}

/// A typeset expression, with its sign apart so that two minus signs never meet.
struct Part {
    is_negated: bool,
    formula: Formula,
    binding: Binding,
    /// It starts with a digit or a fraction, and would run into a number before it.
    starts_as_number: bool,
    /// It needs a little space from the factors beside it.
    is_spaced: bool,
}

impl Part {
    fn new(formula: Formula, binding: Binding) -> Self {
        Self { is_negated: false, formula, binding, starts_as_number: false, is_spaced: false }
    }

    /// Without its sign, in brackets if it binds less tightly than `binding`.
    fn at_least(self, binding: Binding) -> Self {
        if self.binding >= binding {
            return self;
        }
        Self { is_negated: self.is_negated, ..Self::new(self.formula.bracketed(), Binding::Atom) }
    }

    /// With its sign written out.
    fn signed(self) -> Self {
        if !self.is_negated {
            return self;
        }
        Self::new(Formula::new("-", 0.8).then(self.at_least(Binding::Open).formula), Binding::Terms)
    }

    fn negated(self, negate: bool) -> Self {
        Self { is_negated: self.is_negated != negate, ..self }
    }

    fn whole(self) -> Formula {
        self.signed().formula
    }
}

/// Typesets the expressions of one model.
#[derive(Clone, Copy)]
pub struct Setter<'a> {
    notation: &'a Notation,
    starred: bool,
    inline: bool,
}

impl<'a> Setter<'a> {
    /// For displayed formulas, in which a variable stands for its closed form and has a star.
    pub fn new(notation: &'a Notation) -> Self {
        Self { notation, starred: true, inline: false }
    }

    /// For the problem itself, whose variables have no star.
    pub fn unstarred(self) -> Self {
        Self { starred: false, ..self }
    }

    /// For a line of text, where fractions have a slash.
    pub fn inline(self) -> Self {
        Self { inline: true, ..self }
    }

    /// The items, with commas between them and the spacing of this style.
    pub fn list(self, items: Vec<Formula>) -> Formula {
        Formula::separated(items, if self.inline { Joint::WORD } else { Joint::SPACE })
    }

    /// A name without subscripts.
    pub fn name(self, name: &str) -> Formula {
        let name = Name { text: name.to_owned(), span: Span::default() };
        self.symbol(&Symbol { name, indices: Vec::new() })
    }

    /// A name with its subscripts.
    pub fn symbol(self, symbol: &Symbol) -> Formula {
        self.notation.shape(symbol, self.starred).formula
    }

    /// An expression. Only its signs, and terms of 0 and factors of 1, are tidied.
    pub fn expr(self, expr: &Expr) -> Formula {
        self.part(expr).whole()
    }

    /// A comparison.
    pub fn comparison(self, comparison: &Comparison) -> Formula {
        self.expr(&comparison.left).compared(comparison.comparator, self.expr(&comparison.right))
    }

    /// `symbol = value`.
    pub fn definition(self, symbol: &Symbol, value: &Expr) -> Formula {
        self.symbol(symbol).compared(Comparator::Equal, self.expr(value))
    }

    /// The partial derivative of `value` by `parameter`.
    pub fn derivative(self, value: &Expr, parameter: &Symbol) -> Formula {
        let partial =
            |of: Formula| Part::new(Formula::new(r"\partial ", 0.6).then(of), Binding::Factor);
        let (below, operand) = (partial(self.symbol(parameter)), self.part(value).signed());
        match value.kind {
            ExprKind::Symbol(_) => self.divide(partial(operand.formula), below).formula,
            _ => self
                .divide(partial(Formula::default()), below)
                .formula
                .then(operand.at_least(Binding::Atom).formula),
        }
    }

    fn part(self, expr: &Expr) -> Part {
        match &expr.kind {
            ExprKind::Number(number) => literal(&number.text),
            ExprKind::Symbol(symbol) => {
                let shape = self.notation.shape(symbol, self.starred);
                let binding = if shape.is_raised { Binding::Factor } else { Binding::Atom };
                Part { is_spaced: shape.is_word, ..Part::new(shape.formula, binding) }
            }
            ExprKind::Neg(inner) => self.part(inner).negated(true),
            ExprKind::Call(function, argument) => self.call(*function, self.part(argument)),
            ExprKind::Sum(index, summand) => self.sum(index, self.part(summand)),
            ExprKind::Binary(operator, left, right) => match operator {
                Operator::Add | Operator::Sub => {
                    let right = self.part(right).negated(*operator == Operator::Sub);
                    if is(left, "0") { right } else { add(self.part(left), right) }
                }
                Operator::Mul => match &left.kind {
                    _ if is(left, "1") => self.part(right),
                    ExprKind::Neg(one) if is(one, "1") => self.part(right).negated(true),
                    _ => multiply(self.part(left), self.part(right)),
                },
                Operator::Div => self.divide(self.part(left), self.part(right)),
                Operator::Pow => raise(self.part(left), self.inline().expr(right)),
                Operator::Min => applied(r"\min", [self.expr(left), self.expr(right)]),
                Operator::Max => applied(r"\max", [self.expr(left), self.expr(right)]),
            },
        }
    }

    fn call(self, function: Function, argument: Part) -> Part {
        let argument = argument.signed();
        match function {
            Function::Abs => {
                Part::new(argument.formula.between(r"\lvert ", r"\rvert "), Binding::Atom)
            }
            Function::Complex(Complex::Abs2) => {
                raise(self.call(Function::Abs, argument), Formula::new("2", 0.5))
            }
            Function::Complex(Complex::Conj) if fits_a_box(&argument.formula) => {
                let inner = argument.formula;
                let barred = Formula::new(format!(r"\overline{{{}}}", inner.tex()), inner.width());
                let barred = barred.tall(inner.height, inner.nesting + 1);
                Part { is_spaced: true, ..Part::new(barred, Binding::Atom) }
            }
            Function::Complex(Complex::Conj) => raise(argument, Formula::new("*", 0.5)),
            Function::Complex(Complex::Re) => applied(r"\operatorname{Re}", [argument.formula]),
            Function::Complex(Complex::Im) => applied(r"\operatorname{Im}", [argument.formula]),
            Function::Complex(Complex::Imaginary) => {
                let unit = Part::new(Formula::new(r"\mathrm{i}", 0.3), Binding::Atom);
                if argument.formula.tex() == "1" { unit } else { multiply(argument, unit) }
            }
            Function::Sqrt if fits_a_box(&argument.formula) => {
                let inner = argument.formula;
                let radical =
                    Formula::new(format!(r"\sqrt{{{}}}", inner.tex()), inner.width() + 1.0);
                Part {
                    is_spaced: true,
                    ..Part::new(radical.tall(inner.height, inner.nesting + 1), Binding::Factor)
                }
            }
            Function::Sqrt => raise(argument, Formula::new("1/2", 1.5)),
            _ => applied(&format!(r"\{}", function.name()), [argument.formula]),
        }
    }

    fn sum(self, index: &Name, summand: Part) -> Part {
        let (index, summand) = (self.name(&index.text), summand.at_least(Binding::Open));
        let sign = Formula::new(format!(r"\sum_{{{}}} ", index.tex()), 1.5 + 0.7 * index.width());
        let height = if self.inline { Height::Brackets } else { Height::Sum };
        Part::new(sign.tall(height, 0).then(summand.formula), Binding::Open)
            .negated(summand.is_negated)
    }

    fn divide(self, above: Part, below: Part) -> Part {
        let is_negated = above.is_negated != below.is_negated;
        if self.inline || !fits_a_box(&above.formula) || !fits_a_box(&below.formula) {
            let (above, below) =
                (above.at_least(Binding::Product), below.at_least(Binding::Factor));
            let formula = above.formula.join(Joint::SLASH, below.formula);
            return Part { is_negated, formula, binding: Binding::Open, ..above };
        }
        let (above, below) = (above.formula, below.formula);
        let tex = format!(r"\frac{{{}}}{{{}}}", above.tex(), below.tex());
        let fraction = Formula::new(tex, above.width().max(below.width()) + 0.3)
            .tall(Height::Fraction, above.nesting.max(below.nesting) + 1);
        Part { is_negated, starts_as_number: true, ..Part::new(fraction, Binding::Factor) }
    }
}

impl Formula {
    /// This formula, a relation and another.
    pub fn compared(self, comparator: Comparator, right: Self) -> Self {
        let relation = match comparator {
            Comparator::Less => " < ",
            Comparator::AtMost => r" \le ",
            Comparator::Equal => " = ",
            Comparator::AtLeast => r" \ge ",
            Comparator::Greater => " > ",
        };
        self.join(Joint::relation(relation), right)
    }

    /// This function, at its arguments.
    pub fn of(self, arguments: impl IntoIterator<Item = Self>) -> Self {
        self.then(Self::separated(arguments, Joint::THIN).bracketed())
    }
}

fn is(expr: &Expr, digits: &str) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if number.text == digits)
}

fn fits_a_box(formula: &Formula) -> bool {
    formula.width() <= WIDEST_BOX && formula.nesting < DEEPEST_BOX
}

fn literal(text: &str) -> Part {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, ""));
    let run =
        |digits: &[u8]| Formula::new(String::from_utf8_lossy(digits), 0.5 * digits.len() as f64);
    let runs = mantissa.as_bytes().chunks(DIGITS_IN_A_RUN).map(run);
    let digits = runs.reduce(|all, run| all.join(Joint::DIGITS, run)).unwrap_or_default();
    let scale = Formula::new(format!("10^{{{exponent}}}"), 1.2 + 0.4 * exponent.len() as f64);
    let (formula, binding) = match (mantissa, exponent) {
        (_, "") => (digits, Binding::Atom),
        ("1", _) => (scale, Binding::Factor),
        _ => (digits.join(Joint::DOT, scale), Binding::Product),
    };
    Part { starts_as_number: true, ..Part::new(formula, binding) }
}

fn add(left: Part, right: Part) -> Part {
    let joint = if right.is_negated { Joint::MINUS } else { Joint::PLUS };
    Part::new(left.whole().join(joint, right.at_least(Binding::Open).formula), Binding::Terms)
}

fn multiply(left: Part, right: Part) -> Part {
    let (left, right) = (left.at_least(Binding::Product), right.at_least(Binding::Open));
    let joint = if right.starts_as_number {
        Joint::DOT
    } else if left.is_spaced || right.is_spaced {
        Joint::SPACED
    } else {
        Joint::BESIDE
    };
    Part {
        is_negated: left.is_negated != right.is_negated,
        formula: left.formula.join(joint, right.formula),
        binding: right.binding.min(Binding::Product),
        starts_as_number: left.starts_as_number,
        is_spaced: left.is_spaced || right.is_spaced,
    }
}

fn raise(base: Part, exponent: Formula) -> Part {
    if exponent.width() > WIDEST_EXPONENT || exponent.nesting >= DEEPEST_BOX {
        return applied(r"\operatorname{pow}", [base.whole(), exponent]);
    }
    let base = base.signed().at_least(Binding::Atom);
    let raised = Formula::new(format!("^{{{}}}", exponent.tex()), 0.8 * exponent.width());
    let formula = base.formula.then(raised.tall(Height::Letter, exponent.nesting + 1));
    Part { formula, binding: Binding::Factor, ..base }
}

fn applied<const N: usize>(command: &str, arguments: [Formula; N]) -> Part {
    Part::new(Formula::new(command, 2.1).of(arguments), Binding::Factor)
}
