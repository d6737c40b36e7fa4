//! Lemmas in words. Bookkeeping is left out, and a lemma too long to read is only described.

use aircomp_model::latex::Setter;
use aircomp_model::syntax::{Comparator, Comparison, Expr, ExprKind, Operator};

use super::outline::{Lemma, Outline};
use super::prose::Prose;
use crate::exprs::size;

/// The most nodes that a lemma may have, which is about two lines.
pub const LONGEST_SHOWN: usize = 80;

impl Outline {
    /// Whether an expression depends on a switch, perhaps through the proof's other names.
    pub fn has_switch(&self, expr: &Expr) -> bool {
        let used = |key: &str| expr.symbols().iter().any(|it| it.name.text == key);
        self.definitions
            .iter()
            .any(|it| used(&it.symbol.name.text) && (it.is_switch || self.has_switch(&it.value)))
    }

    /// Whether a lemma tells the reader nothing: it splits a radical or a logarithm, moves switches
    /// between sums, or says no more of a switch than that it is 0 or 1.
    pub fn is_bookkeeping(&self, lemma: &Lemma) -> bool {
        let is_switch = |key: &str| {
            self.definitions.iter().any(|it| it.is_switch && it.symbol.name.text == key)
        };
        match lemma {
            Lemma::Law(_, fact) => fact.comparator == Comparator::Equal,
            Lemma::Regrouping(fact, _) => self.has_switch(&fact.difference()),
            Lemma::Cases { fact, .. } => {
                fact.difference().symbols().iter().all(|it| is_switch(&it.name.text))
            }
            _ => false,
        }
    }
}

impl Lemma {
    /// Whether it only moves terms between sums.
    pub fn is_regrouping(&self) -> bool {
        matches!(self, Self::Regrouping(..))
    }

    fn exprs(&self) -> Vec<&Expr> {
        let (fact, other) = match self {
            Self::Fact { fact, since, .. } => (fact, since.as_ref()),
            Self::Law(_, fact) | Self::Part(fact) | Self::Regrouping(fact, _) => (fact, None),
            Self::Support(other, fact) | Self::Cases { argument: other, fact, .. } => {
                (fact, Some(other))
            }
        };
        [&fact.left, &fact.right].into_iter().chain(other).collect()
    }

    pub fn has_reason(&self) -> bool {
        match self {
            Self::Fact { since, .. } => since.is_some(),
            Self::Cases { positive, negative, .. } => {
                positive.iter().chain(negative).any(Self::has_reason)
            }
            _ => false,
        }
    }

    fn is_long(&self) -> bool {
        // A comparison with its reason carries the argument, and is worth more room.
        let room = if self.has_reason() { 3 } else { 1 };
        self.exprs().into_iter().map(size).sum::<usize>() > room * LONGEST_SHOWN
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Regrouping(..) => "an identity between sums, checked term by term",
            Self::Fact { .. } => "a comparison, checked by rewriting the difference of its sides",
            Self::Law(..) => {
                "an instance of a standard inequality for the logarithm or the exponential"
            }
            Self::Part(_) | Self::Support(..) => "a bound on a sum of nonnegative terms",
            Self::Cases { .. } => "a comparison, checked by a distinction of cases",
        }
    }
}

