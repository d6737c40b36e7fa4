//! The steps of a proof, and their text. Expressions are written as in a model file.
#![allow(missing_docs)]

use std::fmt;

use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Symbol};

use crate::fault::{Checked, Fault, invalid};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obligation {
    Defined,
    Feasible,
    Value,
    Kkt,
    Global,
    Claim(String),
}

/// What a multiplier belongs to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    Constraint(String),
    Lower(String),
    Upper(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Takes the model's assumption of this number, counted from 1, as a hypothesis.
    Given(usize),
    Let(Symbol, Expr),
    /// Names the switch that is 1 where the expression is positive and 0 where it is negative.
    Switch(Symbol, Expr),
    /// The left side less the right has an evident sign, or equals `since`, which has. With `over`,
    /// the two are compared term by term of the sums over that index.
    Have {
        fact: Comparison,
        since: Option<Expr>,
        over: Option<String>,
    },
    Law(String, Comparison),
    /// `x <= sum(k, x)`, for terms that are not negative.
    Part(Comparison),
    /// From `sum(k, x*z)`, which is not zero, and terms x that are not negative: `sum(k, x) > 0`.
    Support(Expr),
    /// Solves a known equation for one quantity, which is replaced from then on.
    Eliminate(Expr, Comparison),
    /// Opens the case in which the expression is at least zero.
    Cases(Expr),
    /// Closes that case with a fact, and opens the case in which the expression is at most zero.
    Otherwise(Comparison),
    /// Opens the proof that a root exists and is unique.
    Root(String),
    /// Opens the proof of the sign of the root's equation near one end of its range.
    Near {
        upper: bool,
        positive: bool,
    },
    /// Opens the proof that the equation crosses zero with a slope, wherever it holds.
    OnRoot,
    Multiplier(Limit, Expr),
    Show(Obligation),
    /// Closes what was opened last, whose goals must be evident.
    Qed,
}

const COMPARATORS: [Comparator; 5] = [
    Comparator::AtMost,
    Comparator::AtLeast,
    Comparator::Equal,
    Comparator::Less,
    Comparator::Greater,
];
const PLAIN: [Obligation; 5] = [
    Obligation::Defined,
    Obligation::Feasible,
    Obligation::Value,
    Obligation::Kkt,
    Obligation::Global,
];

fn parse_expr(text: &str) -> Checked<Expr> {
    Expr::parse(text.trim())
        .map_err(|error| Fault::Invalid(format!("{} in `{}`", error.message(), text.trim())))
}

pub fn parse_comparison(text: &str) -> Checked<Comparison> {
    for comparator in COMPARATORS {
        if let Some((left, right)) = text.split_once(&comparator.to_string()) {
            return Ok(Comparison {
                left: parse_expr(left)?,
                comparator,
                right: parse_expr(right)?,
            });
        }
    }
    invalid(format!("`{text}` is not a comparison"))
}

fn split<'a>(text: &'a str, separator: &str) -> Checked<(&'a str, &'a str)> {
    text.split_once(separator)
        .map_or_else(|| invalid(format!("`{}` is missing", separator.trim())), Ok)
}

fn parse_definition(text: &str) -> Checked<(Symbol, Expr)> {
    let (name, value) = split(text, "=")?;
    match parse_expr(name)?.kind {
        ExprKind::Symbol(symbol) => Ok((symbol, parse_expr(value)?)),
        _ => invalid(format!("`{name}` is not a name")),
    }
}

