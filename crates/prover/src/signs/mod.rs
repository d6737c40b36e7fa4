//! The search for the sign of a value.
//!
//! Splitting into factors and into cases is always safe. Every other move is a guess, so guesses are
//! nested ever deeper, and a guess that sampling shows to be false is dropped at once.

mod expansions;
mod lemmas;
mod limits;
mod sums;

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Sign};
use aircomp_kernel::step::Step;
use aircomp_model::syntax::Expr;

use crate::algebra::{factored, ratio, switches};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{signed, times, total};

const DEEPEST: usize = 4;
/// The signs that may be tried for one goal.
const FUEL: usize = 1_500;
/// The depth allowed for a sign that would be useful and is not needed.
const GLANCE: usize = 2;

/// Terms that add up to a value: for each, a coefficient still to be shown non-negative, and a
/// factor that is evidently so.
type Expansion = Vec<(Ratio, Ratio)>;

impl Draft {
    /// Makes the sign evident.
    pub fn prove(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        self.deepening(DEEPEST, |draft| draft.search(value, sign))
    }

    /// The first of the signs that a short search shows.
    pub fn one_of(&mut self, value: &Ratio, signs: &[Sign]) -> Found<Sign> {
        let known = self.context().sign(&self.context().refresh(value)?)?;
        if let Some(sign) = signs.iter().find(|sign| known.implies(**sign)) {
            return Ok(*sign);
        }
        self.deepening(GLANCE, |draft| {
            for &sign in signs {
                if draft.attempt(|draft| draft.search(value, sign))? {
                    return Ok(sign);
                }
            }
            Err(Stuck::NoWay)
        })
    }

    fn deepening<T>(&mut self, deepest: usize, work: impl Fn(&mut Self) -> Found<T>) -> Found<T> {
        if self.depth.is_some() {
            return self.tentatively(work);
        }
        self.fuel.set(if deepest == GLANCE { FUEL / 10 } else { FUEL });
        let mut outcome = Err(Stuck::NoWay);
        for depth in 1..=deepest {
            self.depth = Some(depth);
            outcome = self.tentatively(&work);
            if matches!(outcome, Ok(_) | Err(Stuck::OutOfTime)) {
                break;
            }
        }
        self.depth = None;
        outcome
    }

