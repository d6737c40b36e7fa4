//! The parser for statements.

use aircomp_optim::Sense;

use super::expression::Parser;
use super::lexer::Token;
use super::{
    Assertion, Claim, Comparator, Comparison, Constraint, Definition, Expr, Index, Limit, Name,
    Objective, Param, Range, Root, Size, Statements, Symbol, Var,
};
use crate::error::{Flaw, suggestion};
use crate::limits;

const KEYWORDS: [&str; 11] = [
    "index",
    "param",
    "assume",
    "var",
    "minimize",
    "maximize",
    "constraint",
    "let",
    "root",
    "solution",
    "claim",
];

pub(crate) fn parse_statements(text: &str) -> Result<Statements, Flaw> {
    let mut parser = Parser::new(text)?;
    let mut statements = Statements::default();
    while !parser.is_done() {
        parser.statement(&mut statements)?;
        if *parser.peek() != Token::End {
            return Err(parser.unexpected("the end of the statement"));
        }
        parser.advance();
    }
    Ok(statements)
}

pub(crate) fn parse_expression(text: &str) -> Result<Expr, Flaw> {
    let mut parser = Parser::new(text)?;
    let expr = parser.expression()?;
    if parser.is_done() { Ok(expr) } else { Err(parser.unexpected("the end of the expression")) }
}

