//! From a normal form back to an expression, which is what a step holds.

use aircomp_kernel::algebra::{Atom, Dims, Kind, Poly, Ratio, Rational, rational};
use aircomp_kernel::names::mention;
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Expr, Function, Name, Symbol};
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::{Draft, Found, Stuck};
use crate::algebra::ratio;
use crate::exprs::{
    call, integer, name, negated, number, over, product, raised, size, sum, times, total,
};

/// A sum with more nodes than this gets a name.
const LONGEST_UNNAMED: usize = 6;

impl Draft {
    /// The first index that the model declares with this size.
    pub fn index(&self, dim: Dims) -> Found<Name> {
        let mut indices = self.model.statements().indices.iter().map(|index| &index.name);
        let is_own = |index: &&Name| self.context().names().dim(&index.text).ok() == Some(dim);
        indices.find(is_own).cloned().ok_or(Stuck::NoWay)
    }

    /// A symbol of the model, with the subscripts that `write` uses.
    pub fn with_usual_indices(&self, symbol: &Symbol) -> Found<Symbol> {
        let usual = |index: &Name| self.index(self.context().names().dim(&index.text)?);
        let indices = symbol.indices.iter().map(usual).collect::<Found<_>>()?;
        Ok(Symbol { name: symbol.name.clone(), indices })
    }

    /// The first of `stem`, `stem2`, `stem3`, … that is not in use.
    pub fn fresh(&self, stem: &str, dims: Dims) -> Found<Symbol> {
        let mut names = (1..).map(|n| if n == 1 { stem.to_owned() } else { format!("{stem}{n}") });
        let text = names.find(|text| self.context().names().is_free(text)).ok_or(Stuck::NoWay)?;
        let own = (0..Dims::BITS).map(|bit| 1 << bit).filter(|dim| dims & dim != 0);
        Ok(Symbol {
            name: name(&text),
            indices: own.map(|dim| self.index(dim)).collect::<Found<_>>()?,
        })
    }

    /// Gives an expression a name.
    pub fn define(&mut self, stem: &str, dims: Dims, value: Expr) -> Found<Symbol> {
        let symbol = self.fresh(stem, dims)?;
        self.take(Step::Let(symbol.clone(), value))?;
        Ok(symbol)
    }

    /// An expression with this value. It may add steps that name switches and long sums.
    pub fn write(&mut self, value: &Ratio) -> Found<Expr> {
        let mut scale = value.scale().clone();
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let mut factors: Vec<(&Poly, i32)> = value.factors().collect();
        factors.sort_by_key(|(factor, _)| (factor.terms().len(), factor.as_atom().map(Atom::dims)));
        cancel_radicands(&mut factors);
        for (factor, power) in factors {
            let mut multiple = Rational::from(common_denominator(factor));
            if scale.is_negative()
                && power % 2 != 0
                && factor.terms().any(|(_, it)| it.is_negative())
            {
                multiple = -multiple;
            }
            scale /= multiple.pow(power);
            let written = self.write_poly(&factor.times(&Poly::constant(multiple))?)?;
            if power > 0 { &mut above } else { &mut below }
                .push(raised(written, integer(power.abs())));
        }
        let above = product([integer(scale.numer().clone())].into_iter().chain(above));
        Ok(over(above, product([integer(scale.denom().clone())].into_iter().chain(below))))
    }

    fn write_poly(&mut self, poly: &Poly) -> Found<Expr> {
        let mut terms: Vec<_> = poly.terms().rev().collect();
        terms.sort_by_key(|(_, coefficient)| coefficient.is_negative());
        let mut written = Vec::new();
        for (monomial, coefficient) in terms {
            let mut atoms: Vec<_> = monomial.iter().rev().collect();
            atoms.sort_by_key(|(atom, _)| atom.dims());
            let mut term = number(&coefficient.abs());
            for (atom, power) in atoms {
                term = times(term, raised(self.write_atom(atom)?, integer(*power)));
            }
            written.push(if coefficient.is_negative() { negated(term) } else { term });
        }
        Ok(total(written))
    }

    pub fn write_atom(&mut self, atom: &Atom) -> Found<Expr> {
        if let Some(symbol) = self.notes.named.get(atom) {
            return Ok(mention(symbol));
        }
        let inner = match (atom.kind(), atom.inner()) {
            (Kind::Symbol(text, _), _) => return self.write_symbol(text),
            (_, inner) => self.write(inner.ok_or(Stuck::NoWay)?)?,
        };
        let symbol = match atom.kind() {
            Kind::Radical(_, 2) => return Ok(call(Function::Sqrt, inner)),
            Kind::Radical(_, degree) => {
                return Ok(raised(inner, number(&rational(1, (*degree).into()))));
            }
            Kind::Log(_) => return Ok(call(Function::Log, inner)),
            Kind::Exp(_) => return Ok(call(Function::Exp, inner)),
            Kind::Sin(_) => return Ok(call(Function::Sin, inner)),
            Kind::Cos(_) => return Ok(call(Function::Cos, inner)),
            Kind::Sum(dim, _) => {
                let written = sum(&self.index(*dim)?, inner);
                if size(&written) <= LONGEST_UNNAMED || self.context().is_particular() {
                    return Ok(written);
                }
                self.define("S", atom.dims(), written)?
            }
            Kind::Switch(_) | Kind::Symbol(..) => {
                let symbol = self.fresh("on", atom.dims())?;
                self.take(Step::Switch(symbol.clone(), inner))?;
                symbol
            }
        };
        self.notes.named.insert(atom.clone(), symbol.clone());
        Ok(mention(&symbol))
    }

    fn write_symbol(&self, text: &str) -> Found<Expr> {
        let (model, names) = (self.model.statements(), self.context().names());
        let params = model.params.iter().map(|param| param.symbol.clone());
        let mut declared = params.chain(model.vars.iter().map(|var| names.any_symbol(&var.symbol)));
        Ok(mention(&match declared.find(|symbol| symbol.name.text == text) {
            Some(symbol) => self.with_usual_indices(&symbol)?,
            None => aircomp_kernel::names::scalar(text),
        }))
    }

    /// The sum of `summand`, written out so that the kernel can open it.
    pub fn write_sum(&mut self, dim: Dims, summand: &Ratio) -> Found<Expr> {
        Ok(sum(&self.index(dim)?, self.write(summand)?))
    }
}

fn common_denominator(poly: &Poly) -> BigInt {
    poly.terms().fold(BigInt::one(), |common, (_, it)| {
        (it * Rational::from(common.clone())).denom() * common
    })
}

/// The normal form keeps radicals above the line, and a reader prefers 1/√x to √x/x.
fn cancel_radicands(factors: &mut Vec<(&Poly, i32)>) {
    for at in 0..factors.len() {
        let Some(Kind::Radical(radicand, 2)) = factors[at].0.as_atom().map(Atom::kind) else {
            continue;
        };
        let is_below = |(factor, power): &(&Poly, i32)| {
            *power < 0 && ratio(factor).is_ok_and(|it| it == *radicand)
        };
        if let Some(below) = factors.iter().position(is_below) {
            factors[below].1 += 1;
            factors[at].1 -= 2;
        }
    }
    factors.retain(|(_, power)| *power != 0);
}
