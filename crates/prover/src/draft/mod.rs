//! A proof being written: the kernel's state after the steps so far, and what the search remembers.
//!
//! Every step goes through the kernel as it is made, so the search cannot come to believe anything
//! false. A draft is cheap to copy, which is how an attempt that fails leaves no trace.

mod equations;
mod settle;
mod sums;
mod write;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::Instant;

use aircomp_kernel::algebra::{Atom, Dims, Ratio, Sign};
use aircomp_kernel::context::{Context, Value};
use aircomp_kernel::fault::{Checked, Fault};
use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Step;
use aircomp_model::Model;
use aircomp_model::syntax::{Comparison, Expr, Symbol};

use crate::samples::Samples;

/// How many side conditions one step may need.
const MOST_NEEDS: usize = 60;

/// Why the search gave up.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Stuck {
    #[error("{0}")]
    At(String),
    #[error("no way to go on was found")]
    NoWay,
    #[error("the time limit was reached")]
    OutOfTime,
}

pub type Found<T> = Result<T, Stuck>;

impl From<Fault> for Stuck {
    fn from(fault: Fault) -> Self {
        Self::At(fault.to_string())
    }
}

/// What the search remembers. It holds only within the block in which it was learnt.
#[derive(Clone)]
struct Notes {
    samples: Rc<Samples>,
    /// The atoms that have been compared with the others.
    settled: BTreeSet<Atom>,
    /// Summands, none of which is a combination of 1 and the others.
    basis: Vec<(Dims, Ratio)>,
    named: BTreeMap<Atom, Symbol>,
    /// Sums as they were first written, which is mostly shorter than their normal form.
    spelt: BTreeMap<Atom, Expr>,
}

#[derive(Clone)]
pub struct Draft {
    pub model: Model,
    pub proof: Proof,
    steps: Vec<Rc<Step>>,
    notes: Notes,
    pub deadline: Instant,
    /// How many more signs may be tried for the present goal. Failed attempts use it up too.
    pub fuel: Rc<Cell<usize>>,
    /// How many guesses deep the search for a sign may still go, once one has begun.
    pub depth: Option<usize>,
}

impl Draft {
    pub fn new(model: &Model, deadline: Instant) -> Found<Self> {
        let (settled, basis, named, spelt, steps, fuel) = Default::default();
        let samples = Rc::new(Samples::new(model.statements()));
        let notes = Notes { samples, settled, basis, named, spelt };
        Ok(Self {
            model: model.clone(),
            proof: Proof::new(model)?,
            steps,
            notes,
            deadline,
            fuel,
            depth: None,
        })
    }

    pub fn context(&self) -> &Context {
        self.proof.context()
    }

    pub fn steps(&self) -> Vec<Step> {
        self.steps.iter().map(|step| (**step).clone()).collect()
    }

    /// The names of the multipliers that have been given.
    pub fn multiplier_names(&self) -> Vec<Symbol> {
        let name = |step: &Rc<Step>| match &**step {
            Step::Multiplier(_, value) => value.symbols().pop().cloned(),
            _ => None,
        };
        self.steps.iter().filter_map(name).collect()
    }

    pub fn check_time(&self) -> Found<()> {
        aircomp_optim::interrupt::checkpoint();
        if Instant::now() < self.deadline { Ok(()) } else { Err(Stuck::OutOfTime) }
    }

    pub fn seen(&self, value: &Ratio) -> Option<Sign> {
        self.notes.samples.signs(self.context(), value)
    }

    pub fn is_denied(&self, value: &Ratio, sign: Sign) -> bool {
        self.notes.samples.deny(self.context(), value, sign)
    }

    pub fn is_evident(&self, value: &Ratio, sign: Sign) -> Found<bool> {
        Ok(self.context().sign(&self.context().refresh(value)?)?.implies(sign))
    }

