//! The files that `aircomp prove` writes.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};

use aircomp::crosscheck::write_atomically;
use aircomp::{Certificate, Model, Proof, ReplayError};

use super::destinations::identity;
use super::exit::{Exit, Failure};
use super::output::Output;

#[derive(clap::Args)]
pub struct FileFlags {
    /// Save the proof for `aircomp replay`; with several models, a folder that gets NAME.cert
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the problem, the verdict and its proof as LaTeX; with several models, a folder
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,
}

/// Where one model's files belong.
pub struct Files {
    certificate: Option<PathBuf>,
    latex: Option<PathBuf>,
}

/// The files that were written for one model.
pub struct Saved {
    pub certificate: Option<String>,
    pub latex: Option<String>,
    /// Says that a certificate was asked for, and that there is none.
    pub omission: Option<String>,
}

impl FileFlags {
    /// The files of each model. A path at which something would be lost is refused before the work.
    pub fn plan(&self, models: &[Model], is_batch: bool) -> Result<Vec<Files>, Failure> {
        let mut owners = BTreeMap::new();
        for model in models.iter().filter(|it| aircomp::policies::builtin(it.name()).is_none()) {
            owners.insert(identity(Path::new(model.name())), format!("the model {}", model.name()));
        }
        let mut reserve = |flag: &Option<PathBuf>, model: &Model, kind: &str, extension: &str| {
            let Some(flag) = flag else { return Ok(None) };
            let path = destination(flag, model, extension, is_batch)?;
            let owner = format!("the {kind} of {}", model.name());
            if let Some(other) = owners.insert(identity(&path), owner.clone()) {
                return refuse(&path, &format!("would hold both {other} and {owner}"));
            }
            // As in `--latex a.air b.air`, where the flag's own value was forgotten.
            if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("air")) {
                return refuse(&path, &format!("is named as a model is, so it cannot be {owner}"));
            }
            Ok(Some(path))
        };
        let files = |model| {
            let certificate = reserve(&self.certificate, model, "certificate", "cert")?;
            if let Some(path) = certificate.as_ref().filter(|it| holds_something_else(it)) {
                return refuse(path, "exists and is not a certificate, so it is left as it is");
            }
            Ok(Files { certificate, latex: reserve(&self.latex, model, "LaTeX", "tex")? })
        };
        models.iter().map(files).collect()
    }
}

fn refuse<T>(path: &Path, why: &str) -> Result<T, Failure> {
    Err(Failure::Input(format!("{} {why}; choose another name", path.display())))
}

fn destination(
    flag: &Path,
    model: &Model,
    extension: &str,
    is_batch: bool,
) -> Result<PathBuf, Failure> {
    if !(is_batch || flag.is_dir() || flag.to_string_lossy().ends_with(path::is_separator)) {
        return Ok(flag.to_owned());
    }
    if flag.exists() && !flag.is_dir() {
        return refuse(flag, "is a file, and several models need a folder");
    }
    let stem = Path::new(model.name()).file_stem().unwrap_or_default();
    Ok(flag.join(stem).with_added_extension(extension))
}

fn holds_something_else(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && !start.is_empty()
        && Certificate::parse(&String::from_utf8_lossy(&start))
            .is_err_and(|error| error == ReplayError::NotACertificate)
}

impl Files {
    /// A file that cannot be written is an error, but does not cost the verdict.
    pub fn save(&self, proof: &Proof, out: &mut Output) -> Saved {
        let mut write = |path: &Path, text: String| {
            let complain = |cause: io::Error| {
                out.record(Exit::BadInput);
                let (name, older) = (path.display(), older(path));
                out.inform(format_args!("error: cannot write {name}: {cause}{older}"));
            };
            write_atomically(path, &text).map_err(complain).ok()?;
            Some(path.display().to_string())
        };
        let omission = |path: &PathBuf| {
            let name = proof.model().name();
            format!("no certificate is written, since {name} is not proved{}", older(path))
        };
        Saved {
            certificate: (self.certificate.as_ref().zip(proof.certificate()))
                .and_then(|(path, certificate)| write(path, certificate.to_string())),
            latex: self.latex.as_ref().and_then(|path| write(path, proof.latex())),
            omission: (self.certificate.as_ref())
                .filter(|_| proof.certificate().is_none())
                .map(omission),
        }
    }
}

/// Ends a message about a file that was not written, lest one that is there be taken as fresh.
fn older(path: &Path) -> String {
    if path.is_file() {
        format!("; {} is from an earlier run, and is left as it is", path.display())
    } else {
        String::new()
    }
}
