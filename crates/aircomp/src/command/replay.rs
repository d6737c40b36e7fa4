//! `aircomp replay`

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use aircomp::policies::{Builtin, builtin, catalogue};
use aircomp::prover::{domain_notes, trend_notes};
use aircomp::{Certificate, Model, ReplayError, Theorem, find_model};
use aircomp_kernel::proof::Proof;
use aircomp_kernel::step::Obligation;
use serde_json::{Value, json};

use super::exit::{Exit, Failure};
use super::output::Output;
use super::proof_report::{assuming, assumptions};
use super::report::{self, Section};

/// Far beyond what the kernel accepts, so it only stops the reading of an endless file.
const MOST_BYTES: usize = 16 << 20;

/// For the notes on a theorem, which have no part in the verdict.
const TIME_FOR_NOTES: Duration = Duration::from_secs(1);
const TIME_FOR_WITNESSES: Duration = Duration::from_secs(5);

const HELP: &str =
    "A certificate proves the model that is written in it, whatever its file is called.

Exit codes: 0 proved; 1 rejected; 2 a file that is missing, unreadable or in an unknown format.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// Files from `aircomp prove --certificate`, or folders of .cert files
    #[arg(value_name = "CERTIFICATE", required = true)]
    certificates: Vec<PathBuf>,
    /// Reject a certificate that is about any other model than this one
    #[arg(long, value_name = "MODEL")]
    model: Option<PathBuf>,
    /// Print one JSON object for each certificate
    #[arg(long)]
    json: bool,
}

/// A theorem, with the name of a model that makes the same statements.
struct Accepted {
    theorem: Theorem,
    name: Option<String>,
    notes: Vec<String>,
}

struct Rejection {
    line: Option<usize>,
    reason: String,
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let wanted = self.model.map(find_model).transpose()?;
        let paths = self.certificates.iter().map(|it| files(it)).collect::<Result<Vec<_>, _>>()?;
        let paths = paths.concat();
        // A last file that cannot be read is refused before any verdict on the first.
        let certificates = paths.iter().map(|it| read(it)).collect::<Result<Vec<_>, _>>()?;
        let mut sections = Vec::new();
        for (path, certificate) in paths.iter().zip(certificates) {
            let start = Instant::now();
            let judged = certificate.and_then(|it| judge(&it, wanted.as_ref()));
            let section = section(path, &judged);
            out.record(section.exit);
            if self.json {
                out.line(object(path, &section.word, &judged, start.elapsed().as_secs_f64()))?;
                out.flush()?;
            } else {
                sections.push(section);
            }
        }
        report::print(&sections, "certificates", out)
    }
}

/// The `.cert` files of a folder in the order of their names, or else the path itself.
fn files(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let listed: io::Result<Vec<_>> =
        fs::read_dir(path).and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut files = listed.map_err(|cause| unreadable(path, cause))?;
    files.retain(|file| {
        file.extension().is_some_and(|end| end.eq_ignore_ascii_case("cert")) && !file.is_dir()
    });
    files.sort();
    if files.is_empty() {
        return Err(Failure::Input(format!("the folder {} holds no .cert file", path.display())));
    }
    Ok(files)
}

fn unreadable(path: &Path, cause: impl Display) -> Failure {
    let name = path.display().to_string();
    let is_model = builtin(&name).is_some() || name.ends_with(".air");
    let hint = if is_model { "; `aircomp prove MODEL --certificate FILE` makes one" } else { "" };
    Failure::Input(format!("cannot read the certificate {name}: {cause}{hint}"))
}

/// A file of another kind or version is bad input, while a garbled step is a rejection.
fn read(path: &Path) -> Result<Result<Certificate, Rejection>, Failure> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| unreadable(path, cause))?;
    if bytes.len() > MOST_BYTES {
        return Err(unreadable(path, "it is far too long"));
    }
    let text = String::from_utf8(bytes).map_err(|_| unreadable(path, "it is not UTF-8 text"))?;
    match Certificate::parse(&text) {
        Ok(certificate) => Ok(Ok(certificate)),
        Err(error @ ReplayError::Rejected { .. }) => Ok(Err(error.into())),
        Err(error) => Err(unreadable(path, error)),
    }
}

