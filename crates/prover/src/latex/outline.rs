//! A certificate as sections of lemmas, with what the kernel knows at the end of each.

use std::time::{Duration, Instant};

use aircomp_kernel::Certificate;
use aircomp_kernel::algebra::{Ratio, Sign};
use aircomp_kernel::names::{mention, scalar};
use aircomp_kernel::proof::{cost, rows};
use aircomp_kernel::step::{Limit, Obligation, Step};
use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Function, Operator, Symbol};

use super::definitions::{Definition, LAGRANGIAN, OBJECTIVE, Renaming};
use crate::draft::Draft;
use crate::exprs::{compare, integer, signed, size, sum};

/// Never reached: the kernel bounds the work of each step.
const TIME_LIMIT: Duration = Duration::from_secs(24 * 3600);

pub enum Lemma {
    /// The left side less the right is `since`, if that is given.
    Fact {
        fact: Comparison,
        since: Option<Expr>,
    },
    /// An identity that moves terms between sums, and the sign of its left side if that is known.
    Regrouping(Comparison, Option<Comparator>),
    Law(String, Comparison),
    Part(Comparison),
    /// A sum that is not zero, and the sum that is therefore positive.
    Support(Expr, Comparison),
    /// A fact that holds whatever the sign of an expression, with the lemmas for each sign.
    Cases {
        argument: Expr,
        fact: Comparison,
        positive: Vec<Lemma>,
        negative: Vec<Lemma>,
    },
}

pub struct End {
    pub is_upper: bool,
    pub is_positive: bool,
    pub lemmas: Vec<Lemma>,
}

pub struct Crossing {
    pub root: String,
    /// Those that hold throughout the root's range.
    pub lemmas: Vec<Lemma>,
    pub ends: Vec<End>,
    pub on_root: Vec<Lemma>,
    pub slope: Option<Expr>,
}

/// `fact` says that the Lagrangian, or without one the cost, is nowhere below the optimal cost.
pub struct Bound {
    pub fact: Comparison,
    /// Its left side less its right.
    pub gap: Option<Expr>,
}

pub enum Section {
    /// With the signs of the closed form's divisors and radicands.
    Defined(Vec<Comparison>),
    /// With the bounds and constraints that hold with equality.
    Feasible(Vec<Limit>),
    Value,
    Kkt {
        multipliers: Vec<(Limit, Expr)>,
        lagrangian: Expr,
    },
    Global {
        goal: Comparison,
        bound: Option<Box<Bound>>,
    },
    /// With the derivative, or the left side less the right.
    Claim(String, Option<Expr>),
}

#[derive(Default)]
pub struct Outline {
    pub roots: Vec<Crossing>,
    pub sections: Vec<(Section, Vec<Lemma>)>,
    pub definitions: Vec<Definition>,
    /// Each name for an arbitrary point, with the model's name.
    pub aliases: Vec<(String, String)>,
    pub steps: usize,
}

impl Outline {
    /// `None` only if the kernel refuses the certificate.
    pub fn of(certificate: &Certificate) -> Option<Self> {
        let steps: Vec<&Step> = certificate.steps().collect();
        let draft = Draft::new(certificate.model(), Instant::now() + TIME_LIMIT).ok()?;
        let model = certificate.model().statements();
        let symbols =
            model.vars.iter().map(|it| &it.symbol).chain(model.lets.iter().map(|it| &it.symbol));
        let aliases = symbols
            .map(|it| (draft.context().names().any_symbol(it).name.text, it.name.text.clone()))
            .collect();
        let outline = Self { aliases, steps: steps.len(), ..Self::default() };
        Reader {
            steps: &steps,
            draft,
            renaming: Renaming::default(),
            multipliers: Vec::new(),
            outline,
        }
        .read()
    }
}

struct Reader<'a> {
    /// Those that are left.
    steps: &'a [&'a Step],
    draft: Draft,
    renaming: Renaming,
    multipliers: Vec<(Limit, Expr)>,
    outline: Outline,
}

