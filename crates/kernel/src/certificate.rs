//! A certificate's text, and its replay.

use std::fmt;

use aircomp_model::Model;

use crate::proof::Proof;
use crate::step::Step;
use crate::work;

const HEADER: &str = "aircomp certificate";
const VERSION: u32 = 1;
const MOST_BYTES: usize = 4 << 20;

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// The text does not begin as a certificate does.
    #[error("this is not a certificate: its first line should be `{HEADER} {VERSION}`")]
    NotACertificate,
    /// It is in a format that this release does not know.
    #[error(
        "the certificate has format version {0}, and this release reads only version {VERSION}"
    )]
    UnknownVersion(String),
    /// It is not a proof of its model.
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Rejected {
        /// The line at fault, counted from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
    },
}

/// A model with the steps of a proof. It shows nothing until it is [checked](Self::check).
#[derive(Clone, Debug)]
pub struct Certificate {
    model: Model,
    /// Each step with its line.
    steps: Vec<(usize, Step)>,
}

/// A model whose obligations have all been checked.
#[derive(Clone, Debug)]
pub struct Theorem {
    model: Model,
    obligations: Vec<String>,
}

/// Reads and checks a certificate.
pub fn replay(text: &str) -> Result<Theorem, ReplayError> {
    Certificate::parse(text)?.check()
}

fn rejected(line: usize, reason: impl fmt::Display) -> ReplayError {
    ReplayError::Rejected { line, reason: abridged(&reason.to_string()) }
}

/// Cuts the middle out of a message that quotes a long expression.
fn abridged(text: &str) -> String {
    const KEPT: usize = 200;
    if text.len() <= 3 * KEPT {
        return text.to_owned();
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.ceil_char_boundary(text.len() - KEPT));
    format!("{} … {}", &text[..head], &text[tail..])
}

impl Certificate {
    #[doc(hidden)]
    pub fn new(model: &Model, steps: Vec<Step>) -> Self {
        Self { model: model.clone(), steps: (1..).zip(steps).collect() }
    }

    /// Reads a certificate's text.
    pub fn parse(text: &str) -> Result<Self, ReplayError> {
        let mut lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
        let version = lines
            .next()
            .and_then(|(_, first)| first.strip_prefix(HEADER))
            .ok_or(ReplayError::NotACertificate)?
            .trim();
        if version != VERSION.to_string() {
            return Err(ReplayError::UnknownVersion(abridged(version)));
        }
        if let Some(read) = text.as_bytes().get(..=MOST_BYTES) {
            let line = read.split(|&byte| byte == b'\n').count();
            return Err(rejected(line, format!("a certificate has at most {MOST_BYTES} bytes")));
        }
        let (mut source, mut steps) = (String::from("\n"), Vec::new());
        for (line, text) in lines {
            // A lone carriage return would end a model's comment, and hide what follows it.
            if let Some(hidden) = text.chars().find(|&it| it.is_control() && it != '\t') {
                return Err(rejected(
                    line,
                    format!("the control character {hidden:?} is not allowed"),
                ));
            }
            let code = text.split_once('#').map_or(text, |(code, _)| code);
            match (text.strip_prefix('|'), code.trim()) {
                (Some(_), _) if !steps.is_empty() => {
                    return Err(rejected(line, "the model must come before the steps"));
                }
                (Some(statement), _) => {
                    source.push_str(statement.strip_prefix(' ').unwrap_or(statement))
                }
                (_, "") => {}
                (_, step) => {
                    steps.push((line, Step::parse(step).map_err(|fault| rejected(line, fault))?))
                }
            }
            // The model keeps the certificate's line numbers.
            source.extend(steps.is_empty().then_some('\n'));
        }
        let unreadable = |error: aircomp_model::ModelError| {
            let line = error.place().map_or(2, |(line, _)| line);
            rejected(line, format!("the model cannot be read: {}", error.message()))
        };
        Ok(Self {
            model: Model::parse("the certificate's model", &source).map_err(unreadable)?,
            steps,
        })
    }

    /// The model that it is about.
    pub fn model(&self) -> &Model {
        &self.model
    }

    #[doc(hidden)]
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().map(|(_, step)| step)
    }

    /// Checks every step, and that no obligation is left out.
    pub fn check(&self) -> Result<Theorem, ReplayError> {
        let at = |line: usize| move |fault| rejected(line, fault);
        let _allowance = work::Allowance::take(work::FOR_A_CERTIFICATE);
        let mut proof = Proof::new(&self.model).map_err(at(2))?;
        for (line, step) in &self.steps {
            proof = proof.after(step).map_err(at(*line))?;
            proof.require_consistent().map_err(at(*line))?;
        }
        proof.finish().map_err(at(self.steps.last().map_or(2, |(line, _)| *line)))?;
        let obligations =
            Proof::obligations(&self.model).iter().map(|it| it.name().to_owned()).collect();
        Ok(Theorem { model: self.model.clone(), obligations })
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER} {VERSION}\n")?;
        self.model
            .to_string()
            .lines()
            .try_for_each(|line| writeln!(f, "{}", format!("| {line}").trim_end()))?;
        let (mut open, mut fresh) = (Vec::new(), true);
        for step in self.steps() {
            let closed = matches!(step, Step::Qed | Step::Otherwise(_)).then(|| open.pop());
            let opens = matches!(
                step,
                Step::Cases(_)
                    | Step::Otherwise(_)
                    | Step::Root(_)
                    | Step::Near { .. }
                    | Step::OnRoot
                    | Step::Show(_)
            );
            let gap = if fresh || (opens && open.is_empty() && !matches!(step, Step::Otherwise(_)))
            {
                "\n"
            } else {
                ""
            };
            writeln!(f, "{gap}{}{step}", "  ".repeat(open.len()))?;
            // The `qed` of `on root` closes the root too.
            if closed == Some(Some(&Step::OnRoot)) {
                open.clear();
            }
            open.extend(opens.then_some(step));
            fresh = *step == Step::Qed && open.is_empty();
        }
        Ok(())
    }
}

impl Theorem {
    /// The model that is proved.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The names of the obligations, with each claim under its own.
    pub fn obligations(&self) -> &[String] {
        &self.obligations
    }

    /// Whether `model` makes the same statements, comments and spacing apart.
    pub fn is_about(&self, model: &Model) -> bool {
        self.model.statements() == model.statements()
    }
}
