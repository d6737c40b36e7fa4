//! The symbol for each name. No two names share one.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::Formula;
use super::text::{greek, letters, width};
use crate::syntax::{Expr, ExprKind, Size, Statements, Symbol};

/// A name wider than this many ems is cut short.
const WIDEST_NAME: f64 = 12.0;
const SCRIPT: f64 = 0.8;

#[derive(Clone, Debug, Default)]
struct Glyph {
    base: String,
    subscript: Option<String>,
    /// A superscript that is part of the name.
    raised: Option<&'static str>,
    width: f64,
    is_word: bool,
}

/// How the names of one model are written.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    glyphs: BTreeMap<String, Glyph>,
    taken: BTreeSet<(String, Option<String>)>,
    /// The variables and the `let`s that depend on them, which get a star at the closed form.
    varying: BTreeSet<String>,
    indices: BTreeSet<String>,
}

/// A typeset symbol, with what decides how it stands among others.
pub(super) struct Shape {
    pub formula: Formula,
    pub is_raised: bool,
    pub is_word: bool,
}

impl Notation {
    /// Gives every name of the model a symbol, and `objective` a starred letter.
    pub fn new(model: &Statements) -> Self {
        let indices: Vec<&str> = model.indices.iter().map(|it| &*it.name.text).collect();
        let sizes = model.indices.iter().filter_map(|it| match &it.size {
            Size::Named(name) => Some(name),
            Size::Fixed(_) => None,
        });
        let others = sizes
            .chain(model.vars.iter().map(|it| &it.symbol.name))
            .chain(model.params.iter().map(|it| &it.symbol.name))
            .chain(model.roots.iter().map(|it| &it.name))
            .chain(model.lets.iter().map(|it| &it.symbol.name));
        let names: Vec<&str> = indices.iter().copied().chain(others.map(|it| &*it.text)).collect();
        let mut notation = Self {
            varying: varying(model),
            indices: indices.into_iter().map(str::to_owned).collect(),
            ..Self::default()
        };
        if let Some(name) = variance(model, &names) {
            let glyph = Glyph { raised: Some("2"), width: 1.1, ..Glyph::of("sigma") };
            notation.assign(name, glyph);
        }
        names.iter().for_each(|name| notation.declare(name));
        notation.declare_as("objective", &["f", "J", "V", "Phi"]);
        notation.varying.insert("objective".to_owned());
        notation
    }

    /// Gives a further name the symbol that it suggests, unless it has one.
    pub fn declare(&mut self, name: &str) {
        self.declare_as(name, &[name]);
    }

    /// The same, with the symbol of the first of `wishes` that is free, or else the name as typed.
    pub fn declare_as(&mut self, name: &str, wishes: &[&str]) {
        if self.glyphs.contains_key(name) {
            return;
        }
        let typed = Glyph::word(r"\mathtt", name);
        let numbered = (2..).map(|number: usize| Glyph {
            subscript: Some(format!("({number})")),
            width: typed.width + 2.0,
            ..typed.clone()
        });
        let suggested = wishes.iter().map(|wish| self.suggested(wish));
        let free = suggested
            .chain([typed.clone()])
            .chain(numbered)
            .find(|it| !self.taken.contains(&it.key()));
        self.assign(name, free.unwrap_or(typed));
    }

    /// Writes `name` as this formula, which no name's own symbol can equal.
    pub fn declare_formula(&mut self, name: &str, formula: &Formula) {
        let glyph = Glyph {
            base: formula.tex(),
            width: formula.width(),
            is_word: true,
            ..Glyph::default()
        };
        self.glyphs.insert(name.to_owned(), glyph);
    }

    /// Writes `alias` as `name` without a star.
    pub fn declare_unstarred(&mut self, alias: &str, name: &str) {
        if alias != name {
            self.glyphs.insert(alias.to_owned(), self.glyph(name));
        }
    }

    fn assign(&mut self, name: &str, glyph: Glyph) {
        self.taken.insert(glyph.key());
        self.glyphs.insert(name.to_owned(), glyph);
    }

