//! Holds what doubles show of a model's instance against the refuter's exact or outward-rounded
//! arithmetic, so that a check never disagrees with a closed form that can be proved.

use std::cell::OnceCell;

use aircomp_kernel::step::Obligation;
use aircomp_model::Instance;
use aircomp_optim::{Candidate, ClosedForm, NoCandidate, Problem};

use super::Check;
use crate::refute::{Exact, Flaw};
use crate::{Doubt, Fault, Report, Verdict};

/// The operations for a question that no fault in doubles has raised.
const SECOND_LOOK: usize = 20_000;
/// The same, at a tolerance that is finer than doubles.
const FINE_SECOND_LOOK: usize = 1_000_000;
/// A smaller flaw counts as this large, so that some tolerance is always below it.
pub(super) const LEAST_SIZE: f64 = 1e-140;
/// What rounding may hide of a relative residual.
const UNSEEN: f64 = 1e-15;

/// The operations for confirming a fault, which come to half a minute at most.
pub(crate) fn operations_to_confirm(instance: &Instance) -> usize {
    let data: usize = instance.data().iter().map(|(_, value)| value.numbers().len()).sum();
    (500_000 + 4_000 * (data + instance.layout().variable_count())).min(50_000_000)
}

/// The formulas of the problem, and perhaps of what is judged.
pub(super) struct Formulas<'a> {
    check: &'a Check,
    instance: &'a Instance,
    /// What is judged is the model's own closed form.
    is_stated: bool,
    /// For the questions that a fault in doubles has raised.
    for_faults: OnceCell<Option<Exact>>,
    /// For the others, which get fewer operations.
    for_second_look: OnceCell<Option<Exact>>,
}

impl<'a> Formulas<'a> {
    pub fn new(check: &'a Check, instance: &'a Instance, report: &Report) -> Self {
        let is_stated = match &report.closed_form {
            Ok(examined) => instance.candidate().is_ok_and(|it| it == examined.candidate),
            Err(none @ (NoCandidate::Undefined(_) | NoCandidate::Rounding(_))) => {
                instance.candidate().is_err_and(|it| it == *none)
            }
            Err(_) => false,
        };
        Self {
            check,
            instance,
            is_stated,
            for_faults: OnceCell::new(),
            for_second_look: OnceCell::new(),
        }
    }

    fn exact(&self, has_fault: bool) -> Option<&Exact> {
        let (exact, operations) = match has_fault {
            true => (&self.for_faults, operations_to_confirm(self.instance)),
            false => (&self.for_second_look, self.check.second_look()),
        };
        let new = if self.is_stated { Exact::assuming } else { Exact::new };
        exact.get_or_init(|| new(self.instance, operations)).as_ref()
    }

    /// The model's closed form from exact arithmetic, if rounding may be why it does not agree.
    pub fn without_rounding(&self, report: &Report) -> Option<Candidate> {
        let has_fault = !report.faults.is_empty();
        let is_suspect =
            has_fault || report.doubt == Some(Doubt::Rounding) || report.closed_form.is_err();
        (self.is_stated && is_suspect).then(|| self.exact(has_fault)?.closed_form())?
    }

    /// Keeps only the faults that are confirmed, and adds any that doubles left open.
    pub fn confirm(&self, report: &mut Report) {
        report.is_stated = self.is_stated;
        let (faults, unconfirmed): (_, Vec<_>) = std::mem::take(&mut report.faults)
            .into_iter()
            .partition(|it| self.is_confirmed(it, report));
        report.faults = faults;
        if report.faults.is_empty() && !unconfirmed.is_empty() {
            (report.verdict, report.doubt) = (Verdict::Undecided, Some(Doubt::Unconfirmed));
        }
        let is_open = match report.verdict {
            Verdict::Agree => self.check.is_finer_than_doubles(),
            Verdict::Undecided => !report.is_infeasible_or_unbounded(),
            Verdict::Disagree => false,
        };
        if is_open
            && self.is_stated
            && let Some(fault) = self.exact_fault(report)
        {
            (report.verdict, report.doubt, report.faults) = (Verdict::Disagree, None, vec![fault]);
            if report.best().is_none() {
                let note =
                    "if the problem has no optimum on these data, an `assume` would exclude them";
                report.notes.push(note.to_owned());
            }
        }
        if report.faults.is_empty() {
            report
                .notes
                .extend(unconfirmed.iter().map(|it| format!("in doubles alone, it is {it}")));
        }
    }

