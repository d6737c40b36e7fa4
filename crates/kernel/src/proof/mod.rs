//! A proof under way: it takes one step at a time, and refuses any that does not follow.
#![allow(missing_docs)]

mod claims;
mod facts;
mod obligations;
mod pins;
mod roots;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use aircomp_model::Model;
use aircomp_model::syntax::{Comparator, Comparison, Expr, Range};

pub use obligations::{Row, cost, rows};

use crate::algebra::{Kind, Ratio, Sign};
use crate::context::{Context, Value};
use crate::fault::{Checked, Fault, invalid};
use crate::names::{Meaning, Names, mention};
use crate::step::{Limit, Obligation, Step};
use crate::work;

/// Something whose sign must be evident before a block is closed.
#[derive(Clone, Debug)]
pub struct Goal {
    pub what: String,
    pub value: Value,
    pub sign: Sign,
}

#[derive(Clone)]
enum Block {
    /// The argument of the switch, and after the first case, what it showed.
    Cases(Rc<Expr>, Option<Rc<Comparison>>),
    Root(Box<roots::Search>),
    Near {
        upper: bool,
        positive: bool,
    },
    OnRoot,
    Show(Obligation),
}

#[derive(Clone)]
pub struct Proof {
    model: Model,
    context: Context,
    /// The open blocks, each with the context from before it.
    blocks: Vec<(Block, Context)>,
    /// The assumptions that have been taken as hypotheses.
    given: BTreeSet<usize>,
    /// What is known from the declared ranges alone.
    ranges: Context,
    multipliers: BTreeMap<Limit, Rc<Expr>>,
    shown: BTreeSet<Obligation>,
    /// The model's own hypotheses have led to a contradiction.
    is_vacuous: bool,
}

impl Proof {
    pub fn new(model: &Model) -> Checked<Self> {
        work::bounded(work::FOR_A_STEP, || Self::start(model))
    }