impl<'a> Reader<'a> {
    /// Lemmas between sections join the section that follows them.
    fn read(mut self) -> Option<Outline> {
        loop {
            let lemmas = self.lemmas()?;
            match self.steps.first() {
                None => return Some(self.outline),
                Some(Step::Root(name)) => self.root(name, lemmas)?,
                Some(Step::Show(obligation)) => self.obligation(obligation, lemmas)?,
                Some(_) => return None,
            }
        }
    }

    fn take(&mut self) -> Option<&'a Step> {
        let step = *self.steps.split_off_first()?;
        self.draft.apply(step.clone()).ok().map(|()| step)
    }

    /// Reads up to the next step that opens a section or a part of one, or ends a block.
    fn lemmas(&mut self) -> Option<Vec<Lemma>> {
        use Step::{Near, OnRoot, Otherwise, Qed, Root, Show};
        let mut lemmas = Vec::new();
        while !matches!(
            self.steps.first(),
            None | Some(Root(_) | Near { .. } | OnRoot | Show(_) | Otherwise(_) | Qed)
        ) {
            let sign = match self.steps[0] {
                Step::Have { fact, .. } => self.sign(&fact.left).map(|it| it.comparator),
                _ => None,
            };
            let (step, renaming) = (self.take()?, &mut self.renaming);
            match step {
                Step::Have { fact, since: None, over: Some(_) } => {
                    lemmas.push(Lemma::Regrouping(renaming.comparison(fact), sign))
                }
                Step::Have { fact, since, .. } => lemmas.push(Lemma::Fact {
                    fact: renaming.comparison(fact),
                    since: since.as_ref().map(|it| renaming.expr(it)),
                }),
                Step::Law(name, fact) => {
                    lemmas.push(Lemma::Law(name.clone(), renaming.comparison(fact)))
                }
                Step::Part(fact) => lemmas.push(Lemma::Part(renaming.comparison(fact))),
                Step::Support(whole) => lemmas.push(support(renaming.expr(whole))?),
                Step::Cases(argument) => lemmas.push(self.cases(argument)?),
                Step::Multiplier(limit, value) => {
                    self.multipliers.push((limit.clone(), renaming.expr(value)))
                }
                _ => define(renaming, &mut self.outline.definitions, step),
            }
        }
        Some(lemmas)
    }

    fn cases(&mut self, argument: &Expr) -> Option<Lemma> {
        let (argument, positive) = (self.renaming.expr(argument), self.lemmas()?);
        let Step::Otherwise(fact) = self.take()? else { return None };
        let (fact, negative) = (self.renaming.comparison(fact), self.lemmas()?);
        self.take()?;
        Some(Lemma::Cases { argument, fact, positive, negative })
    }

    fn root(&mut self, name: &str, mut lemmas: Vec<Lemma>) -> Option<()> {
        self.take()?;
        let mut ends = Vec::new();
        loop {
            lemmas.extend(self.lemmas()?);
            let &Step::Near { upper, positive } = self.take()? else { break };
            ends.push(End { is_upper: upper, is_positive: positive, lemmas: self.lemmas()? });
            self.take()?;
        }
        // Before the equation is used to replace a parameter, the slope has its natural form.
        let slope = self.goal();
        let on_root = self.lemmas()?;
        self.take()?;
        self.outline.roots.push(Crossing { root: name.to_owned(), lemmas, ends, on_root, slope });
        Some(())
    }

    fn obligation(&mut self, obligation: &Obligation, mut lemmas: Vec<Lemma>) -> Option<()> {
        self.take()?;
        let section = match obligation {
            Obligation::Global => self.global(&mut lemmas)?,
            _ => {
                lemmas.extend(self.lemmas()?);
                self.conclusion(obligation)?
            }
        };
        for lemma in &mut lemmas {
            // An equation is shown without any sign.
            if let (Lemma::Regrouping(_, sign), Section::Value) = (lemma, &section) {
                *sign = None;
            }
        }
        self.take()?;
        self.outline.sections.push((section, lemmas));
        Some(())
    }

    fn conclusion(&mut self, obligation: &Obligation) -> Option<Section> {
        Some(match obligation {
            Obligation::Feasible => {
                let rows = rows(self.draft.model.statements())
                    .into_iter()
                    .zip(self.draft.proof.goals().ok()?);
                Section::Feasible(
                    rows.filter(|(_, goal)| goal.value.sign.implies(Sign::ZERO))
                        .map(|(row, _)| row.limit)
                        .collect(),
                )
            }
            Obligation::Value => Section::Value,
            Obligation::Kkt => {
                let lagrangian =
                    self.renaming_objective()?.expr(&self.draft.proof.lagrangian().ok()?);
                Section::Kkt { multipliers: self.multipliers.clone(), lagrangian }
            }
            Obligation::Claim(name) => Section::Claim(name.clone(), self.goal()),
            _ => Section::Defined(self.domains()),
        })
    }

    fn domains(&self) -> Vec<Comparison> {
        let (model, mut facts) = (self.draft.model.statements(), Vec::new());
        let is_data = |expr: &Expr| model.params.iter().any(|it| mention(&it.symbol) == *expr);
        for expr in model.lets.iter().chain(&model.solutions).flat_map(|it| restricted(&it.value)) {
            let fact = self.sign(expr).filter(|it| !is_data(expr) && !facts.contains(it));
            facts.extend(fact);
        }
        facts
    }

    /// The comparison with zero that the kernel finds evident.
    fn sign(&self, expr: &Expr) -> Option<Comparison> {
        signed(self.renaming.expr(expr), self.draft.context().value(expr).ok()?.sign)
    }

    fn renaming_objective(&self) -> Option<Renaming> {
        let objective = &self.draft.model.statements().objective.as_ref()?.value;
        let mut renaming = self.renaming.clone();
        renaming.abbreviate(&self.draft.context().names().at_any(objective), OBJECTIVE);
        renaming.abbreviate(objective, "objective");
        Some(renaming)
    }

    fn global(&mut self, lemmas: &mut Vec<Lemma>) -> Option<Section> {
        let best = cost(self.draft.model.statements()).ok()?;
        let lagrangian = self.draft.proof.lagrangian().ok()?;
        let inside = self.renaming_objective()?;
        let (outside, block) = (std::mem::replace(&mut self.renaming, inside), self.steps);
        if !self.multipliers.is_empty() {
            self.renaming.abbreviate(&lagrangian, LAGRANGIAN);
        }
        lemmas.extend(self.lemmas()?);
        let block = &block[..block.len() - self.steps.len()];
        let any = self.draft.context().names().at_any(&best);
        let goal = self.renaming.comparison(&compare(any, Comparator::AtLeast, best.clone()));
        let bound = self.bound(&compare(lagrangian, Comparator::AtLeast, best), lemmas, block);
        if let Some(bound) = &bound {
            // These are the links of the chain that ends the section.
            let weak =
                compare(goal.left.clone(), Comparator::AtLeast, mention(&scalar(LAGRANGIAN)));
            lemmas.retain(|it| !matches!(it, Lemma::Fact { fact, .. } if [&goal, &weak, &bound.fact].contains(&fact)));
        }
        self.renaming = outside;
        Some(Section::Global { goal, bound: bound.map(Box::new) })
    }

    /// A certificate has no step for a bound that has become evident, so its gap is then sought among
    /// the sums that the block mentions, and put to the kernel.
    fn bound(&mut self, bound: &Comparison, lemmas: &[Lemma], block: &[&Step]) -> Option<Bound> {
        let fact = self.renaming.comparison(bound);
        let stated = lemmas.iter().find_map(|it| match it {
            Lemma::Fact { fact: own, since, .. } if *own == fact => since.clone(),
            _ => None,
        });
        if stated.is_some() {
            return Some(Bound { fact, gap: stated });
        }
        let accepts = |since: Option<&Expr>| {
            self.draft
                .proof
                .after(&Step::Have { fact: bound.clone(), since: since.cloned(), over: None })
                .is_ok()
        };
        let mut sums = block.iter().rev().flat_map(|step| match step {
            Step::Have { fact, over: Some(_), .. } => outermost_sums(&fact.left),
            _ => Vec::new(),
        });
        let gap = match sums.find(|it| accepts(Some(it))) {
            Some(gap) => Some(self.renaming.expr(gap)),
            None if accepts(None) => {
                let gap = self.written(&self.draft.context().goal(bound).ok()?.value.ratio);
                // Multiplied out, a sum of squares no longer shows its sign.
                gap.filter(|it| !matches!(it.kind, ExprKind::Binary(Operator::Sub, ..)))
            }
            None => return None,
        };
        Some(Bound { fact, gap })
    }

    /// The expression whose sign the open block has to show.
    fn goal(&mut self) -> Option<Expr> {
        self.written(&self.draft.proof.goals().ok()?.first()?.value.ratio)
    }

    fn written(&mut self, value: &Ratio) -> Option<Expr> {
        let (mut draft, mut renaming) = (self.draft.clone(), self.renaming.clone());
        let expr = draft.write(value).ok()?;
        // Writing is the search's work, so the kernel has to confirm it.
        let error = draft.context().value(&expr).ok()?.ratio.minus(value).ok()?;
        draft.context().refresh(&error).ok()?.is_zero().ok()?.then_some(())?;
        for step in &draft.steps()[self.draft.steps().len()..] {
            match step {
                Step::Let(symbol, value) if uses(&expr, symbol) <= 1 => {
                    renaming.expand(symbol, value)
                }
                _ => define(&mut renaming, &mut self.outline.definitions, step),
            }
        }
        Some(renaming.expr(&expr)).filter(|it| size(it) <= super::lemmas::LONGEST_SHOWN)
    }
}