    fn is_confirmed(&self, fault: &Fault, report: &Report) -> bool {
        let x = report.closed_form.as_ref().ok().map(|it| &it.candidate.x[..]);
        let is_finite = x.is_some_and(|x| x.iter().all(|it| it.is_finite()));
        if !self.is_stated && !is_finite {
            return true;
        }
        let Some(exact) = self.exact(true) else { return false };
        let layout = self.instance.layout();
        let judged =
            x.filter(|_| !self.is_stated).map(|x| self.check.with_whole_choices(layout, x));
        let point = judged.as_deref();
        // Doubles took a near choice as whole. If the formula's is not, it is wrong either way.
        if self.is_stated && !layout.binaries().is_empty() && exact.is_infeasible(None) {
            return true;
        }
        let fails = |obligation: Obligation| self.is_stated && exact.flaw(&obligation).is_some();
        // Any point in doubles is off in its last digits, so a good part of its fault must remain.
        let margin = |a: f64, b: f64| if self.is_stated { 0.0 } else { 0.25 * (a - b).abs() };
        match fault {
            Fault::Undefined(_) | Fault::Infeasible { .. } => {
                exact.is_infeasible(point) || fails(Obligation::Defined)
            }
            &Fault::WrongValue { stated, reached } => match point {
                Some(x) => !stated.is_finite() || exact.misses(x, stated, margin(stated, reached)),
                None => fails(Obligation::Value),
            },
            Fault::NotOptimal { reached, possible, better, .. } => {
                exact.is_beaten(point, layout, better, margin(*reached, *possible))
                    || fails(Obligation::Kkt)
            }
            Fault::Refuted { .. } => true,
        }
    }

    /// The first obligation of the closed form that fails by more than its tolerance.
    fn exact_fault(&self, report: &Report) -> Option<Fault> {
        let (check, exact) = (self.check, self.exact(false)?);
        // The refuter's sizes know nothing of the terms that cancel, which the residuals do.
        let analysis = report.closed_form.as_ref().ok().map(|it| &it.analysis);
        let violation = analysis.map_or(1.0, |it| it.infeasibility + UNSEEN);
        let residual = analysis.map_or(1.0, |it| it.stationarity.max(it.complementarity) + UNSEEN);
        let obligations = [
            (Obligation::Defined, 1.0, 0.0),
            (Obligation::Feasible, violation, check.feasibility()),
            (Obligation::Value, 1.0, check.objective),
            (Obligation::Kkt, residual, check.residual()),
            (Obligation::Global, 1.0, check.objective),
        ];
        obligations.into_iter().find_map(|(obligation, most, tolerance)| {
            // Where they have failed, the solvers have no better point to propose.
            (obligation != Obligation::Global || report.best().is_some()).then_some(())?;
            let flaw = (most > tolerance).then(|| exact.flaw(&obligation))??;
            let relative = flaw.size.min(most).max(LEAST_SIZE);
            (relative > tolerance).then(|| refuted(&obligation, &flaw, relative))
        })
    }
}

fn refuted(obligation: &Obligation, flaw: &Flaw, relative: f64) -> Fault {
    let kind = match obligation {
        Obligation::Defined => "undefined",
        Obligation::Feasible => "infeasible",
        Obligation::Value => "wrong value",
        _ => "not optimal",
    };
    Fault::Refuted { reason: format!("{kind}: {}", flaw.reason), relative }
}

impl Check {
    /// The first of these obligations that a model's closed form certainly fails, whether or not the
    /// problem has an optimum. Unless a tolerance is set, a flaw of any size counts.
    pub(crate) fn refutation(
        &self,
        instance: &Instance,
        obligations: &[Obligation],
    ) -> Option<Fault> {
        let exact = Exact::assuming(instance, self.second_look())?;
        obligations.iter().find_map(|obligation| {
            let flaw = exact.flaw(obligation)?;
            (!self.has_set_tolerance() || self.is_exceeded_by(flaw.size))
                .then(|| refuted(obligation, &flaw, flaw.size.max(LEAST_SIZE)))
        })
    }

    pub(crate) fn second_look(&self) -> usize {
        if self.is_finer_than_doubles() { FINE_SECOND_LOOK } else { SECOND_LOOK }
    }

    /// Whether a flaw of this relative size in a value counts.
    pub(crate) fn is_exceeded_by(&self, size: f64) -> bool {
        size.max(LEAST_SIZE) > self.objective
    }
}