impl From<ReplayError> for Rejection {
    fn from(error: ReplayError) -> Self {
        match error {
            ReplayError::Rejected { line, reason, .. } => Self { line: Some(line), reason },
            other => Self { line: None, reason: other.to_string() },
        }
    }
}

fn judge(certificate: &Certificate, wanted: Option<&Model>) -> Result<Accepted, Rejection> {
    let theorem = certificate.check()?;
    if let Some(wanted) = wanted.filter(|it| !theorem.is_about(it)) {
        return Err(Rejection { line: None, reason: difference(theorem.model(), wanted) });
    }
    let mut known = wanted.cloned().into_iter().chain(catalogue().iter().map(Builtin::model));
    let name = known.find(|it| theorem.is_about(it)).map(|it| it.name().to_owned());
    let mut notes = domain_notes(theorem.model(), Instant::now() + TIME_FOR_NOTES);
    notes.extend(trend_notes(theorem.model(), Instant::now() + TIME_FOR_WITNESSES));
    Ok(Accepted { theorem, name, notes })
}

/// The first statement of each model that the other lacks.
fn difference(proved: &Model, wanted: &Model) -> String {
    let only_in = |name: &str, own: &Model, other: &Model| {
        let (own, other) = (own.to_string(), other.to_string());
        let line =
            own.lines().find(|line| !line.is_empty() && !other.lines().any(|it| it == *line));
        line.map(|line| format!("\n  only in {name}: {line}"))
    };
    let sides =
        [only_in("the certificate", proved, wanted), only_in(wanted.name(), wanted, proved)];
    let lines = match sides {
        [None, None] => "\n  their statements are in a different order".to_owned(),
        sides => sides.into_iter().flatten().collect(),
    };
    format!("it proves another model than {}{lines}", wanted.name())
}

fn section(path: &Path, judged: &Result<Accepted, Rejection>) -> Section {
    let file = path.display();
    let (exit, word, subject, body) = match judged {
        Ok(Accepted { theorem, name, notes }) => {
            let checked = Proof::obligations(theorem.model());
            let checked: Vec<_> = checked.iter().map(Obligation::label).collect();
            let mut body = format!("checked: {}\n", checked.join(", "));
            body.extend(notes.iter().map(|note| format!("{note}\n")));
            let assuming =
                assuming(theorem.model()).map(|it| format!(", {it}")).unwrap_or_default();
            let (about, text) = match name {
                Some(name) => (name.as_str(), String::new()),
                None => ("the model written in it", format!("\n{}", theorem.model())),
            };
            (Exit::Yes, "proved", format!("{about}, by {file}{assuming}"), body + &text)
        }
        Err(Rejection { line, reason }) => {
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            (Exit::No, "rejected", file.to_string(), format!("{place}{reason}\n"))
        }
    };
    Section { exit, word: word.to_owned(), subject, body }
}

fn object(path: &Path, verdict: &str, judged: &Result<Accepted, Rejection>, seconds: f64) -> Value {
    let (accepted, rejection) = (judged.as_ref().ok(), judged.as_ref().err());
    let model = accepted.map(|it| it.theorem.model());
    json!({
        "verdict": verdict,
        "certificate": path.display().to_string(),
        "model": accepted.map(|it| &it.name),
        "text": model.map(Model::to_string),
        "obligations": accepted.map(|it| it.theorem.obligations()),
        "claims": model.map(|it| it.claims().iter().map(|it| it.name()).collect::<Vec<_>>()),
        "assumptions": model.map(assumptions),
        "notes": accepted.map(|it| &it.notes),
        "line": rejection.map(|it| it.line),
        "reason": rejection.map(|it| &it.reason),
        "seconds": seconds,
    })
}