fn define(renaming: &mut Renaming, all: &mut Vec<Definition>, step: &Step) {
    if let Step::Let(symbol, value) | Step::Switch(symbol, value) = step {
        renaming.define(all, symbol, value, matches!(step, Step::Switch(..)));
    }
}

fn uses(expr: &Expr, symbol: &Symbol) -> usize {
    expr.symbols().iter().filter(|it| it.name == symbol.name).count()
}

/// The divisors, and the arguments of radicals, logarithms and powers that are not whole.
pub fn restricted(expr: &Expr) -> Vec<&Expr> {
    let is_whole =
        |it: &Expr| matches!(&it.kind, ExprKind::Number(number) if number.value.fract() == 0.0);
    let own = match &expr.kind {
        ExprKind::Call(Function::Sqrt | Function::Log, argument) => Some(&**argument),
        ExprKind::Binary(Operator::Div, _, divisor) => Some(&**divisor),
        ExprKind::Binary(Operator::Pow, base, exponent) if !is_whole(exponent) => Some(&**base),
        _ => None,
    };
    expr.children().flat_map(restricted).chain(own.filter(|it| !it.symbols().is_empty())).collect()
}

fn support(whole: Expr) -> Option<Lemma> {
    let ExprKind::Sum(index, product) = &whole.kind else { return None };
    let positive = sum(index, product.children().next()?.clone());
    Some(Lemma::Support(whole, compare(positive, Comparator::Greater, integer(0))))
}

fn outermost_sums(expr: &Expr) -> Vec<&Expr> {
    match expr.kind {
        ExprKind::Sum(..) => vec![expr],
        _ => expr.children().flat_map(outermost_sums).collect(),
    }
}
