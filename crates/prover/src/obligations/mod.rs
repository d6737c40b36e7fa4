//! The search for each obligation's proof.

mod global;
mod minorant;
mod multipliers;
mod roots;
mod surrogate;

use aircomp_kernel::algebra::Sign;
use aircomp_kernel::step::{Obligation, Step};
use aircomp_model::syntax::Comparison;

pub use multipliers::Multiplier;

use crate::draft::{Draft, Found, Stuck};

impl Draft {
    /// Takes the model's assumptions as hypotheses.
    pub fn take_assumptions(&mut self) -> Found<()> {
        let model = self.model.clone();
        for (number, assumption) in (1..).zip(&model.statements().assumptions) {
            if self.attempt(|draft| draft.deny(assumption))? {
                return Err(Stuck::At(format!(
                    "the assumptions contradict each other: `{assumption}` cannot hold with the ranges and the assumptions before it"
                )));
            }
            self.take(Step::Given(number))?;
        }
        self.settle_facts()?;
        self.use_equations()
    }

    /// Proves that a comparison never holds.
    fn deny(&mut self, comparison: &Comparison) -> Found<()> {
        let gap = self.context().value(&comparison.difference())?.ratio;
        let stated = Sign::stated_by(comparison.comparator);
        let signs = [Sign::NONPOSITIVE, Sign::NONNEGATIVE, Sign::NEGATIVE, Sign::POSITIVE];
        let contrary: Vec<Sign> =
            signs.into_iter().filter(|it| it.and(stated).is_absurd()).collect();
        self.one_of(&gap, &contrary).map(drop)
    }

    /// Proves one obligation. The proof of `kkt` leaves the multipliers, which that of `global` uses.
    pub fn show(
        &mut self,
        obligation: &Obligation,
        multipliers: &mut Vec<Multiplier>,
    ) -> Found<()> {
        let open = Step::Show(obligation.clone());
        match obligation {
            Obligation::Defined => {
                self.establish_roots()?;
                self.take(open)?;
                self.settle_closed_form()?;
                self.close()
            }
            Obligation::Feasible | Obligation::Value => self.take(open).and_then(|()| self.close()),
            Obligation::Kkt => self.show_kkt().map(|found| *multipliers = found),
            Obligation::Global => self.in_block(|draft| draft.show_global(multipliers)),
            Obligation::Claim(_) => self.in_block(|draft| {
                draft.take(open)?;
                draft.unsettle();
                draft.settle_facts()?;
                if !draft.attempt(|draft| draft.apply(Step::Qed))? {
                    draft.use_equations()?;
                    draft.close()?;
                }
                Ok(())
            }),
        }
    }

    fn settle_closed_form(&mut self) -> Found<()> {
        let model = self.model.clone();
        let mut solutions = model.statements().solutions.iter();
        solutions
            .try_for_each(|it| self.evaluate(&aircomp_kernel::names::mention(&it.symbol)).map(drop))
    }
}
