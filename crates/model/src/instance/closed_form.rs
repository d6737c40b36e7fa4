//! The closed form of an instance, with bounds on its rounding, or the reason why it has none.

use aircomp_optim::{Candidate, ClosedForm, NoCandidate, Problem};

use super::Instance;
use super::evaluate::Point;
use crate::check::Meaning;
use crate::compile::{Formula, free_indices};
use crate::error::entry_name;
use crate::graph::{Lowering, Reading};
use crate::program::Ball;
use crate::syntax::{Comparator, Comparison};

impl ClosedForm for Instance {
    fn candidate(&self) -> Result<Candidate, NoCandidate> {
        let formula = self.model.compiled().closed_form.as_ref().ok_or(NoCandidate::Absent)?;
        self.check_assumptions()?;
        let values = self.known_values(formula, None, "the closed form")?;
        let (x, stated) = values.split_at(self.layout().variable_count());
        let mut candidate = Candidate::new(x.iter().map(|value| value.mid()).collect::<Vec<_>>());
        candidate.objective = stated.first().map(|value| value.mid());
        let rounding = x.iter().map(|value| value.radius()).collect();
        Ok(candidate.with_rounding(rounding, stated.first().map_or(0.0, |value| value.radius())))
    }
}

impl Instance {
    /// Says which `assume` the data breaks, if any. The problem can still be solved numerically.
    pub fn failed_assumption(&self) -> Option<String> {
        let all = self.model.statements();
        all.assumptions.iter().zip(&self.model.compiled().assumptions).find_map(
            |(assumption, formula)| {
                let Ok(differences) = self.values(formula, None) else {
                    return Some(format!("`assume {assumption}` uses a root that has no value"));
                };
                let offset =
                    differences.iter().position(|&difference| !holds(assumption, difference))?;
                let names: Vec<_> = free_indices(all, &assumption.difference())
                    .into_iter()
                    .map(|it| it.text)
                    .collect();
                let place = entry_name("", &self.shape(&formula.program.output_axes()[0]), offset);
                let at = if names.is_empty() {
                    String::new()
                } else {
                    format!(" at {} = {}", names.join(", "), place.trim_matches(['[', ']']))
                };
                Some(format!("`assume {assumption}` does not hold{at}"))
            },
        )
    }

    pub(super) fn check_assumptions(&self) -> Result<(), NoCandidate> {
        self.failed_assumption().map_or(Ok(()), |failure| Err(NoCandidate::NotApplicable(failure)))
    }

    /// The values of a formula, all finite, or why they are not. `subject` names it in messages.
    pub(super) fn known_values(
        &self,
        formula: &Formula,
        point: Option<&Point>,
        subject: &str,
    ) -> Result<Vec<Ball>, NoCandidate> {
        let outcome = self.values(formula, point).and_then(|values| {
            if values.iter().all(|value| value.is_known()) {
                return Ok(values);
            }
            let is_closed_form = self
                .model
                .compiled()
                .closed_form
                .as_ref()
                .is_some_and(|it| std::ptr::eq(it, formula));
            let culprit = |test| if is_closed_form { self.first_definition(test) } else { None };
            Err(match values.iter().find_map(|value| value.fault()) {
                Some(fault) => NoCandidate::Undefined(
                    culprit(true).unwrap_or_else(|| format!("{subject} {fault}")),
                ),
                None => NoCandidate::Rounding(
                    culprit(false).unwrap_or_else(|| format!("{subject} {UNCERTAIN}")),
                ),
            })
        });
        match (outcome, self.warnings.first()) {
            (Err(NoCandidate::Undefined(cause)), Some(zero)) => {
                Err(NoCandidate::NotApplicable(format!("{cause}, since {zero}")))
            }
            (outcome, _) => outcome,
        }
    }

    /// Describes the first let or solution that certainly has no value, or else that may have none.
    fn first_definition(&self, certainly: bool) -> Option<String> {
        let (all, scope) = (self.model.statements(), self.model.scope());
        let lowering = &mut Lowering::new(all, scope);
        self.model.compiled().definitions.iter().find_map(|name| {
            let (definition, is_let) = match scope.meaning(name)? {
                Meaning::Let(at) => (&all.lets[at], true),
                _ => (&all.solutions[scope.solution(name)?], false),
            };
            // A let may divide by zero for a `min` to discard, so that is blamed on what uses it.
            let compile = if is_let { Formula::clamped } else { Formula::of };
            let formula = compile(
                lowering,
                &definition.value,
                &definition.symbol.indices,
                Reading::ClosedForm,
            )
            .ok()?;
            formula.program.check_size(&self.sizes).ok()?;
            let failure = |(offset, value): (usize, &Ball)| {
                let cause = match value.fault() {
                    _ if value.radius().is_finite() => return None,
                    Some(fault) if certainly => fault,
                    None if !certainly => UNCERTAIN.to_owned(),
                    _ => return None,
                };
                Some(format!(
                    "`{}` {cause}",
                    entry_name(name, &self.shape(&formula.program.output_axes()[0]), offset)
                ))
            };
            self.values(&formula, None).ok()?.iter().enumerate().find_map(failure)
        })
    }
}

const UNCERTAIN: &str = "overflows, underflows, or is within rounding of where it is undefined";

/// An equality that rounding may have broken counts as met; a strict inequality must be sure.
pub(super) fn holds(comparison: &Comparison, difference: Ball) -> bool {
    difference.is_known()
        && match (comparison.comparator, difference.sign()) {
            (Comparator::Less | Comparator::AtMost, Some(positive)) => !positive,
            (Comparator::Greater | Comparator::AtLeast, Some(positive)) => positive,
            (Comparator::Equal, sign) => sign.is_none(),
            (comparator, None) => matches!(comparator, Comparator::AtMost | Comparator::AtLeast),
        }
}

/// The cause alone, without the words about a closed form.
pub(super) fn reason(failure: &NoCandidate) -> String {
    match failure {
        NoCandidate::NotApplicable(cause)
        | NoCandidate::Undefined(cause)
        | NoCandidate::Rounding(cause) => cause.clone(),
        other => other.to_string(),
    }
}