impl Step {
    pub fn parse(line: &str) -> Checked<Self> {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        Ok(match (word, rest) {
            ("given", _) => Self::Given(
                rest.parse().or_else(|_| invalid("`given` takes the number of an assumption"))?,
            ),
            ("let", _) => parse_definition(rest).map(|(name, value)| Self::Let(name, value))?,
            ("switch", _) => {
                parse_definition(rest).map(|(name, value)| Self::Switch(name, value))?
            }
            ("have", _) => {
                let (rest, over) = rest
                    .split_once("; termwise in ")
                    .map_or((rest, None), |(rest, index)| (rest, Some(index.to_owned())));
                let (fact, since) = rest
                    .split_once("; since ")
                    .map_or((rest, None), |(fact, since)| (fact, Some(since)));
                Self::Have {
                    fact: parse_comparison(fact)?,
                    since: since.map(parse_expr).transpose()?,
                    over,
                }
            }
            ("law", _) => split(rest, ": ").and_then(|(name, instance)| {
                Ok(Self::Law(name.to_owned(), parse_comparison(instance)?))
            })?,
            ("part", _) => Self::Part(parse_comparison(rest)?),
            ("support", _) => Self::Support(parse_expr(rest)?),
            ("eliminate", _) => split(rest, "; using ").and_then(|(atom, by)| {
                Ok(Self::Eliminate(parse_expr(atom)?, parse_comparison(by)?))
            })?,
            ("cases", _) => Self::Cases(parse_expr(rest)?),
            ("so", _) => Self::Otherwise(parse_comparison(split(rest, "; otherwise").and_then(
                |(fact, end)| {
                    if end.is_empty() { Ok(fact) } else { invalid("text follows `otherwise`") }
                },
            )?)?),
            ("root", name) => Self::Root(name.to_owned()),
            ("near", "lower end negative") => Self::Near { upper: false, positive: false },
            ("near", "lower end positive") => Self::Near { upper: false, positive: true },
            ("near", "upper end negative") => Self::Near { upper: true, positive: false },
            ("near", "upper end positive") => Self::Near { upper: true, positive: true },
            ("on", "root") => Self::OnRoot,
            ("multiplier", _) => {
                let (limit, value) = split(rest, " = ")?;
                let limit = match split(limit, " ")? {
                    ("of", name) => Limit::Constraint(name.to_owned()),
                    ("below", name) => Limit::Lower(name.to_owned()),
                    ("above", name) => Limit::Upper(name.to_owned()),
                    _ => {
                        return invalid(
                            "a multiplier is `of` a constraint, or `below` or `above` a variable",
                        );
                    }
                };
                Self::Multiplier(limit, parse_expr(value)?)
            }
            ("show", _) => match (
                rest.strip_prefix("claim "),
                PLAIN.into_iter().find(|plain| plain.name() == rest),
            ) {
                (Some(name), _) => Self::Show(Obligation::Claim(name.to_owned())),
                (_, Some(plain)) => Self::Show(plain),
                _ => return invalid(format!("there is no obligation `{rest}`")),
            },
            ("qed", "") => Self::Qed,
            _ => return invalid(format!("`{line}` is not a step")),
        })
    }
}

impl Obligation {
    pub fn name(&self) -> &str {
        match self {
            Self::Defined => "defined",
            Self::Feasible => "feasible",
            Self::Value => "value",
            Self::Kkt => "kkt",
            Self::Global => "global",
            Self::Claim(name) => name,
        }
    }

    /// Its name, after the word `claim` if a claim would otherwise pass for another obligation.
    pub fn label(&self) -> String {
        match self {
            Self::Claim(name) if PLAIN.iter().any(|it| it.name() == name) => {
                format!("claim {name}")
            }
            _ => self.name().to_owned(),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(number) => write!(f, "given {number}"),
            Self::Let(name, value) => write!(f, "let {name} = {value}"),
            Self::Switch(name, value) => write!(f, "switch {name} = {value}"),
            Self::Have { fact, since, over } => {
                write!(f, "have {fact}")?;
                since.iter().try_for_each(|since| write!(f, "; since {since}"))?;
                over.iter().try_for_each(|index| write!(f, "; termwise in {index}"))
            }
            Self::Law(name, instance) => write!(f, "law {name}: {instance}"),
            Self::Part(fact) => write!(f, "part {fact}"),
            Self::Support(sum) => write!(f, "support {sum}"),
            Self::Eliminate(atom, equation) => write!(f, "eliminate {atom}; using {equation}"),
            Self::Cases(value) => write!(f, "cases {value}"),
            Self::Otherwise(fact) => write!(f, "so {fact}; otherwise"),
            Self::Root(name) => write!(f, "root {name}"),
            Self::Near { upper, positive } => {
                write!(
                    f,
                    "near {} end {}",
                    if *upper { "upper" } else { "lower" },
                    if *positive { "positive" } else { "negative" }
                )
            }
            Self::OnRoot => f.write_str("on root"),
            Self::Multiplier(Limit::Constraint(name), value) => {
                write!(f, "multiplier of {name} = {value}")
            }
            Self::Multiplier(Limit::Lower(name), value) => {
                write!(f, "multiplier below {name} = {value}")
            }
            Self::Multiplier(Limit::Upper(name), value) => {
                write!(f, "multiplier above {name} = {value}")
            }
            Self::Show(Obligation::Claim(name)) => write!(f, "show claim {name}"),
            Self::Show(plain) => write!(f, "show {}", plain.name()),
            Self::Qed => f.write_str("qed"),
        }
    }
}
