//! Settles each obligation in turn: a quick look for a counterexample, a proof, then a longer look.

use std::time::{Duration, Instant};

use aircomp_kernel::Certificate;
use aircomp_kernel::fault::Fault;
use aircomp_kernel::step::{Obligation, Step};
use aircomp_model::Model;
use aircomp_model::syntax::{Assertion, Claim, Expr, ExprKind, Statements};

use crate::domains::domain_notes;
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::reached;
use crate::obligations::Multiplier;
use crate::proof::{Finding, Outcome, Proof};
use crate::prune::pruned;
use crate::refute::{Effort, Refuter};
use crate::witnesses::{emptiness, sizes_stuck_at_one};

/// Stands for a limit too long to add to the clock.
const A_YEAR: Duration = Duration::from_secs(365 * 24 * 3600);

/// The settings of a search for proofs and counterexamples.
#[derive(Clone, Debug)]
pub struct Prover {
    time_limit: Duration,
}

impl Default for Prover {
    fn default() -> Self {
        Self { time_limit: Duration::from_secs(60) }
    }
}

/// Proves or refutes a model's closed form and each of its claims, with the default time limit.
pub fn prove(model: &Model) -> Proof {
    Prover::default().prove(model)
}

impl Prover {
    /// The time for one model, a minute by default. What is not settled by then is unknown.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = limit.min(A_YEAR);
        self
    }

    /// Proves or refutes a model's closed form and each of its claims.
    pub fn prove(&self, model: &Model) -> Proof {
        let start = Instant::now();
        let mut run = Run::new(model, start + self.time_limit);
        let all = aircomp_kernel::proof::Proof::obligations(model);
        let stuck = match run.draft {
            Ok(_) => sizes_stuck_at_one(model, None, run.deadline_for_notes()),
            Err(_) => Vec::new(),
        };
        let mut notes = Vec::new();
        for (done, obligation) in all.iter().enumerate() {
            let finding = run.settle(obligation, all.len() - done);
            notes.push(run.notes(obligation, &finding, &stuck));
            run.findings.push((obligation.clone(), finding));
        }
        let certificate = run.certificate();
        let outcome = |((obligation, finding), notes)| Outcome {
            statement: statement(model, &obligation),
            obligation,
            finding,
            notes,
        };
        let obligations = run.findings.into_iter().zip(notes).map(outcome).collect();
        Proof {
            model: model.clone(),
            obligations,
            certificate,
            sizes_stuck_at_one: stuck,
            seconds: start.elapsed().as_secs_f64(),
        }
    }
}

struct Run<'a> {
    model: &'a Model,
    deadline: Instant,
    refuter: Refuter,
    /// Some data are known to meet the ranges and assumptions.
    has_data: bool,
    /// The proof so far, or why none can begin.
    draft: Found<Draft>,
    multipliers: Vec<Multiplier>,
    findings: Vec<(Obligation, Finding)>,
}