    /// A letter with a subscript for `x1`, `x_in` or `xmax`, unless that could pass for an index.
    fn suggested(&self, name: &str) -> Glyph {
        let digits = name.trim_end_matches(|it: char| it.is_ascii_digit()).len();
        let extreme = name.strip_suffix("max").or(name.strip_suffix("min")).map(str::len);
        let splits = [
            name.split_once('_'),
            Some(name.split_at(digits)),
            extreme.map(|at| name.split_at(at)),
        ];
        let reads_well = |(stem, suffix): &(&str, &str)| {
            !Glyph::of(stem).is_word
                && !suffix.is_empty()
                && !self.indices.contains(*suffix)
                && width(suffix) < WIDEST_NAME / 2.0
        };
        splits.into_iter().flatten().find(reads_well).map_or_else(
            || Glyph::of(name),
            |(stem, suffix)| {
                let (stem, lowered) = (Glyph::of(stem), Glyph::of(suffix));
                let lowered =
                    if lowered.is_word { Glyph::word(r"\mathrm", suffix) } else { lowered };
                Glyph {
                    subscript: Some(lowered.base),
                    width: stem.width + SCRIPT * lowered.width,
                    ..stem
                }
            },
        )
    }

    fn glyph(&self, name: &str) -> Glyph {
        self.glyphs.get(name).cloned().unwrap_or_else(|| Glyph::word(r"\mathtt", name))
    }

    pub(super) fn shape(&self, symbol: &Symbol, starred: bool) -> Shape {
        let Glyph { base: mut tex, subscript, raised, mut width, is_word } =
            self.glyph(&symbol.name.text);
        let mut lowered = Vec::from_iter(subscript);
        for index in &symbol.indices {
            let index =
                self.shape(&Symbol { name: index.clone(), indices: Vec::new() }, false).formula;
            width += SCRIPT * index.width() + if lowered.is_empty() { 0.0 } else { 0.25 };
            lowered.push(index.tex());
        }
        if !lowered.is_empty() {
            tex += &format!("_{{{}}}", lowered.join(","));
        }
        let star = (starred && self.varying.contains(&symbol.name.text)).then_some(r"\star");
        if let Some(raised) = raised.or(star) {
            tex += &format!("^{{{raised}}}");
        }
        width += if star.is_some() && lowered.is_empty() { 0.5 } else { 0.0 };
        Shape { formula: Formula::new(tex, width), is_raised: raised.or(star).is_some(), is_word }
    }
}

impl Glyph {
    fn of(name: &str) -> Self {
        let letter = |base: &str, width| Self { base: base.to_owned(), width, ..Self::default() };
        match greek(name) {
            Some(command) => letter(command, 0.7),
            None if name.len() == 1 && name.chars().all(|it| it.is_ascii_alphabetic()) => {
                letter(name, width(name))
            }
            None if !name.is_empty() && name.chars().all(|it| it.is_ascii_digit()) => {
                letter(name, width(name))
            }
            // Neither upright nor italic, so that it stands out from the words around it.
            None => Self::word(r"\mathsf", name),
        }
    }

    fn word(font: &str, name: &str) -> Self {
        let cut =
            name.char_indices().map(|(at, _)| at).find(|&at| width(&name[..at]) > WIDEST_NAME);
        let shown = cut.map_or_else(|| name.to_owned(), |at| format!("{}…", &name[..at]));
        Self {
            base: format!("{font}{{{}}}", letters(&shown)),
            width: width(&shown),
            is_word: true,
            ..Self::default()
        }
    }

    fn key(&self) -> (String, Option<String>) {
        (self.base.clone(), self.subscript.clone())
    }
}

/// A constraint's or a claim's name, for math mode.
pub fn label(name: &str) -> Formula {
    let glyph = Glyph::word(r"\mathrm", name);
    Formula::new(glyph.base, glyph.width).bracketed()
}

/// `sigma2`, if it can be read as σ²: a parameter that is never negative, and the only sigma.
fn variance<'a>(model: &'a Statements, names: &[&str]) -> Option<&'a str> {
    let sigmas = names.iter().filter(|name| name.starts_with("sigma") || name.starts_with('σ'));
    let param = model.params.iter().find(|it| ["sigma2", "σ2"].contains(&&*it.symbol.name.text))?;
    let is_literal = matches!(param.range.lower.as_ref()?.value.kind, ExprKind::Number(_));
    (is_literal && sigmas.count() == 1).then_some(&param.symbol.name.text)
}

fn varying(model: &Statements) -> BTreeSet<String> {
    let mut varying: BTreeSet<_> =
        model.vars.iter().map(|it| it.symbol.name.text.clone()).collect();
    loop {
        let before = varying.len();
        for definition in &model.lets {
            if Expr::symbols(&definition.value).iter().any(|it| varying.contains(&it.name.text)) {
                varying.insert(definition.symbol.name.text.clone());
            }
        }
        if varying.len() == before {
            return varying;
        }
    }
}
