//! Settles each obligation in turn: a quick look for a counterexample, a proof, then a longer look.

use std::time::{Duration, Instant};

use aircomp_kernel::Certificate;
use aircomp_kernel::step::Obligation;
use aircomp_model::Model;
use aircomp_model::syntax::{Assertion, Claim, Comparator, Expr, Statements};

use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{compare, integer};
use crate::obligations::Multiplier;
use crate::proof::{Finding, Outcome, Proof};
use crate::prune::pruned;
use crate::refute::{Effort, Refuter};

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
        for (done, obligation) in all.iter().enumerate() {
            let finding = run.settle(obligation, all.len() - done);
            run.findings.push((obligation.clone(), finding));
        }
        let certificate = run.certificate();
        let outcome = |(obligation, finding): (Obligation, Finding)| Outcome {
            name: obligation.name().to_owned(),
            statement: statement(model, &obligation),
            finding,
        };
        let obligations = run.findings.into_iter().map(outcome).collect();
        Proof {
            model: model.clone(),
            obligations,
            certificate,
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
        let missing = self.missing_premise(obligation).map(str::to_owned);
        // The closed form's value may not be the optimum of which such a claim speaks.
        let is_refutable =
            self.has_data && (missing.is_none() || !matches!(obligation, Obligation::Claim(_)));
        if is_refutable
            && let Some(found) = self.refuter.refute(obligation, Effort::Quick, self.deadline)
        {
            return Finding::Refuted(found);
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
            None if Instant::now() >= self.deadline => {
                Finding::Unknown(Stuck::OutOfTime.to_string())
            }
            None => Finding::Unknown(stuck.to_string()),
        }
    }

    fn show(&mut self, obligation: &Obligation, left: usize) -> Found<()> {
        let draft = self.draft.as_mut().map_err(|stuck| stuck.clone())?;
        if let Some(claim) = claim(self.model, obligation).filter(|it| !it.conditions.is_empty())
            && !has_instance(self.model, claim, self.deadline)
        {
            return Err(Stuck::At(
                "no data were found that meet its `where`, which may contradict the assumptions"
                    .to_owned(),
            ));
        }
        // One hard obligation must leave time for its counterexample, and for the others.
        let remaining = self.deadline.saturating_duration_since(Instant::now());
        draft.deadline = Instant::now() + remaining.mul_f64(if left > 1 { 0.6 } else { 0.8 });
        draft.tentatively(|draft| draft.show(obligation, &mut self.multipliers))
    }

    /// The first obligation without which this one would not mean what its name says.
    fn missing_premise(&self, obligation: &Obligation) -> Option<&str> {
        use Obligation::{Defined, Feasible, Global, Kkt, Value};
        let premises: &[Obligation] = match (obligation, claim(self.model, obligation)) {
            (_, Some(claim)) if mentions_objective(self.model.statements(), claim) => {
                &[Defined, Feasible, Value, Global]
            }
            (Kkt | Global, _) => &[Defined, Feasible],
            (Value | Feasible, _) => &[Defined],
            _ => &[],
        };
        let is_missing = |(own, finding): &&(Obligation, Finding)| {
            premises.contains(own) && !matches!(finding, Finding::Proved)
        };
        self.findings.iter().find(is_missing).map(|(own, _)| own.name())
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

/// Whether some data meet a claim's conditions: those refute 0 > 1 under the same conditions.
fn has_instance(model: &Model, claim: &Claim, deadline: Instant) -> bool {
    let mut absurd = claim.clone();
    if let Assertion::Monotone { parameter, .. } = &claim.assertion {
        absurd.symbol.indices.extend(
            parameter.indices.iter().filter(|it| !claim.symbol.indices.contains(it)).cloned(),
        );
    }
    absurd.assertion = Assertion::Comparison(compare(integer(0), Comparator::Greater, integer(1)));
    let statements = Statements { claims: vec![absurd], ..model.statements().clone() };
    let obligation = Obligation::Claim(claim.name().to_owned());
    Model::parse(model.name(), &statements.to_string()).is_ok_and(|model| {
        Refuter::new(&model).refute(&obligation, Effort::Thorough, deadline).is_some()
    })
}

fn mentions_objective(model: &Statements, claim: &Claim) -> bool {
    let mut pending: Vec<&Expr> =
        claim.conditions.iter().flat_map(|it| [&it.left, &it.right]).collect();
    match &claim.assertion {
        Assertion::Comparison(comparison) => pending.extend([&comparison.left, &comparison.right]),
        Assertion::Monotone { value, .. } => pending.push(value),
    }
    let mut seen = std::collections::BTreeSet::new();
    while let Some(expr) = pending.pop() {
        for symbol in expr.symbols().into_iter().filter(|symbol| seen.insert(&*symbol.name.text)) {
            pending.extend(
                model.lets.iter().filter(|it| it.symbol.name == symbol.name).map(|it| &it.value),
            );
            pending.extend(
                model
                    .roots
                    .iter()
                    .filter(|it| it.name == symbol.name)
                    .flat_map(|it| [&it.left, &it.right]),
            );
        }
    }
    seen.contains("objective")
}

fn statement(model: &Model, obligation: &Obligation) -> String {
    match (obligation, claim(model, obligation)) {
        (_, Some(claim)) => {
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