    fn start(model: &Model) -> Checked<Self> {
        // Every rule speaks of real variables: a fraction would pass as feasible.
        if model.has_binaries() {
            return crate::fault::unsupported("a model with binary variables");
        }
        let statements = model.statements();
        let mut context = Context::new(Names::new(statements)?);
        for index in &statements.indices {
            let size = context.names.size(context.names.dim(&index.name.text)?);
            context.learn(&size, Sign::POSITIVE)?;
            context.learn(&size.minus(&Ratio::integer(1))?, Sign::NONNEGATIVE)?;
        }
        for param in &statements.params {
            within(&mention(&param.symbol), &param.range)
                .iter()
                .try_for_each(|limit| context.suppose(limit))?;
        }
        let (blocks, given, multipliers, shown) = Default::default();
        Ok(Self {
            model: model.clone(),
            ranges: context.clone(),
            context,
            blocks,
            given,
            multipliers,
            shown,
            is_vacuous: false,
        })
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Everything that a model's proof must show.
    pub fn obligations(model: &Model) -> Vec<Obligation> {
        let stated = model
            .statements()
            .solutions
            .iter()
            .any(|solution| solution.symbol.name.text == "objective");
        let plain = [
            Obligation::Defined,
            Obligation::Feasible,
            Obligation::Value,
            Obligation::Kkt,
            Obligation::Global,
        ];
        let claims = model.claims().iter().map(|claim| Obligation::Claim(claim.name().to_owned()));
        plain.into_iter().filter(|it| stated || *it != Obligation::Value).chain(claims).collect()
    }

    /// Fails once the assumptions, or a claim's conditions, are seen to leave no data at all.
    pub fn require_consistent(&self) -> Checked<()> {
        if self.is_vacuous {
            return invalid("the hypotheses contradict each other, so nothing rests on them");
        }
        Ok(())
    }

    /// Succeeds only if the proof is whole.
    pub fn finish(&self) -> Checked<()> {
        self.require_consistent()?;
        match Self::obligations(&self.model).iter().find(|it| !self.shown.contains(it)) {
            _ if !self.blocks.is_empty() => invalid("a block is not closed"),
            Some(missing) => invalid(format!("the obligation `{}` is left out", missing.label())),
            None => Ok(()),
        }
    }

    /// The proof after one more step.
    pub fn after(&self, step: &Step) -> Checked<Self> {
        let mut next = self.clone();
        work::bounded(work::FOR_A_STEP, || {
            // Any step may copy or walk the statements.
            work::spend(1_000 + 4 * self.model.text().len() as u64)?;
            next.apply(step)
        })?;
        // Only a case may turn out to be empty.
        let in_case = next.blocks.iter().any(|(block, _)| matches!(block, Block::Cases(..)));
        next.is_vacuous |= next.context.is_absurd && !in_case;
        Ok(next)
    }

    fn apply(&mut self, step: &Step) -> Checked<()> {
        // A hypothesis or an obligation inside another block would be conditional on that block's.
        if matches!(step, Step::Given(_) | Step::Root(_) | Step::Show(_) | Step::Multiplier(..))
            && !self.blocks.is_empty()
        {
            return invalid("this step cannot stand inside a block");
        }
        if self.blocks.len() > 64 {
            return Err(Fault::TooLarge);
        }
        match step {
            Step::Given(number) => self.give(*number),
            Step::Let(name, value) => self.context.define(name, value, Meaning::Formula),
            Step::Switch(name, value) => self.context.define(name, value, Meaning::Switch),
            Step::Have { fact, since, over } => {
                self.context.have(fact, since.as_ref(), over.as_deref())
            }
            Step::Law(name, instance) => self.context.cite(name, instance),
            Step::Part(fact) => self.context.part(fact),
            Step::Support(sum) => self.context.support(sum),
            Step::Eliminate(quantity, equation) => self.context.solve_for(quantity, equation),
            Step::Cases(value) => {
                let block = Block::Cases(Rc::new(value.clone()), None);
                self.blocks.push((block, self.context.clone()));
                self.enter_case(value, true)
            }
            Step::Otherwise(fact) => self.otherwise(fact),
            Step::Root(name) => self.open_root(name),
            Step::Near { upper, positive } => self.open_near(*upper, *positive),
            Step::OnRoot => self.open_on_root(),
            Step::Multiplier(limit, value) => self.set_multiplier(limit, value),
            Step::Show(obligation) => self.open_obligation(obligation),
            Step::Qed => self.close(),
        }
    }

    fn give(&mut self, number: usize) -> Checked<()> {
        let Some(assumption) = self.model.statements().assumptions.get(number.wrapping_sub(1))
        else {
            return invalid(format!("the model has no assumption {number}"));
        };
        self.given.insert(number - 1);
        self.context.suppose(assumption)
    }

    /// The cases are the two values of the switch, so both are met where the argument is zero.
    fn enter_case(&mut self, argument: &Expr, on: bool) -> Checked<()> {
        if self.context.value(argument)?.ratio.dims() != 0 {
            self.context.fix_indices()?;
        }
        let argument = &self.context.value(argument)?.ratio;
        let switch = self.context.apply(Kind::Switch(argument.clone()))?;
        let atoms = switch.atoms();
        let is_own = |atom: &&crate::algebra::Atom| atom.is_switch() && atoms.len() == 1;
        let Some(atom) = atoms.first().filter(is_own) else {
            return invalid("the sign of this expression is already settled");
        };
        self.context.eliminate(atom, &switch.minus(&Ratio::integer(on.into()))?)?;
        let value = self.context.refresh(&Ratio::atom(atom))?;
        Rc::make_mut(&mut self.context.chosen).insert(atom.clone(), value);
        let argument = self.context.refreshing(|_, before| before.refresh(argument))?;
        self.context.learn(&argument, if on { Sign::NONNEGATIVE } else { Sign::NONPOSITIVE })
    }

    fn otherwise(&mut self, fact: &Comparison) -> Checked<()> {
        let Some((Block::Cases(argument, None), before)) = self.blocks.pop() else {
            return invalid("no first case is open");
        };
        self.check(&self.case_goals(fact)?)?;
        let shown = Some(Rc::new(fact.clone()));
        self.blocks.push((Block::Cases(argument.clone(), shown), before.clone()));
        // The fact must mean the same in both cases, so it may use no name from inside one.
        before.value(&fact.difference())?;
        self.require_exportable(fact, &before)?;
        self.context = before;
        self.enter_case(&argument, false)
    }

    /// Any fact holds in a case that no point meets.
    fn case_goals(&self, fact: &Comparison) -> Checked<Vec<Goal>> {
        let goal = self.context.goal(fact)?;
        Ok(if self.context.is_absurd { Vec::new() } else { vec![goal] })
    }

    /// A case must not have narrowed the choice of a switch in its fact or in any open hypothesis.
    fn require_exportable(&self, fact: &Comparison, before: &Context) -> Checked<()> {
        let hypotheses = self.blocks.iter().filter_map(|(block, _)| match block {
            Block::Cases(argument, _) => Some(&**argument),
            _ => None,
        });
        self.context.require_same_hypotheses(before, hypotheses)?;
        self.context.require_same_switches(before, [&fact.left, &fact.right])
    }

    /// What `qed` would need at this point.
    pub fn goals(&self) -> Checked<Vec<Goal>> {
        match self.blocks.last() {
            Some((Block::Cases(_, Some(fact)), _)) => self.case_goals(fact),
            Some((Block::Near { positive, .. }, _)) => self.near_goals(*positive),
            Some((Block::OnRoot, _)) => self.on_root_goals(),
            Some((Block::Show(obligation), _)) => self.obligation_goals(obligation),
            _ => invalid("nothing is ready to be closed"),
        }
    }

    fn check(&self, goals: &[Goal]) -> Checked<()> {
        goals
            .iter()
            .try_for_each(|goal| self.context.require(&goal.value, goal.sign, || goal.what.clone()))
    }

    fn close(&mut self) -> Checked<()> {
        self.check(&self.goals()?)?;
        if let Some((Block::Cases(_, Some(fact)), before)) = self.blocks.last() {
            self.require_exportable(fact, before)?;
        }
        // The steps may have shown what was not evident when the block was opened.
        if let Some((Block::Show(Obligation::Claim(name)), _)) = self.blocks.last() {
            self.require_substance(name)?;
        }
        match self.blocks.pop() {
            Some((Block::Cases(_, Some(fact)), before)) => {
                self.context = before;
                let goal = self.context.goal(&fact)?;
                self.context.learn(&goal.value.ratio, goal.sign)?;
            }
            Some((Block::Near { upper, positive }, before)) => {
                self.context = before;
                self.close_near(upper, positive);
            }
            Some((Block::OnRoot, _)) => self.close_root()?,
            Some((Block::Show(obligation), before)) => {
                // Only these two have hypotheses of their own.
                if matches!(obligation, Obligation::Global | Obligation::Claim(_)) {
                    self.context = before;
                }
                self.shown.insert(obligation);
            }
            _ => return invalid("nothing is ready to be closed"),
        }
        Ok(())
    }
}

/// The comparisons that put `value` within a range.
pub fn within(value: &Expr, range: &Range) -> Vec<Comparison> {
    let ends = [
        (&range.lower, Comparator::Greater, Comparator::AtLeast),
        (&range.upper, Comparator::Less, Comparator::AtMost),
    ];
    let comparison = |(limit, strict, loose): (&Option<aircomp_model::syntax::Limit>, _, _)| {
        limit.as_ref().map(|limit| Comparison {
            left: value.clone(),
            comparator: if limit.strict { strict } else { loose },
            right: limit.value.clone(),
        })
    };
    ends.into_iter().filter_map(comparison).collect()
}
