//! Sentences with formulas in them. A short formula stays in its line, and a long one is displayed.

use std::collections::BTreeMap;

use aircomp_model::Model;
use aircomp_model::latex::{Formula, Notation, Rows, Setter, Sheet};
use aircomp_model::syntax::{Comparator, Comparison, Expr, Statements};

use super::definitions::{Definition, LAGRANGIAN, OBJECTIVE};
use super::outline::Outline;
use crate::exprs::{compare, integer};

/// The widest formula, in ems, that stays in a line of text.
const WIDEST_INLINE: f64 = 18.0;
const WIDEST_SLASHED: f64 = 11.0;

pub struct Prose<'a> {
    pub model: &'a Statements,
    pub notation: Notation,
    /// The proof's names that the reader has not met yet, by key.
    unmet: BTreeMap<String, Definition>,
    tex: String,
}

impl<'a> Prose<'a> {
    pub fn new(model: &'a Model, outline: Option<&Outline>) -> Self {
        let (model, mut unmet) = (model.statements(), BTreeMap::new());
        let mut notation = Notation::new(model);
        if let Some(outline) = outline {
            outline
                .aliases
                .iter()
                .for_each(|(alias, name)| notation.declare_unstarred(alias, name));
            unmet.extend(
                outline.definitions.iter().map(|it| (it.symbol.name.text.clone(), it.clone())),
            );
        }
        let objective = Setter::new(&notation).unstarred().name("objective");
        let variables = Sheet::new(model, &notation).variables(false);
        for (key, function) in
            [(OBJECTIVE, objective), (LAGRANGIAN, Formula::new(r"\mathcal{L}", 0.8))]
        {
            let applied =
                if variables.is_some() { function.of(variables.clone()) } else { function };
            notation.declare_formula(key, &applied);
        }
        Self { model, notation, unmet, tex: String::new() }
    }

    pub fn finish(self) -> String {
        self.tex.trim().to_owned()
    }

    pub fn setter(&self) -> Setter<'_> {
        Setter::new(&self.notation)
    }

    pub fn sheet(&self) -> Sheet<'_> {
        Sheet::new(self.model, &self.notation)
    }

    /// A name, for use within words.
    pub fn name(&self, name: &str) -> String {
        format!("${}$", self.setter().name(name).tex())
    }

    /// Adds LaTeX to the paragraph. Each sentence gets a line of the source.
    pub fn say(&mut self, words: &str) -> &mut Self {
        if !self.tex.ends_with('\n') && !words.is_empty() {
            self.tex.push(if self.tex.ends_with('.') { '\n' } else { ' ' });
        }
        self.tex += words;
        self
    }

    /// Adds whole lines to the source.
    pub fn lines(&mut self, tex: &str) -> &mut Self {
        if !self.tex.ends_with('\n') {
            self.tex.push('\n');
        }
        self.tex += tex;
        self.tex.push('\n');
        self
    }

    /// Puts the box at the end of the last line, even if that is displayed.
    pub fn end_proof(&mut self) {
        if let Some(close) =
            ["\n\\]\n", "\n\\end{align*}\n"].iter().find(|it| self.tex.ends_with(**it))
        {
            self.tex.insert_str(self.tex.len() - close.len(), r" \qedhere");
        }
        self.lines(r"\end{proof}");
    }

    pub fn paragraph(&mut self) -> &mut Self {
        self.lines("")
    }

    /// Adds a formula and the punctuation after it.
    pub fn put(&mut self, set: impl Fn(Setter<'_>) -> Formula, mark: &str) -> &mut Self {
        self.either(set(self.setter().inline()), set(self.setter()), mark)
    }

    /// The same for a part of the model.
    pub fn quote(&mut self, set: impl Fn(Sheet<'_>) -> Formula, mark: &str) -> &mut Self {
        self.either(set(self.sheet().inline()), set(self.sheet()), mark)
    }

    fn either(&mut self, inline: Formula, display: Formula, mark: &str) -> &mut Self {
        let widest = if display.has_fraction() { WIDEST_SLASHED } else { WIDEST_INLINE };
        if inline.width() <= widest {
            return self.say(&format!("${}${mark}", inline.tex()));
        }
        self.display(vec![display], mark)
    }

    pub fn state(&mut self, fact: &Comparison, mark: &str) -> &mut Self {
        self.put(|it| it.comparison(fact), mark)
    }

    /// Compares an expression with zero.
    pub fn sign(&mut self, value: &Expr, comparator: Comparator, mark: &str) -> &mut Self {
        self.state(&compare(value.clone(), comparator, integer(0)), mark)
    }

    pub fn display(&mut self, formulas: Vec<Formula>, mark: &str) -> &mut Self {
        self.rows(&Rows::default().with(Formula::default(), formulas).punctuated(mark))
    }

    pub fn rows(&mut self, rows: &Rows) -> &mut Self {
        let lines = rows.lines();
        match lines.first().and_then(|first| first.strip_prefix("& ")) {
            Some(only) if lines.len() == 1 => self.lines(&format!("\\[\n  {only}\n\\]")),
            _ => self.lines(&format!(
                "\\begin{{align*}}\n  {}\n\\end{{align*}}",
                lines.join(" \\\\\n  ")
            )),
        }
    }

    /// Defines, in sentences of their own, the proof's names in these expressions that are new.
    pub fn introduce<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> &mut Self {
        for symbol in exprs.into_iter().flat_map(Expr::symbols) {
            let Some(Definition { symbol, value, is_switch, .. }) = self.meet(&symbol.name.text)
            else {
                continue;
            };
            if is_switch {
                let switch = self.setter().symbol(&symbol).tex();
                self.say(&format!("Let ${switch} = 1$ if")).sign(&value, Comparator::Greater, ",");
                self.say(&format!(
                    "and ${switch} = 0$ if it is negative; where it is zero, either value will do."
                ));
            } else {
                self.say("Write").put(|it| it.definition(&symbol, &value), ".");
            }
        }
        self
    }

    /// The definition of a new name that is not a switch, which the caller has to state.
    pub fn meet_formula(&mut self, key: &str) -> Option<Definition> {
        if self.unmet.get(key)?.is_switch { None } else { self.meet(key) }
    }

    /// Gives a new name its symbol, after introducing those that it uses.
    fn meet(&mut self, key: &str) -> Option<Definition> {
        let definition = self.unmet.remove(key)?;
        self.introduce([&definition.value]);
        let letters: &[&str] = match &*definition.stem {
            _ if definition.is_switch => &["theta", "chi"],
            stem @ ("lambda" | "mu") => &[stem, "nu", "eta", "xi", "rho"],
            stem => &[stem],
        };
        self.declare(key, letters);
        Some(definition)
    }

    /// Gives a key the first of the letters that is free, or else the first with a number.
    pub fn declare(&mut self, key: &str, letters: &[&str]) {
        let numbered: Vec<String> =
            (2..100).map(|number| format!("{}{number}", letters[0])).collect();
        let wishes: Vec<&str> =
            letters.iter().copied().chain(numbered.iter().map(String::as_str)).collect();
        self.notation.declare_as(key, &wishes);
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}
