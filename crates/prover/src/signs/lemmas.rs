//! Classical inequalities, each cited and then used as a fact.

use aircomp_kernel::algebra::{Atom, Kind, Poly, Ratio, Sign};
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Comparator, Comparison, Expr, Function, Operator};
use num_traits::ToPrimitive;

use crate::algebra::{factored, is_sum, one, ratio, with_atom, zero};
use crate::draft::{Draft, Found, Stuck};
use crate::exprs::{call, compare, integer, number, signed, sum, times};

enum Lemma {
    /// log x ≤ x − 1.
    LogTangent(Ratio),
    /// log x against a number, from x against its exponential.
    LogOrder(Ratio, Ratio, Comparator),
    /// exp x ≥ 1 + x.
    ExpTangent(Ratio),
    /// A fact about a square root, times its conjugate.
    Product(Ratio, Ratio),
    /// No term exceeds a sum of terms that are not negative.
    Part(Atom),
    /// (Σab)² ≤ Σa² Σb², given the summands ab and b².
    CauchySchwarz(u16, Ratio, Ratio),
}

impl Draft {
    pub(super) fn by_lemma(&mut self, poly: &Poly, sign: Sign) -> Found<()> {
        for lemma in self.lemmas(poly, sign)? {
            let using = |draft: &mut Self| {
                let fact = draft.cite(&lemma)?;
                let gap = draft.evaluate(&fact.difference())?.ratio;
                let gap = if matches!(fact.comparator, Comparator::Less | Comparator::AtMost) {
                    gap.negated()
                } else {
                    gap
                };
                let (fact, value) = (
                    draft.open_part(&gap, Sign::POSITIVE)?.expanded()?.0,
                    draft.context().refresh(&ratio(poly)?)?,
                );
                if draft.is_evident(&value, sign)? {
                    return Ok(());
                }
                let mut expansions = Vec::new();
                for atom in poly.atoms().iter().rev() {
                    expansions.extend(draft.about_fact(poly, atom, &fact)?);
                }
                expansions.push(vec![
                    (ratio(poly)?.minus(&ratio(&fact)?)?, one()),
                    (one(), ratio(&fact)?),
                ]);
                expansions.extend(super::expansions::cancellations(poly, &fact)?);
                draft.by_first(poly, sign, expansions)
            };
            if self.attempt(using)? {
                return Ok(());
            }
        }
        Err(Stuck::NoWay)
    }

    fn lemmas(&self, poly: &Poly, sign: Sign) -> Found<Vec<Lemma>> {
        let mut lemmas = Vec::new();
        if let Some((argument, level)) = one_logarithm(poly)? {
            let sides = if sign.is_strict() {
                [Comparator::Greater, Comparator::Less]
            } else {
                [Comparator::AtLeast, Comparator::AtMost]
            };
            let level = if level.as_number().is_some() { level } else { zero() };
            lemmas.extend(sides.map(|side| Lemma::LogOrder(argument.clone(), level.clone(), side)));
            lemmas.extend([Lemma::LogTangent(argument.power(-1)?), Lemma::LogTangent(argument)]);
        }
        for fact in self.facts_about(poly)? {
            if let Some((argument, _)) = one_logarithm(&fact)? {
                lemmas.extend([argument.power(-1)?, argument].map(Lemma::LogTangent));
            }
            for radical in fact.atoms().iter().filter(|it| matches!(it.kind(), Kind::Radical(_, 2)))
            {
                let mirrored = with_atom(&ratio(&fact)?, radical, &Ratio::atom(radical).negated())?;
                for conjugate in [mirrored.negated(), mirrored] {
                    if self.is_evident(&conjugate, Sign::NONNEGATIVE)? {
                        lemmas.push(Lemma::Product(ratio(&fact)?, conjugate));
                    }
                }
            }
        }
        let atoms = poly.atoms();
        for atom in &atoms {
            match atom.kind() {
                Kind::Log(argument)
                    if atoms.iter().filter(|it| matches!(it.kind(), Kind::Log(_))).count() > 1 =>
                {
                    lemmas.extend([
                        Lemma::LogTangent(argument.clone()),
                        Lemma::LogTangent(argument.power(-1)?),
                    ]);
                }
                Kind::Exp(argument) => {
                    lemmas.extend([argument.clone(), argument.negated()].map(Lemma::ExpTangent))
                }
                Kind::Sum(dim, _) if ratio(poly)?.dims() & dim != 0 => {
                    lemmas.push(Lemma::Part(atom.clone()))
                }
                Kind::Sum(dim, product) if crate::algebra::coefficients(poly, atom).len() > 2 => {
                    let others =
                        atoms.iter().filter(|it| is_sum(it) && *it != atom).filter_map(Atom::inner);
                    lemmas.extend(
                        others.chain([&one()]).map(|square| {
                            Lemma::CauchySchwarz(*dim, product.clone(), square.clone())
                        }),
                    );
                }
                _ => {}
            }
        }
        Ok(lemmas)
    }

