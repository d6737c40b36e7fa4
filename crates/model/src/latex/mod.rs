//! Models as typeset mathematics. The formulas need `amsmath` and `amssymb`, or MathJax.

mod expression;
mod formula;
mod notation;
mod statements;
mod text;

pub use expression::Setter;
pub use formula::{Formula, Rows};
pub use notation::{Notation, label};
pub use statements::Sheet;
pub use text::{code, text};

use crate::Model;

impl Model {
    /// The data, problem, closed form and claims as one `aligned` environment, for LaTeX's math mode
    /// with `amsmath` and `amssymb`, or for MathJax. A star marks a value at the closed form.
    ///
    /// The typesetting may change in any release.
    pub fn latex(&self) -> String {
        let model = &self.stated().statements;
        let notation = Notation::new(model);
        let (sheet, words) = (Sheet::new(model, &notation), Formula::words);
        let data = [sheet.data(), sheet.indices()].concat();
        let rows = Rows::default()
            .with(words("given"), (!data.is_empty()).then(|| Formula::list(data)))
            .with(words("assuming"), sheet.assumptions());
        let rows = sheet
            .problem(rows, Some(Setter::new(&notation).unstarred().name("objective")))
            .with(words("solution"), sheet.solutions().into_iter().chain(sheet.value()))
            .with(words("with"), sheet.abbreviations())
            .with(words("claims"), model.claims.iter().map(|it| sheet.claim(it)));
        format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", rows.lines().join(" \\\\\n"))
    }
}
