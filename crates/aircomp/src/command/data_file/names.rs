//! The names that a file may give values to.

use aircomp::Model;

use super::Named;
use crate::command::results::matlab_name;

pub const OBJECTIVE: &str = "objective";

pub struct Name {
    pub text: String,
    /// The number of its indices.
    pub rank: usize,
    /// The names of its parts, if it is complex. They may be given in its place.
    parts: Option<[String; 2]>,
    /// Whether a file that lacks it leaves a gap or a default.
    is_expected: bool,
}

pub struct Names {
    all: Vec<Name>,
    /// One that is given another way.
    forgone: Option<&'static str>,
    are_variables: bool,
}

impl Names {
    pub fn of_parameters(models: &[Model]) -> Self {
        let mut names = Self { all: Vec::new(), forgone: None, are_variables: false };
        for model in models {
            for parameter in model.declared_parameters() {
                let name = parameter.name();
                names.add(name, parameter.sizes().len(), model.parts_of(name), true);
            }
            model.sizes().iter().for_each(|size| names.add(size, 0, None, false));
        }
        names
    }

    pub fn of_variables(models: &[Model]) -> Self {
        let mut names = Self { all: Vec::new(), forgone: None, are_variables: true };
        for model in models {
            // A complex variable is stated as its two parts.
            for var in &model.statements().vars {
                let part = &*var.symbol.name.text;
                let whole = part.strip_suffix("_re").or(part.strip_suffix("_im"));
                let name = whole.filter(|whole| model.parts_of(whole).is_some()).unwrap_or(part);
                names.add(name, var.symbol.indices.len(), model.parts_of(name), true);
            }
        }
        names.add(OBJECTIVE, 0, None, false);
        names
    }

    fn add(&mut self, text: &str, rank: usize, parts: Option<[String; 2]>, is_expected: bool) {
        if !self.has(text) {
            let halves = parts.clone().into_iter().flatten();
            self.all.push(Name { text: text.to_owned(), rank, parts, is_expected });
            self.all.extend(halves.map(|text| Name {
                text,
                rank,
                parts: None,
                is_expected: false,
            }));
        }
    }

    pub fn forgo(&mut self, name: &'static str) {
        self.forgone = Some(name);
    }

    pub fn is_forgone(&self, name: &str) -> bool {
        self.forgone == Some(name)
    }

    pub fn are_variables(&self) -> bool {
        self.are_variables
    }

    pub fn get(&self, name: &str) -> Option<&Name> {
        self.all.iter().find(|known| known.text == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The name that is `found`, perhaps as `--out` spells it for MATLAB.
    pub fn spelled_as(&self, found: &str) -> Option<&str> {
        let respelled = || self.all.iter().find(|known| matlab_name(&known.text) == found);
        self.get(found).or_else(respelled).map(|known| &*known.text)
    }

    pub fn complex(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter(|name| name.parts.is_some()).map(|name| &*name.text)
    }

    /// The expected names that `values` lacks.
    pub fn missing(&self, values: &[(String, super::Given)]) -> impl Iterator<Item = &str> {
        let is_given = |name: &String| values.iter().any(|(given, _)| given == name);
        let is_missing =
            move |name: &&Name| !is_given(&name.text) && !name.parts.iter().flatten().any(is_given);
        let expected = self.all.iter().filter(|it| it.is_expected && !self.is_forgone(&it.text));
        expected.filter(is_missing).map(|name| &*name.text)
    }

    pub fn are_in(&self, values: &Named) -> bool {
        self.missing(values).next().is_none()
    }

    /// Says that a file with the names `found` holds none of these.
    pub fn none_among(&self, found: &[String]) -> String {
        let kind = if self.are_variables { "variables" } else { "parameters" };
        let expected = self.all.iter().filter(|it| it.is_expected).map(|it| it.text.clone());
        let found = if found.is_empty() { "nothing".to_owned() } else { listing(found) };
        let expected = listing(&expected.collect::<Vec<_>>());
        format!("holds none of the {kind} {expected}; it holds {found}")
    }
}

/// Whether `found` may have been meant as `name`: `H`, `sigma`, `P_dB`, `epsilon`.
pub fn is_near(found: &str, name: &str) -> bool {
    let (found, name) = (found.to_lowercase(), name.to_lowercase());
    let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
    let (stem, found_stem) = (letters(&name), letters(&found));
    let suffix = found.strip_prefix(&name);
    found_stem == stem
        || suffix.is_some_and(|it| it.starts_with('_') || ["db", "dbm", "max"].contains(&it))
        || (stem.len() >= 3 && found_stem.starts_with(&stem))
        || (stem.len() >= 4 && strsim::damerau_levenshtein(&found, &name) <= 1)
}

/// The first few names, quoted.
pub fn listing(names: &[String]) -> String {
    const MOST: usize = 12;
    let quoted = |name: &String| format!("`{:.40}`", name.replace(char::is_control, " "));
    let shown = names.iter().take(MOST).map(quoted).collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(MOST) {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