    fn cite(&mut self, lemma: &Lemma) -> Found<Comparison> {
        match lemma {
            Lemma::LogTangent(argument) => self.log_tangent(argument),
            Lemma::ExpTangent(argument) => self.exp_tangent(argument),
            Lemma::LogOrder(argument, level, side) => {
                let name = match side {
                    Comparator::Greater => "log-above",
                    Comparator::Less => "log-below",
                    Comparator::AtLeast => "log-at-least",
                    _ => "log-at-most",
                };
                let level = number(level.as_number().ok_or(Stuck::NoWay)?);
                let argument = self.write(argument)?;
                let guard = compare(argument.clone(), *side, call(Function::Exp, level.clone()));
                let gap = self.evaluate(&guard.difference())?.ratio;
                self.prove(&gap, Sign::stated_by(*side))?;
                self.law(name, compare(call(Function::Log, argument), *side, level))
            }
            Lemma::Product(fact, conjugate) => {
                let (norm, below) = fact.times(conjugate)?.expanded()?;
                let (norm, since) = (
                    ratio(&norm)?.times(&below)?,
                    times(self.write(fact)?, self.write(conjugate)?),
                );
                let sign = self.evaluate(&since)?.sign.or(Sign::POSITIVE);
                self.conclude(&norm, sign, since)?;
                signed(self.write(&norm)?, sign).ok_or(Stuck::NoWay)
            }
            Lemma::Part(atom) => {
                let Kind::Sum(dim, summand) = atom.kind() else { return Err(Stuck::NoWay) };
                let term = self.write(summand)?;
                let fact = compare(term.clone(), Comparator::AtMost, sum(&self.index(*dim)?, term));
                self.take(Step::Part(fact.clone())).map(|()| fact)
            }
            Lemma::CauchySchwarz(dim, product, square) => {
                let [cross, norm] = [product, square].map(|it| self.context().sum(*dim, it));
                let gap =
                    factored(product)?.over(&factored(square)?)?.minus(&cross?.over(&norm?)?)?;
                let terms =
                    times(self.write(square)?, crate::exprs::raised(self.write(&gap)?, integer(2)));
                let plain = sum(&self.index(*dim)?, self.write(&product.power(2)?.over(square)?)?);
                self.evaluate(&plain)?;
                let since = sum(&self.index(*dim)?, terms);
                let value = self.evaluate(&since)?.ratio;
                self.conclude(&value, Sign::NONNEGATIVE, since)?;
                signed(self.write(&value)?, Sign::NONNEGATIVE).ok_or(Stuck::NoWay)
            }
        }
    }

    fn law(&mut self, name: &str, instance: Comparison) -> Found<Comparison> {
        self.evaluate(&instance.difference())?;
        self.take(Step::Law(name.to_owned(), instance.clone())).map(|()| instance)
    }

    pub fn log_tangent(&mut self, argument: &Ratio) -> Found<Comparison> {
        let argument = self.write(argument)?;
        self.log_tangent_at(argument)
    }

    pub fn log_tangent_at(&mut self, argument: Expr) -> Found<Comparison> {
        let tangent = Expr::binary(Operator::Sub, argument.clone(), integer(1));
        self.law("log-tangent", compare(call(Function::Log, argument), Comparator::AtMost, tangent))
    }

    pub fn exp_tangent(&mut self, argument: &Ratio) -> Found<Comparison> {
        let argument = self.write(argument)?;
        let tangent = Expr::binary(Operator::Add, integer(1), argument.clone());
        self.law(
            "exp-tangent",
            compare(call(Function::Exp, argument), Comparator::AtLeast, tangent),
        )
    }
}

/// If the polynomial is c·(log x − b), with its logarithms joined into one: x and b.
fn one_logarithm(poly: &Poly) -> Found<Option<(Ratio, Ratio)>> {
    let mut groups = poly.collect(&|atom| matches!(atom.kind(), Kind::Log(_)));
    let rest = ratio(&groups.remove(&Vec::new()).unwrap_or_default())?;
    let Some(first) = groups.values().next() else { return Ok(None) };
    let (mut unit, mut parts) = (ratio(first)?, Vec::new());
    for (monomial, coefficient) in &groups {
        let ([(atom, 1)], Some(multiple)) =
            (&monomial[..], ratio(coefficient)?.over(&unit)?.as_number().cloned())
        else {
            return Ok(None);
        };
        unit = unit.over(&Ratio::number(multiple.denom().clone().into()))?;
        parts.push((atom.inner().ok_or(Stuck::NoWay)?, ratio(coefficient)?));
    }
    let mut argument = one();
    for (inner, coefficient) in parts {
        let power = coefficient.over(&unit)?.as_number().and_then(|it| it.to_integer().to_i8());
        argument = argument.times(&inner.power(power.ok_or(Stuck::NoWay)?.into())?)?;
    }
    Ok(Some((argument, rest.over(&unit)?.negated())))
}