impl Parser<'_> {
    fn statement(&mut self, all: &mut Statements) -> Result<(), Flaw> {
        if !matches!(self.peek(), Token::Word(_)) {
            return Err(Flaw::at(
                self.span(),
                "expected a statement",
                "to continue the line before, indent this one",
            ));
        }
        let keyword = self.name("a statement")?;
        match keyword.text.as_str() {
            "index" => all.indices.push(self.index()?),
            "param" => {
                let (symbol, range) = (self.symbol()?, self.range(true)?);
                let is_complex = self.complex(&range)?;
                if *self.peek() == Token::Sign("=") {
                    return Err(Flaw::at(
                        self.span(),
                        "a parameter has no `=`",
                        "give its value after `default`",
                    ));
                }
                all.params.push(Param {
                    symbol,
                    range,
                    is_complex,
                    default: self.after("default")?,
                });
            }
            "assume" => all.assumptions.extend(self.conditions()?),
            "var" => all.vars.push(self.var()?),
            "minimize" | "maximize" => {
                if all.objective.is_some() {
                    return Err(Flaw::at(
                        keyword.span,
                        "the model has two objectives",
                        "keep only one",
                    ));
                }
                let sense =
                    if keyword.text == "minimize" { Sense::Minimize } else { Sense::Maximize };
                all.objective = Some(Objective { sense, value: self.expression()? });
            }
            "constraint" => all.constraints.push(self.constraint()?),
            "let" => all.lets.push(self.definition()?),
            "root" => all.roots.push(self.root()?),
            "solution" => all.solutions.push(self.definition()?),
            "claim" => all.claims.push(self.claim()?),
            _ => return Err(unknown_statement(&keyword)),
        }
        Ok(())
    }

    fn index(&mut self) -> Result<Index, Flaw> {
        let name = self.name("the name of the index")?;
        self.expect("=")?;
        if !matches!(self.peek(), Token::Number(first) if first.text == "1") {
            return Err(Flaw::at(
                self.span(),
                "an index starts at 1",
                format!("write `index {name} = 1..K`"),
            ));
        }
        self.advance();
        self.expect("..")?;
        if matches!(self.peek(), Token::Number(_)) {
            return Ok(Index { name, size: Size::Fixed(self.count()?), default: None });
        }
        let size = Size::Named(self.name("a size, such as `K` or `3`")?);
        let default = if self.eat("default") { Some(self.count()?) } else { None };
        Ok(Index { name, size, default })
    }

    fn count(&mut self) -> Result<usize, Flaw> {
        let Token::Number(last) = self.peek() else {
            return Err(self.unexpected("a whole number"));
        };
        if last.value.fract() != 0.0 || !(1.0..=limits::ENTRIES as f64).contains(&last.value) {
            let hint = format!("a size is a whole number from 1 to {}", limits::ENTRIES);
            return Err(Flaw::at(self.span(), format!("`{}` cannot be a size", last.text), hint));
        }
        let count = last.value as usize;
        self.advance();
        Ok(count)
    }

    fn var(&mut self) -> Result<Var, Flaw> {
        let (symbol, is_binary) = (self.symbol()?, self.eat("binary"));
        if is_binary && matches!(self.peek(), Token::Compare(_) | Token::Word("start")) {
            return Err(self.misplaced_binary());
        }
        let range = self.range(false)?;
        let is_complex = !is_binary && self.complex(&range)?;
        Ok(Var { symbol, range, is_complex, start: self.after("start")?, is_binary })
    }

    fn misplaced_binary(&self) -> Flaw {
        Flaw::at(
            self.span(),
            "`binary` is for a variable, which then has no bounds and no start",
            "write `var on[k] binary`, and any limit on it as a constraint",
        )
    }

    fn after(&mut self, word: &str) -> Result<Option<Expr>, Flaw> {
        if self.eat(word) { self.expression().map(Some) } else { Ok(None) }
    }

    /// Takes the word `complex`, which may follow an empty `range`.
    fn complex(&mut self, range: &Range) -> Result<bool, Flaw> {
        let span = self.span();
        let is_complex = self.eat("complex");
        if is_complex && (*range != Range::default() || matches!(self.peek(), Token::Compare(_))) {
            let hint = "limit its `abs2`, `re` or `im` in a `constraint` or an `assume`";
            return Err(Flaw::at(span, "a complex value has no range", hint));
        }
        Ok(is_complex)
    }

    fn range(&mut self, may_be_strict: bool) -> Result<Range, Flaw> {
        let mut range = Range::default();
        while let Token::Compare(comparator) = *self.peek() {
            let span = self.span();
            let strict = matches!(comparator, Comparator::Less | Comparator::Greater);
            let side = match comparator {
                Comparator::Greater | Comparator::AtLeast => &mut range.lower,
                Comparator::Less | Comparator::AtMost => &mut range.upper,
                Comparator::Equal => {
                    return Err(Flaw::at(span, "a range cannot hold `==`", "write `>=` or `<=`"));
                }
            };
            if side.is_some() {
                return Err(Flaw::at(
                    span,
                    "this side of the range is given twice",
                    "keep only one limit on it",
                ));
            }
            if strict && !may_be_strict {
                return Err(Flaw::at(
                    span,
                    "a variable's bound cannot be strict",
                    format!("write `{comparator}=`"),
                ));
            }
            self.advance();
            *side = Some(Limit { value: self.expression()?, strict });
            if !self.eat(",") {
                break;
            }
        }
        if *self.peek() == Token::Word("binary") {
            return Err(self.misplaced_binary());
        }
        if let Token::Word(kind @ "integer") = self.peek() {
            let message = format!("`{kind}` values are not supported");
            return Err(Flaw::at(
                self.span(),
                message,
                "values are real or `complex`, and a variable may be `binary`",
            ));
        }
        Ok(range)
    }

    fn compared_with(&mut self, left: Expr) -> Result<Comparison, Flaw> {
        let Token::Compare(comparator) = *self.peek() else {
            return Err(self.unexpected("a comparison"));
        };
        self.advance();
        Ok(Comparison { left, comparator, right: self.expression()? })
    }

    fn only_comparison(&mut self, left: Expr) -> Result<Comparison, Flaw> {
        let comparison = self.compared_with(left)?;
        if matches!(self.peek(), Token::Compare(_) | Token::Word("and")) {
            return Err(Flaw::at(
                self.span(),
                "this statement takes one comparison",
                "write a statement for each",
            ));
        }
        Ok(comparison)
    }

    fn conditions(&mut self) -> Result<Vec<Comparison>, Flaw> {
        let mut all = Vec::new();
        let mut left = self.expression()?;
        loop {
            let comparison = self.compared_with(left)?;
            left = comparison.right.clone();
            all.push(comparison);
            if self.eat("and") {
                left = self.expression()?;
            } else if !matches!(self.peek(), Token::Compare(_)) {
                return Ok(all);
            }
        }
    }

    fn label(&mut self, keyword: &str) -> Result<Symbol, Flaw> {
        let span = self.span();
        let symbol =
            if matches!(self.peek(), Token::Word(_)) { Some(self.symbol()?) } else { None };
        symbol.filter(|_| self.eat(":")).ok_or_else(|| {
            Flaw::at(
                span,
                format!("a {keyword} starts with a name and a colon"),
                format!("write `{keyword} NAME: …`"),
            )
        })
    }

    fn constraint(&mut self) -> Result<Constraint, Flaw> {
        let (symbol, left) = (self.label("constraint")?, self.expression()?);
        if let Token::Compare(strict @ (Comparator::Less | Comparator::Greater)) = self.peek() {
            return Err(Flaw::at(
                self.span(),
                "a constraint cannot be strict",
                format!("write `{strict}=`"),
            ));
        }
        Ok(Constraint { symbol, comparison: self.only_comparison(left)? })
    }

    fn definition(&mut self) -> Result<Definition, Flaw> {
        let symbol = self.symbol()?;
        self.expect("=")?;
        Ok(Definition { symbol, value: self.expression()? })
    }

    fn root(&mut self) -> Result<Root, Flaw> {
        let Symbol { name, indices } = self.symbol()?;
        if let Some(index) = indices.first() {
            return Err(Flaw::at(index.span, "a root is a scalar", "remove the subscript"));
        }
        let range = self.range(true)?;
        self.expect(":")?;
        let left = self.expression()?;
        if *self.peek() != Token::Compare(Comparator::Equal) {
            return Err(self.unexpected("`==`"));
        }
        self.advance();
        Ok(Root { name, range, left, right: self.expression()? })
    }

    fn claim(&mut self) -> Result<Claim, Flaw> {
        let (symbol, value) = (self.label("claim")?, self.expression()?);
        let increasing = self.eat("increasing");
        let assertion = if increasing || self.eat("decreasing") {
            self.expect("in")?;
            Assertion::Monotone { value, increasing, parameter: self.symbol()? }
        } else {
            Assertion::Comparison(self.only_comparison(value)?)
        };
        let conditions = if self.eat("where") { self.conditions()? } else { Vec::new() };
        Ok(Claim { symbol, assertion, conditions })
    }
}

fn unknown_statement(word: &Name) -> Flaw {
    let hint = suggestion(&word.text, KEYWORDS)
        .unwrap_or_else(|| format!("a statement starts with one of: {}", KEYWORDS.join(", ")));
    Flaw::at(word.span, format!("`{word}` does not start a statement"), hint)
}