impl<'a> Run<'a> {
    fn new(model: &'a Model, deadline: Instant) -> Self {
        let mut refuter = Refuter::new(model);
        let mut draft =
            Draft::new(model, deadline).and_then(|mut it| it.take_assumptions().map(|()| it));
        // Anything follows from assumptions that contradict each other, so some data must meet them.
        let has_data = model.has_closed_form() && refuter.admissible(deadline).is_some();
        if !has_data && draft.is_ok() {
            let reason = "no data were found that meet the ranges and assumptions, which may contradict each other";
            draft = Err(Stuck::At(reason.to_owned()));
        }
        Self {
            model,
            deadline,
            refuter,
            has_data,
            draft,
            multipliers: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// `left` counts this obligation and those after it.
    fn settle(&mut self, obligation: &Obligation, left: usize) -> Finding {
        if self.model.has_binaries() {
            return Finding::Unknown(
                "proofs and refutations are for continuous variables, and the model has binary ones"
                    .to_owned(),
            );
        }
        if !self.model.has_closed_form() {
            return Finding::Unknown(
                "the model has no closed form: give a `solution` for each variable".to_owned(),
            );
        }
        if let Some(reason) = self.evident_pin(obligation) {
            return Finding::Unknown(reason);
        }
        let missing = self.missing_premise(obligation).map(str::to_owned);
        // The closed form may not be the optimum of which such a claim speaks.
        let is_refutable =
            self.has_data && (missing.is_none() || !matches!(obligation, Obligation::Claim(_)));
        if is_refutable
            && !self.is_evident(obligation)
            && let Some(found) = self.refuter.refute(obligation, Effort::Quick, self.deadline)
        {
            return Finding::Refuted(found);
        }
        // Data that would refute a claim would also show that it is not empty.
        if let Some(claim) = claim(self.model, obligation)
            && missing.is_none()
            && self.draft.is_ok()
            && let Some(reason) = emptiness(self.model, claim, self.deadline)
        {
            return self.unknown(Stuck::At(reason));
        }
        let stuck = match missing {
            Some(premise) if self.draft.is_ok() => {
                Stuck::At(format!("it rests on `{premise}`, which is not proved"))
            }
            _ => match self.show(obligation, left) {
                Ok(()) => return Finding::Proved,
                Err(stuck) => stuck,
            },
        };
        let is_decided = self.findings.iter().any(|(_, it)| matches!(it, Finding::Refuted(_)));
        let looks_on = is_refutable && (!is_decided || matches!(obligation, Obligation::Claim(_)));
        match looks_on
            .then(|| self.refuter.refute(obligation, Effort::Thorough, self.deadline))
            .flatten()
        {
            Some(found) => Finding::Refuted(found),
            None => self.unknown(stuck),
        }
    }

    /// Whether the kernel accepts one of the closed form's obligations with no steps at all.
    fn is_evident(&self, obligation: &Obligation) -> bool {
        let accepts = |draft: &Draft| {
            let opened = draft.proof.after(&Step::Show(obligation.clone()));
            opened.and_then(|it| it.after(&Step::Qed)).is_ok()
        };
        !matches!(obligation, Obligation::Claim(_)) && self.draft.as_ref().is_ok_and(accepts)
    }

    fn unknown(&self, stuck: Stuck) -> Finding {
        let is_late = Instant::now() >= self.deadline;
        Finding::Unknown(if is_late { Stuck::OutOfTime } else { stuck }.to_string())
    }

    /// Why the obligation is a trend that the kernel sees to be empty.
    fn evident_pin(&self, obligation: &Obligation) -> Option<String> {
        claim(self.model, obligation)?;
        match self.draft.as_ref().ok()?.proof.after(&Step::Show(obligation.clone())) {
            Err(Fault::Empty(reason)) => Some(reason),
            _ => None,
        }
    }

    fn show(&mut self, obligation: &Obligation, left: usize) -> Found<()> {
        let draft = self.draft.as_mut().map_err(|stuck| stuck.clone())?;
        // One hard obligation must leave time for its counterexample, and for the others.
        let remaining = self.deadline.saturating_duration_since(Instant::now());
        draft.deadline = Instant::now() + remaining.mul_f64(if left > 1 { 0.6 } else { 0.8 });
        let deadline = draft.deadline;
        let show = || draft.tentatively(|draft| draft.show(obligation, &mut self.multipliers));
        let is_late = move || Instant::now() >= deadline;
        aircomp_kernel::stoppable(is_late, show)
            .map_err(|it| if is_late() { Stuck::OutOfTime } else { it })
    }

    /// The first obligation without which this one would not mean what its name says.
    fn missing_premise(&self, obligation: &Obligation) -> Option<&str> {
        use Obligation::{Defined, Feasible, Global, Kkt, Value};
        let all = self.model.statements();
        let is_variable = |name: &str| all.vars.iter().any(|var| var.symbol.name.text == name);
        let premises: &[Obligation] = match (obligation, claim(self.model, obligation)) {
            (_, Some(claim)) if mentions(all, claim, |name| name == "objective") => {
                &[Defined, Feasible, Value, Global]
            }
            (_, Some(claim)) if mentions(all, claim, is_variable) => &[Defined, Feasible, Global],
            (Kkt | Global, _) => &[Defined, Feasible],
            (Value | Feasible, _) => &[Defined],
            _ => &[],
        };
        let is_missing = |(own, finding): &&(Obligation, Finding)| {
            premises.contains(own) && !matches!(finding, Finding::Proved)
        };
        self.findings.iter().find(is_missing).map(|(own, _)| own.name())
    }

    /// A note decides nothing, so its search must leave most of the time to those that do.
    fn deadline_for_notes(&self) -> Instant {
        Instant::now() + self.deadline.saturating_duration_since(Instant::now()) / 4
    }

    /// `stuck` are the sizes on which the whole model has a note.
    fn notes(&self, obligation: &Obligation, finding: &Finding, stuck: &[String]) -> Vec<String> {
        let (model, is_proved) = (self.model, matches!(finding, Finding::Proved));
        let deadline = self.deadline_for_notes();
        let Some(claim) = claim(model, obligation) else {
            let is_global = is_proved && *obligation == Obligation::Global;
            return if is_global { domain_notes(model, deadline) } else { Vec::new() };
        };
        let mut notes = Vec::new();
        let is_optimum =
            self.findings.iter().any(|it| matches!(it, (Obligation::Global, Finding::Proved)));
        if !is_optimum && !matches!(finding, Finding::Unknown(_)) {
            notes.push("this is about the formulas alone, since `global` is not proved".to_owned());
        }
        if is_proved && stuck.len() < model.sizes().len() {
            let own = sizes_stuck_at_one(model, Some(claim), deadline).into_iter();
            let note = |size| format!("no data with {size} > 1 were found at which it applies");
            notes.extend(own.filter(|size| !stuck.contains(size)).map(note));
        }
        notes
    }

    /// The certificate of a whole proof. What its text does not replay is no longer called proved.
    fn certificate(&mut self) -> Option<Certificate> {
        self.findings.iter().all(|(_, it)| matches!(it, Finding::Proved)).then_some(())?;
        let certificate = Certificate::new(
            self.model,
            pruned(self.model, self.draft.as_ref().ok()?.steps(), self.deadline),
        );
        let flaw = match aircomp_kernel::replay(&certificate.to_string()) {
            Ok(theorem) if theorem.is_about(self.model) => return Some(certificate),
            Ok(_) => "its model reads back differently".to_owned(),
            Err(error) => error.to_string(),
        };
        for (_, finding) in &mut self.findings {
            *finding =
                Finding::Unknown(format!("the kernel did not accept the certificate: {flaw}"));
        }
        None
    }
}

fn claim<'a>(model: &'a Model, obligation: &Obligation) -> Option<&'a Claim> {
    model.claims().iter().find(|claim| *obligation == Obligation::Claim(claim.name().to_owned()))
}

