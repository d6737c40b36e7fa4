//! A proof as a LaTeX document.
//!
//! `outline` replays the certificate into sections, and `argument` and `lemmas` put those into words.
//! Each formula that they state is a step or a goal that the kernel has accepted.

mod argument;
mod definitions;
mod lemmas;
mod outline;
mod prose;
mod statement;

use aircomp_model::latex::text;

use crate::Proof;
use outline::Outline;
use prose::Prose;

const PREAMBLE: &str = r"\documentclass[11pt]{article}
\usepackage[margin=1in]{geometry}
\usepackage{amsmath,amssymb,amsthm}
\newtheorem{theorem}{Theorem}
\allowdisplaybreaks
\sloppy
";

impl Proof {
    /// A whole document for pdflatex: the problem, the theorem, and a proof for people to read.
    ///
    /// The proof follows the certificate, less its routine algebra. If the model is not proved, the
    /// document has no theorem, and gives each obligation's verdict with its counterexample or reason.
    /// The wording and layout may change in any release.
    pub fn latex(&self) -> String {
        let outline = self.certificate.as_ref().and_then(Outline::of);
        let mut prose = Prose::new(&self.model, outline.as_ref());
        prose.problem(&self.model);
        match &outline {
            Some(outline) => {
                prose.theorem();
                prose.remarks(self);
                prose.argument(outline);
            }
            None => prose.verdicts(self),
        }
        let file =
            self.model.name().strip_suffix(".air").and_then(|path| path.rsplit(['/', '\\']).next());
        let (title, body) = (text(file.unwrap_or(self.model.name())), prose.finish());
        format!(
            "{PREAMBLE}\n\\begin{{document}}\n\n\\section*{{\\raggedright {title}}}\n\n{body}\n\n\\end{{document}}\n"
        )
    }
}
