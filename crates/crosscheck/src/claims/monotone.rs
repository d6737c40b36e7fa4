//! Claims that a value rises or falls with a parameter.

use aircomp_model::syntax::{Claim, Comparator, Symbol};
use aircomp_model::{Prepared, Value};

use super::optimum::{Rigour, Solved};
use super::{Claims, Compiled, Outcome, subscripts};
use crate::figures::significant;
use crate::generate::{Margin, moved};
use crate::report::told_apart;

/// Logarithms of factors. Small steps see a local dip, and large ones a drift below rounding.
const STEPS: [f64; 6] = [1e-3, 0.05, 0.3, std::f64::consts::LN_2, std::f64::consts::LN_10, 5.0];
/// Of a longer array, only this many entries are moved.
const MOST_ENTRIES: usize = 6;

pub(super) struct Monotone<'a> {
    pub value: Prepared,
    pub text: String,
    pub increasing: bool,
    pub parameter: &'a Symbol,
}

/// The parameter's entry, and the claim's value at each place where its `where` holds.
struct Reading {
    at: f64,
    values: Vec<Option<(f64, f64)>>,
}

impl Claims<'_> {
    pub(super) fn monotone(
        &self,
        claim: &Compiled,
        test: &Monotone,
        base: &Solved,
        rigour: Rigour,
    ) -> Outcome {
        let name = test.parameter.name.text.as_str();
        let declared = self.family.model.parameters().iter().find(|it| it.name() == name);
        let (Some(declared), Some(array)) = (declared, base.instance.data().get(name)) else {
            return Outcome::Unclear;
        };
        let read = |solved: &Solved, at: f64| {
            let applies = self.applies(claim, solved)?;
            let point = solved.for_model(self.family);
            let values = solved.instance.evaluate_prepared(&test.value, point.as_ref()).ok()?;
            Some(Reading {
                at,
                values: values.into_iter().zip(applies).map(|(it, on)| on.then_some(it)).collect(),
            })
        };
        let Some(first) = read(base, 0.0) else { return Outcome::Unclear };
        let shape = self.shape(claim.source, &base.instance);
        let (mut outcome, numbers) = (Outcome::Outside, array.numbers());
        let (mut sets_out, mut is_unread) = (false, false);
        for (entry, direction) in
            entries(numbers).into_iter().flat_map(|it| [(it, 1.0), (it, -1.0)])
        {
            let place = subscripts(array.shape(), entry);
            let mut open: Vec<usize> = (0..first.values.len())
                .filter(|&at| concerns(claim.source, test, &subscripts(&shape, at), &place))
                .collect();
            sets_out |= open.iter().any(|&at| first.values[at].is_some());
            for step in STEPS.into_iter().filter(|&step| self.family.is_symbolic() || step > 0.01) {
                let exact = moved(declared, numbers[entry], direction * step);
                // A counterexample reads better with P going to 2 than to 1.9999999999999998.
                let target = significant(exact, 12).parse().unwrap_or(exact);
                let mut changed = numbers.to_vec();
                changed[entry] = target;
                let data =
                    base.instance.data().clone().with(name, Value::array(array.shape(), changed));
                let Ok(instance) = self.family.model.instance(&data) else { break };
                let solved = Solved::new(self.family, self.check, &instance, rigour);
                let Some(next) = solved.and_then(|solved| read(&solved, target)) else {
                    is_unread |= self.family.assumes(&instance);
                    break;
                };
                // The claim says nothing across a gap in its `where`.
                open.retain(|&at| first.values[at].is_some() && next.values[at].is_some());
                let start = Reading { at: numbers[entry], values: first.values.clone() };
                let (low, high) = if target > start.at { (&start, &next) } else { (&next, &start) };
                for &at in open.iter().filter(|_| target != start.at) {
                    let (Some(before), Some(after)) = (low.values[at], high.values[at]) else {
                        continue;
                    };
                    let order =
                        if test.increasing { Comparator::AtMost } else { Comparator::AtLeast };
                    let mut found = Outcome::of(Margin::new(before, order, after), base, || {
                        let (from, to) = told_apart(before.0, after.0);
                        let (start, end) = told_apart(low.at, high.at);
                        let verb = if test.increasing { "falls" } else { "rises" };
                        let place: Vec<String> =
                            place.iter().map(|it| (it + 1).to_string()).collect();
                        let entry = if place.is_empty() {
                            String::new()
                        } else {
                            format!("[{}]", place.join(", "))
                        };
                        let within = super::place(claim.source, &shape, at);
                        format!(
                            "{} {verb} from {from} to {to} as {name}{entry} goes from {start} to {end}{within}",
                            test.text
                        )
                    });
                    if let Outcome::Broken(breach) = &mut found {
                        breach.moved = Some((entry, target));
                    }
                    outcome = match (outcome, found) {
                        // One step that rounding swamps does not undo the others.
                        (Outcome::Held, Outcome::Unclear) | (Outcome::Unclear, Outcome::Held) => {
                            Outcome::Held
                        }
                        (outcome, found) => outcome.and(found),
                    };
                }
            }
        }
        match outcome {
            Outcome::Outside if sets_out && !is_unread => Outcome::Immovable,
            outcome => outcome,
        }
    }
}

/// `b[k] increasing in h[k]` pairs each entry with its own; an index that is not shared pairs all.
fn concerns(claim: &Claim, test: &Monotone, of_value: &[usize], of_parameter: &[usize]) -> bool {
    test.parameter.indices.iter().zip(of_parameter).all(|(index, place)| {
        claim
            .symbol
            .indices
            .iter()
            .position(|it| it == index)
            .is_none_or(|at| of_value[at] == *place)
    })
}

/// Entries spread evenly from the least to the greatest.
fn entries(numbers: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    if order.len() <= MOST_ENTRIES {
        return order;
    }
    order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
    (0..MOST_ENTRIES).map(|at| order[at * (order.len() - 1) / (MOST_ENTRIES - 1)]).collect()
}
