//! Tests one obligation on one set of data. Each check gives the flaw by which the obligation
//! certainly fails, or nothing.

mod better;
mod choices;
mod claims;
mod closed_form;
mod dependent;
mod kkt;

use aircomp_kernel::proof::Row;
use aircomp_kernel::step::{Limit, Obligation};
use aircomp_model::syntax::{Comparator, Comparison};

use super::arithmetic::{Dual, Gap, Outcome, Real};
use super::frame::{Frame, Place};
pub use better::is_beaten_near;
pub use claims::is_reversed_by;
pub use closed_form::infeasible;

/// The operations allowed for finding that the data of a counterexample leave the closed form undefined.
const SECOND_LOOK: usize = 50_000;

/// Why an obligation certainly fails.
#[derive(Clone, Debug)]
pub struct Flaw {
    pub reason: String,
    /// By how much it fails, relatively. Where that has no measure, it is 1.
    pub size: f64,
}

impl Flaw {
    fn gross(reason: String) -> Self {
        Self { reason, size: 1.0 }
    }

    /// The flaw is that `difference` is not zero, beside numbers as large as `scale`.
    fn of(reason: String, difference: &Real, scale: &Real) -> Self {
        if difference.is_zero() || !scale.is_nonzero() {
            return Self::gross(reason);
        }
        Self { reason, size: difference.over(scale).approximate().abs().min(1.0) }
    }

    /// The flaw is in how two numbers differ.
    fn between(reason: String, a: &Real, b: &Real) -> Self {
        Self::of(reason, &(a - b), &a.abs().max(&b.abs()))
    }
}

pub fn check(frame: &Frame, obligation: &Obligation) -> Option<Flaw> {
    let flaw = match obligation {
        Obligation::Defined => return closed_form::undefined(frame).map(Flaw::gross),
        Obligation::Feasible => closed_form::infeasible(frame),
        Obligation::Value => closed_form::wrong_value(frame),
        // The KKT conditions say nothing of a choice, nor does a better point of the relaxation.
        Obligation::Kkt if frame.plan.model.has_binaries() => None,
        Obligation::Global if frame.plan.model.has_binaries() => choices::better_choice(frame),
        Obligation::Kkt => kkt::no_multipliers(frame),
        Obligation::Global => better::better_point(frame),
        Obligation::Claim(name) => {
            claims::false_claim(frame, frame.plan.all().claims.iter().find(|it| it.name() == name)?)
        }
    }?;
    has_a_meaning(frame).then_some(flaw)
}

/// Where the closed form is known to be undefined, it is that obligation which fails, and no other.
fn has_a_meaning(frame: &Frame) -> bool {
    let fresh = Frame::new(frame.plan, frame.scene, frame.meter);
    frame.meter.allowing(SECOND_LOOK, || closed_form::undefined(&fresh).is_none())
}

/// The entries of the closed form, laid end to end.
pub fn closed_form_point(frame: &Frame) -> Outcome<Vec<Real>> {
    let symbols = frame.plan.all().vars.iter().map(|var| &var.symbol);
    let entries = symbols.flat_map(|it| frame.places_of(it).map(|place| frame.symbol(it, &place)));
    entries.map(|entry| entry.map(|it| it.value)).collect()
}

/// One entry of a constraint or a bound.
struct Entry<'a> {
    row: &'a Row,
    place: Place<'a>,
}

impl<'a> Entry<'a> {
    fn all(frame: &Frame<'a>) -> impl Iterator<Item = Self> {
        let rows = frame.plan.rows.iter();
        rows.flat_map(|row| frame.places_of(&row.symbol).map(move |place| Self { row, place }))
    }

    /// What must be zero, or at most zero. A bound that is not finite is left open.
    fn excess(&self, frame: &Frame) -> Outcome<Dual> {
        let is_bound = !matches!(self.row.limit, Limit::Constraint(_));
        let excess = frame.dual(&self.row.excess, &self.place);
        excess.map_err(|gap| if is_bound { Gap::Unsure } else { gap })
    }

    fn is_met(&self, excess: &Real) -> Option<bool> {
        excess.compares(if self.row.is_equality() { Comparator::Equal } else { Comparator::AtMost })
    }
}

/// Two numbers, with their difference if seven digits do not show it.
fn contrast(first: &Real, second: &Real, join: &str) -> String {
    let (a, b, difference) = (first.to_string(), second.to_string(), first - second);
    let is_close = difference.magnitude() < first.magnitude() - 16;
    let more = match difference.is_nonzero() && is_close {
        true => format!(" (a difference of {})", difference.abs()),
        false => String::new(),
    };
    format!("{a}{join}{b}{more}")
}

/// Why a comparison certainly does not hold.
fn broken(frame: &Frame, comparison: &Comparison, place: &Place) -> Option<Flaw> {
    let at = super::frame::at_place(place);
    let side = |expr| frame.value(expr, place);
    match side(&comparison.left).and_then(|left| Ok((left, side(&comparison.right)?))) {
        Ok((left, right)) => (!(&left - &right).compares(comparison.comparator)?).then(|| {
            let sides = contrast(&left, &right, " and the right ");
            Flaw::between(
                format!("`{comparison}` fails{at}: the left side is {sides}"),
                &left,
                &right,
            )
        }),
        Err(gap) => Some(Flaw::gross(format!("`{comparison}` is undefined{at}: {}", gap.cause()?))),
    }
}