impl Prose<'_> {
    /// Says the lemmas that are worth saying, and tells whether there were any.
    pub fn lemmas<'l>(
        &mut self,
        outline: &Outline,
        lemmas: impl IntoIterator<Item = &'l Lemma>,
    ) -> bool {
        let worthy = lemmas.into_iter().filter(|it| !outline.is_bookkeeping(it));
        let (long, short): (Vec<_>, Vec<_>) = worthy.partition(|it| it.is_long());
        short.iter().for_each(|lemma| self.lemma(outline, lemma));
        let mut kinds: Vec<&str> = long.iter().map(|it| it.kind()).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let kinds = kinds.join(", or ");
        match long.len() {
            0 => return !short.is_empty(),
            1 => self.say(&format!(
                "One step is too long to print and is left to the certificate: {kinds}."
            )),
            count => self.say(&format!(
                "The certificate has {count} steps here that are too long to print, each {kinds}."
            )),
        };
        true
    }

    fn lemma(&mut self, outline: &Outline, lemma: &Lemma) {
        self.introduce(lemma.exprs());
        match lemma {
            Lemma::Regrouping(fact, sign) => {
                self.say("Comparing the sums term by term gives");
                match sign {
                    Some(Comparator::Greater) => {
                        self.state(fact, ",").say("where the left side is positive.")
                    }
                    Some(Comparator::Less) => {
                        self.state(fact, ",").say("where the left side is negative.")
                    }
                    _ => self.state(fact, "."),
                }
            }
            Lemma::Fact { fact, since: Some(since) } if starts_with(since, &fact.left) => {
                self.say("It follows that").state(fact, ".")
            }
            Lemma::Fact { fact, since } => self.say("We have").fact(fact, since.as_ref()),
            Lemma::Law(name, fact) => self.say(law(name)).state(fact, "."),
            Lemma::Part(fact) => self.say("As no term of the sum is negative,").state(fact, "."),
            Lemma::Support(whole, fact) => self
                .say("The sum")
                .put(|it| it.expr(whole), "")
                .say("is not zero, so")
                .state(fact, ",")
                .say("as its terms are nonnegative and cannot all vanish."),
            Lemma::Cases { argument, fact, positive, negative } => {
                let on = self.case(outline, argument, Comparator::Greater, positive);
                let off = self.case(outline, argument, Comparator::Less, negative);
                if on && off {
                    self.say("So in every case");
                } else if on || off {
                    self.say("The other case is routine, so in every case");
                } else {
                    self.say("Whatever the sign of")
                        .put(|it| it.expr(argument), ",")
                        .say("we have");
                }
                self.state(fact, ".")
            }
        };
    }

    fn fact(&mut self, fact: &Comparison, since: Option<&Expr>) -> &mut Self {
        let Some(since) = since else { return self.state(fact, ".") };
        if fact.right == crate::exprs::integer(0) {
            let chain = |it: Setter<'_>| {
                it.expr(&fact.left)
                    .compared(Comparator::Equal, it.expr(since))
                    .compared(fact.comparator, it.expr(&fact.right))
            };
            return self.put(chain, ".");
        }
        self.state(fact, ",")
            .say("as the left side less the right is")
            .put(|it| it.expr(since), ".")
    }

    /// Says the lemmas of one case that stand on their own, and tells whether there were any. The
    /// sign is strict, since at zero they may hold for only one value of a switch.
    fn case(
        &mut self,
        outline: &Outline,
        argument: &Expr,
        sign: Comparator,
        lemmas: &[Lemma],
    ) -> bool {
        let mut any = false;
        for lemma in lemmas.iter().filter(|it| !outline.is_bookkeeping(it) && !it.is_regrouping()) {
            let (fact, since) = match lemma {
                Lemma::Fact { fact, since, .. } if !lemma.is_long() => (fact, since.as_ref()),
                Lemma::Law(_, fact) if !lemma.is_long() => (fact, None),
                _ => continue,
            };
            self.introduce(lemma.exprs());
            if any {
                self.say("In that case also");
            } else {
                self.say("If").sign(argument, sign, ",").say("then");
            }
            self.fact(fact, since);
            any = true;
        }
        any
    }
}

/// Whether `terms` begins with `first`, as a reason does that only adds up earlier facts.
fn starts_with(terms: &Expr, first: &Expr) -> bool {
    match &terms.kind {
        ExprKind::Binary(Operator::Add | Operator::Sub, left, _) => {
            **left == *first || starts_with(left, first)
        }
        _ => false,
    }
}

/// The words before an instance of a law that is an inequality.
fn law(name: &str) -> &'static str {
    match name {
        "log-tangent" => "The logarithm lies below its tangent at $1$, so",
        "exp-tangent" => "The exponential lies above its tangent at $0$, so",
        _ if name.starts_with("log") => "The logarithm is increasing, so",
        _ if name.starts_with("exp") => "The exponential is increasing, so",
        _ => "We have",
    }
}
