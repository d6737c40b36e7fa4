//! A cursor over tokens, and the Pratt parser for expressions.

use super::lexer::{Token, tokens};
use super::{Complex, Expr, ExprKind, Function, Name, Operator, Span, Symbol};
use crate::error::{Flaw, suggestion};
use crate::limits;

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token<'a>, Span)>,
    next: usize,
    nesting: usize,
}

/// An expression and its depth, which a chain of operators raises without any recursion here.
type Deep = (Box<Expr>, usize);

const UNARY: u8 = 5;

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self, Flaw> {
        if text.len() > limits::FILE_BYTES {
            return Err(Flaw::whole(
                "the text is too long",
                format!("the limit is {} bytes", limits::FILE_BYTES),
            ));
        }
        Ok(Self { text, tokens: tokens(text)?, next: 0, nesting: 0 })
    }

    pub fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next].0
    }

    pub fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    pub fn is_done(&self) -> bool {
        self.next + 1 == self.tokens.len()
    }

    pub fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// Takes the next token if it is this sign or word.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = matches!(self.peek(), Token::Sign(next) | Token::Word(next) if *next == text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Flaw> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, expected: &str) -> Flaw {
        let span = self.span();
        if *self.peek() == Token::End {
            let message = format!("expected {expected}, found the end of the line");
            return Flaw::at(span, message, "to continue a statement, indent its next line");
        }
        let previous = self.next.checked_sub(1).map(|at| &self.tokens[at]);
        let hint = match (previous, self.peek()) {
            (Some((token, before)), _)
                if *token != Token::End && self.text[before.end..span.start].contains('\n') =>
            {
                "this line is indented, so it continues the one before"
            }
            (_, Token::Sign("=")) => "an equation is written with `==`",
            (
                Some((Token::Number(_) | Token::Sign(")" | "]"), _)),
                Token::Word(_) | Token::Sign("("),
            )
            | (Some((Token::Word(_), _)), Token::Word(_)) => {
                "is an operator missing before it? A product needs `*`"
            }
            _ => "not expected here",
        };
        Flaw::at(
            span,
            format!("expected {expected}, found `{}`", &self.text[span.start..span.end]),
            hint,
        )
    }

    pub fn name(&mut self, expected: &str) -> Result<Name, Flaw> {
        let Token::Word(word) = *self.peek() else { return Err(self.unexpected(expected)) };
        let name = Name { text: word.to_owned(), span: self.span() };
        self.advance();
        Ok(name)
    }

    pub fn symbol(&mut self) -> Result<Symbol, Flaw> {
        let name = self.name("a name")?;
        let mut indices = Vec::new();
        if self.eat("[") {
            loop {
                if indices.len() == limits::RANK {
                    return Err(Flaw::at(
                        self.span(),
                        "too many subscripts",
                        format!("the limit is {}", limits::RANK),
                    ));
                }
                indices.push(self.name("the name of an index")?);
                if !self.eat(",") {
                    break;
                }
            }
            self.expect("]")?;
        }
        Ok(Symbol { name, indices })
    }

    pub fn expression(&mut self) -> Result<Expr, Flaw> {
        Ok(*self.binding(0)?.0)
    }

    /// Reads operators that bind at least as tightly as `least`.
    fn binding(&mut self, least: u8) -> Result<Deep, Flaw> {
        // A level of the tree takes up to two levels here: the operand, and its parentheses.
        self.nesting += 1;
        if self.nesting > 2 * limits::DEPTH {
            return Err(too_deep(self.span()));
        }
        let start = self.span().start;
        let mut left = self.operand()?;
        loop {
            let (operator, power, right_power) = match self.peek() {
                Token::Sign("+") => (Operator::Add, 1, 2),
                Token::Sign("-") => (Operator::Sub, 1, 2),
                Token::Sign("*") => (Operator::Mul, 3, 4),
                Token::Sign("/") => (Operator::Div, 3, 4),
                Token::Sign("^") => (Operator::Pow, 7, 6),
                Token::Superscript(exponent) => {
                    let exponent = Box::new(Expr {
                        kind: ExprKind::Number(exponent.clone()),
                        span: self.span(),
                    });
                    self.advance();
                    left = self.binary(Operator::Pow, left, (exponent, 1), start)?;
                    continue;
                }
                _ => break,
            };
            if power < least {
                break;
            }
            self.advance();
            let right = self.binding(right_power)?;
            left = self.binary(operator, left, right, start)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Deep, Flaw> {
        let start = self.span().start;
        if self.eat("-") {
            let (inner, depth) = self.binding(UNARY)?;
            self.node(ExprKind::Neg(inner), depth, start)
        } else if self.eat("+") {
            self.binding(UNARY)
        } else if self.eat("(") {
            let inner = self.binding(0)?;
            self.expect(")")?;
            Ok(inner)
        } else if matches!(
            self.tokens[self.next..],
            [(Token::Word(_), _), (Token::Sign("("), _), ..]
        ) {
            self.call(start)
        } else {
            self.leaf(start)
        }
    }

    fn leaf(&mut self, start: usize) -> Result<Deep, Flaw> {
        let kind = match self.peek().clone() {
            Token::Number(number) => {
                let span = self.span();
                self.advance();
                if self.span().start == span.end && (self.eat("i") || self.eat("j")) {
                    let number = Box::new(Expr { kind: ExprKind::Number(number), span });
                    let kind = ExprKind::Call(Function::Complex(Complex::Imaginary), number);
                    return self.node(kind, 1, start);
                }
                ExprKind::Number(number)
            }
            Token::Word(_) => ExprKind::Symbol(self.symbol()?),
            _ => return Err(self.unexpected("an expression")),
        };
        self.node(kind, 0, start)
    }

    fn call(&mut self, start: usize) -> Result<Deep, Flaw> {
        let name = self.name("a function")?;
        self.expect("(")?;
        if name.text == "sum" {
            let index = self.name("an index, as in `sum(k, …)`")?;
            if !self.eat(",") {
                return Err(Flaw::at(
                    index.span,
                    "a sum names its index first",
                    "write `sum(k, …)`",
                ));
            }
            let (body, depth) = self.binding(0)?;
            self.expect(")")?;
            return self.node(ExprKind::Sum(index, body), depth, start);
        }
        if name.text == "min" || name.text == "max" {
            let left = self.binding(0)?;
            self.expect(",")?;
            let right = self.binding(0)?;
            self.expect(")")?;
            return self.binary(
                if name.text == "min" { Operator::Min } else { Operator::Max },
                left,
                right,
                start,
            );
        }
        let mut functions = Function::ALL.into_iter().chain(Function::COMPLEX);
        let function = functions.find(|function| function.name() == name.text);
        let function = function.ok_or_else(|| unknown_function(&name))?;
        let (argument, depth) = self.binding(0)?;
        self.expect(")")?;
        self.node(ExprKind::Call(function, argument), depth, start)
    }

    fn binary(
        &self,
        operator: Operator,
        left: Deep,
        right: Deep,
        start: usize,
    ) -> Result<Deep, Flaw> {
        self.node(ExprKind::Binary(operator, left.0, right.0), left.1.max(right.1), start)
    }

    fn node(&self, kind: ExprKind, below: usize, start: usize) -> Result<Deep, Flaw> {
        let last = self.tokens[self.next - 1].1;
        if below >= limits::DEPTH {
            return Err(too_deep(last));
        }
        Ok((Box::new(Expr { kind, span: Span { start, end: last.end } }), below + 1))
    }
}

fn too_deep(span: Span) -> Flaw {
    let hint =
        format!("the limit is {} levels, and each operator of a chain is one", limits::DEPTH);
    Flaw::at(span, "this expression is nested too deeply", hint)
}

fn unknown_function(name: &Name) -> Flaw {
    let hint = match name.text.as_str() {
        "real" | "imag" => format!("write `{}`", &name.text[..2]),
        "complex" => "write `a + 1i*b`".to_owned(),
        "ln" => "the natural logarithm is `log`".to_owned(),
        "log2" | "log10" => format!("write `log(x) / log({})`", &name.text[3..]),
        other => suggestion(
            other,
            Function::ALL
                .map(Function::name)
                .into_iter()
                .chain(Function::COMPLEX.map(Function::name))
                .chain(["sum", "min", "max"]),
        )
        .unwrap_or_else(|| "a product needs `*`, and a subscript goes in `[ ]`".to_owned()),
    };
    Flaw::at(name.span, format!("`{}` is not a function", name.text), hint)
}