    fn search(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        let known = self.context().sign(&self.context().refresh(value)?)?;
        if known.implies(sign) {
            return Ok(());
        } else if known.and(sign).is_absurd() {
            return Err(Stuck::NoWay);
        }
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(Stuck::NoWay)?);
        if self.is_denied(&self.context().refresh(value)?, sign) {
            return Err(Stuck::NoWay);
        }
        let value = self.settle(value)?;
        match sign {
            _ if self.is_evident(&value, sign)? => Ok(()),
            Sign::NEGATIVE | Sign::NONPOSITIVE => self.search(&value.negated(), sign.negated()),
            Sign::NONZERO => self.search_nonzero(&value),
            Sign::ZERO => self.search_zero(&value),
            _ => self.search_positive(&value, sign),
        }
    }

    fn search_nonzero(&mut self, value: &Ratio) -> Found<()> {
        for (factor, _) in value.factors().filter(|(_, power)| *power > 0) {
            if !self.is_evident(&ratio(factor)?, Sign::NONZERO)? {
                self.one_of(&ratio(factor)?, &[Sign::POSITIVE, Sign::NEGATIVE])?;
            }
        }
        self.confirm(value, Sign::NONZERO)
    }

    fn search_zero(&mut self, value: &Ratio) -> Found<()> {
        let open = self.open_part(value, Sign::POSITIVE)?;
        let (poly, _) = open.expanded()?;
        let shown = self.attempt(|draft| draft.by_factoring(&open, Sign::ZERO))?
            || self.attempt(|draft| draft.by_cases(&open, Sign::ZERO))?
            || self.attempt(|draft| {
                draft
                    .by_merging(&poly, Sign::ZERO)
                    .and_then(|()| draft.by_factor(&open, &poly, Sign::ZERO))
            })?;
        let factors = open.factors().filter(|(_, power)| *power > 0).map(|(it, _)| ratio(it));
        for part in factors.chain([Ok(open.clone())]).take_while(|_| !shown) {
            let part = part?;
            let between = |draft: &mut Self| {
                draft.search(&part, Sign::NONNEGATIVE)?;
                draft.search(&part, Sign::NONPOSITIVE)
            };
            if !self.is_denied(&part, Sign::ZERO) && self.attempt(between)? {
                break;
            }
        }
        self.confirm(value, Sign::ZERO)
    }

    /// The factors whose sign is not yet known well enough, with the sign of the others.
    fn open_part(&self, value: &Ratio, sign: Sign) -> Found<Ratio> {
        let (open, known) = value.partition(|factor, power| {
            let own = self.context().factor_sign(factor).unwrap_or(Sign::ANY).power(power);
            // Where a switch is off, the signs of the other factors do not matter.
            let is_gate = !own.is_strict() && factor.atoms().iter().any(Atom::is_switch);
            is_gate || !own.implies(sign) && !own.negated().implies(sign)
        });
        Ok(if self.context().sign(&known)?.implies(Sign::NONNEGATIVE) {
            open
        } else {
            open.negated()
        })
    }

    fn search_positive(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        let mut open = self.open_part(value, sign)?;
        if open.as_number().is_some() {
            // The sign is the wrong one, unless a factor is zero.
            open = self.open_part(value, Sign::POSITIVE)?;
        }
        if let Some(Kind::Radical(radicand, _)) = open.as_atom().map(Atom::kind) {
            self.search(radicand, sign)?;
        }
        let (poly, below) = open.expanded()?;
        let is_single = open.factors().count() == 1 && open.factors().all(|(_, power)| power == 1);
        let shown = self.is_evident(&open, sign)?
            || !is_single && self.attempt(|draft| draft.by_each_factor(&open, sign))?
            || self.attempt(|draft| draft.by_factoring(&open, sign))?
            || self.attempt(|draft| draft.by_cases(&open, sign))?;
        if !shown {
            // A denominator is not zero, so its square is positive.
            let whole = ratio(&poly)?.over(&below)?.expanded()?.0;
            self.guess(&whole, sign)?;
            self.by_factor(&open, &whole, sign)?;
        }
        if self.is_evident(value, sign)? {
            return Ok(());
        }
        let since = times(self.write(&open)?, self.write(&value.over(&open)?)?);
        self.conclude(value, sign, since)
    }

    fn confirm(&self, value: &Ratio, sign: Sign) -> Found<()> {
        if self.is_evident(value, sign)? { Ok(()) } else { Err(Stuck::NoWay) }
    }

    /// States the sign of a value that equals `since`.
    pub fn conclude(&mut self, value: &Ratio, sign: Sign, since: Expr) -> Found<()> {
        self.evaluate(&since)?;
        let value = self.context().refresh(value)?;
        if self.is_evident(&value, sign)? {
            return Ok(());
        }
        let fact = signed(self.write(&value)?, sign).ok_or(Stuck::NoWay)?;
        self.have(fact, since)?;
        self.confirm(&value, sign)
    }

    /// Concludes from the sign of the numerator times the denominator.
    fn by_factor(&mut self, value: &Ratio, whole: &Poly, sign: Sign) -> Found<()> {
        if self.is_evident(value, sign)? {
            return Ok(());
        }
        let below = value.expanded()?.1.power(if sign == Sign::ZERO { 1 } else { 2 })?;
        let since = times(self.write(&ratio(whole)?)?, self.write(&below)?);
        self.conclude(value, sign, since)
    }

    fn by_each_factor(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        for (factor, _) in value.factors() {
            let factor = ratio(factor)?;
            if self.is_denied(&factor, sign) && self.is_denied(&factor, sign.negated()) {
                return Err(Stuck::NoWay);
            }
        }
        for (factor, _) in value.factors() {
            self.one_of(&ratio(factor)?, &[sign, sign.negated()])?;
        }
        // Where two cases meet, a product with the wrong sign may have a factor that is zero.
        for (factor, _) in value.factors().filter(|_| !sign.is_strict()) {
            if !self.is_evident(value, sign)? {
                self.attempt(|draft| draft.search(&ratio(factor)?, Sign::ZERO))?;
            }
        }
        self.confirm(value, sign)
    }

    fn by_factoring(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        let product = factored(value)?;
        if product == *value {
            return Err(Stuck::NoWay);
        }
        self.search(&product, sign)?;
        let since = self.write(&product)?;
        self.conclude(value, sign, since)
    }

    fn by_cases(&mut self, value: &Ratio, sign: Sign) -> Found<()> {
        let switch = switches(value).into_iter().next().ok_or(Stuck::NoWay)?;
        let fact = signed(self.write(value)?, sign).ok_or(Stuck::NoWay)?;
        self.in_each_case(&switch, fact.clone(), &|draft| {
            let value = draft.evaluate(&fact.left)?;
            if value.sign.implies(sign) { Ok(()) } else { draft.prove(&value.ratio, sign) }
        })?;
        self.confirm(value, sign)
    }

    /// Shows a fact by `work`, once with the switch on and once with it off.
    pub fn in_each_case(
        &mut self,
        switch: &Atom,
        fact: aircomp_model::syntax::Comparison,
        work: &dyn Fn(&mut Self) -> Found<()>,
    ) -> Found<()> {
        let argument = self.write(switch.inner().ok_or(Stuck::NoWay)?)?;
        self.apply(Step::Cases(argument))?;
        for closing in [Step::Otherwise(fact), Step::Qed] {
            self.in_block(|draft| {
                if draft.attempt(|draft| draft.apply(closing.clone()))? {
                    return Ok(());
                }
                draft.unsettle();
                work(draft)?;
                draft.apply(closing)
            })?;
        }
        Ok(())
    }

    /// Runs `work` one guess deeper.
    fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Found<()>) -> Found<()> {
        let depth = self.depth;
        self.depth = Some(depth.and_then(|depth| depth.checked_sub(1)).ok_or(Stuck::NoWay)?);
        let outcome = work(self);
        self.depth = depth;
        outcome
    }

    fn guess(&mut self, poly: &Poly, sign: Sign) -> Found<()> {
        self.deeper(|draft| {
            let shown = draft.is_evident(&ratio(poly)?, sign)?
                || draft.attempt(|draft| draft.by_limit(poly, sign))?
                || draft.attempt(|draft| draft.by_merging(poly, sign))?
                || draft.attempt(|draft| draft.by_any_expansion(poly, sign))?;
            if shown { Ok(()) } else { draft.by_lemma(poly, sign) }
        })
    }

    fn by_expansion(&mut self, value: &Ratio, sign: Sign, mut terms: Expansion) -> Found<()> {
        terms.retain(|(coefficient, _)| !coefficient.is_zero().unwrap_or(false));
        let mut open = Vec::new();
        for (coefficient, factor) in &terms {
            let known = self.context().sign(factor)?;
            if known != Sign::ZERO {
                open.push((coefficient, known == Sign::POSITIVE));
            }
        }
        let is_hopeless = sign.is_strict() && !open.iter().any(|(_, strict)| *strict);
        if is_hopeless || open.iter().any(|(it, _)| self.is_denied(it, Sign::NONNEGATIVE)) {
            return Err(Stuck::NoWay);
        }
        let mut needs_strict = sign.is_strict();
        for (coefficient, _) in open.iter().filter(|(_, strict)| *strict) {
            needs_strict =
                needs_strict && !self.attempt(|draft| draft.search(coefficient, sign))?;
        }
        if needs_strict {
            return Err(Stuck::NoWay);
        }
        open.iter().try_for_each(|(coefficient, _)| self.search(coefficient, Sign::NONNEGATIVE))?;
        terms.iter().try_for_each(|(_, factor)| self.search(factor, Sign::NONNEGATIVE))?;
        let mut written = Vec::new();
        for (coefficient, factor) in &terms {
            let [coefficient, factor] = [coefficient, factor].map(|it| self.context().refresh(it));
            let product = [self.write(&coefficient?)?, self.write(&factor?)?];
            written.push(crate::exprs::product(product));
        }
        self.conclude(value, sign, total(written))
    }
}