/// Whether a claim uses such a name, itself or through lets and roots.
fn mentions(all: &Statements, claim: &Claim, is_sought: impl Fn(&str) -> bool) -> bool {
    let mut exprs: Vec<&Expr> =
        claim.conditions.iter().flat_map(|it| [&it.left, &it.right]).collect();
    match &claim.assertion {
        Assertion::Comparison(comparison) => exprs.extend([&comparison.left, &comparison.right]),
        Assertion::Monotone { value, .. } => exprs.push(value),
    }
    (reached(all, exprs.into_iter()).iter())
        .any(|expr| matches!(&expr.kind, ExprKind::Symbol(it) if is_sought(&it.name.text)))
}

fn statement(model: &Model, obligation: &Obligation) -> String {
    match (obligation, claim(model, obligation)) {
        (_, Some(claim)) => {
            let mut stated = model.stated_statements().claims.iter();
            let claim = stated.find(|it| it.name() == claim.name()).unwrap_or(claim);
            return claim.to_string().split_once(": ").map_or("", |it| it.1).to_owned();
        }
        (Obligation::Defined, _) if model.statements().roots.is_empty() => {
            "the closed form has a value"
        }
        (Obligation::Defined, _) => {
            "each root exists and is unique, and the closed form has a value"
        }
        (Obligation::Feasible, _) => "it meets every bound and constraint",
        (Obligation::Value, _) => "it reaches the stated value",
        (Obligation::Kkt, _) => "it meets the KKT conditions",
        _ => "no feasible point is better",
    }
    .to_owned()
}