    /// Keeps the steps of `work` only if it succeeds.
    pub fn tentatively<T>(&mut self, work: impl FnOnce(&mut Self) -> Found<T>) -> Found<T> {
        self.check_time()?;
        let mut trial = self.clone();
        let result = work(&mut trial)?;
        *self = trial;
        Ok(result)
    }

    /// Whether `work` succeeded. Only the time limit is an error.
    pub fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Found<()>) -> Found<bool> {
        match self.tentatively(work) {
            Err(Stuck::OutOfTime) => Err(Stuck::OutOfTime),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// Runs `work`, which opens and closes a block whose hypotheses end with it.
    pub fn in_block<T>(&mut self, work: impl FnOnce(&mut Self) -> Found<T>) -> Found<T> {
        let notes = self.notes.clone();
        let result = work(self);
        self.notes = notes;
        result
    }

    /// Takes a step that needs nothing more.
    pub fn apply(&mut self, step: Step) -> Found<()> {
        self.check_time()?;
        self.proof = self.proof.after(&step)?;
        self.steps.push(Rc::new(step));
        Ok(())
    }

    /// Takes a step, after proving its side conditions.
    pub fn take(&mut self, step: Step) -> Found<()> {
        self.proof = self.meeting_needs(|proof| proof.after(&step))?;
        self.steps.push(Rc::new(step));
        Ok(())
    }

    /// Asks the kernel, proving each side condition that it says it needs.
    pub fn meeting_needs<T>(&mut self, ask: impl Fn(&Proof) -> Checked<T>) -> Found<T> {
        for _ in 0..MOST_NEEDS {
            self.check_time()?;
            let before = self.steps.len();
            match ask(&self.proof) {
                Err(Fault::Needs { what, value, sign, .. }) => {
                    self.establish(&what, &value, sign)?;
                    if self.steps.len() == before {
                        break;
                    }
                }
                answer => return Ok(answer?),
            }
        }
        Ok(ask(&self.proof)?)
    }

    /// Proves a sign, or says that `what` is where the search stuck.
    pub fn establish(&mut self, what: &str, value: &Ratio, sign: Sign) -> Found<()> {
        self.prove(value, sign).map_err(|stuck| match stuck {
            Stuck::OutOfTime => stuck,
            _ if what.ends_with('`') && what.starts_with('`') => {
                Stuck::At(format!("could not show that {what} {sign}"))
            }
            _ => Stuck::At(format!("could not show that {what} is {}", in_words(sign))),
        })
    }

    /// The value of an expression, once it is shown to be defined and its atoms are settled.
    pub fn evaluate(&mut self, expr: &Expr) -> Found<Value> {
        let value = self.meeting_needs(|proof| proof.context().value(expr))?;
        let before = self.steps.len();
        self.note_sums(expr);
        self.settle(&value.ratio)?;
        if self.steps.len() == before { Ok(value) } else { self.evaluate(expr) }
    }

    /// States a fact whose two sides differ by `since`.
    pub fn have(&mut self, fact: Comparison, since: Expr) -> Found<()> {
        self.evaluate(&since)?;
        self.evaluate(&fact.difference())?;
        self.apply(Step::Have { fact, since: Some(since), over: None })
    }

    /// Proves the goals of the open block, and closes it.
    pub fn close(&mut self) -> Found<()> {
        for _ in 0..MOST_NEEDS {
            let before = self.steps.len();
            let goals = self.meeting_needs(Proof::goals)?;
            for goal in goals.iter().filter(|goal| !goal.value.sign.implies(goal.sign)) {
                self.establish(&goal.what, &goal.value.ratio, goal.sign)?;
            }
            if self.steps.len() == before {
                break;
            }
        }
        self.apply(Step::Qed)
    }
}

fn in_words(sign: Sign) -> &'static str {
    match sign {
        Sign::NEGATIVE => "negative",
        Sign::NONPOSITIVE => "at most zero",
        Sign::ZERO => "zero",
        Sign::NONNEGATIVE => "at least zero",
        Sign::POSITIVE => "positive",
        _ => "not zero",
    }
}
