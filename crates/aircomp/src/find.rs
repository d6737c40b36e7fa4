//! Finding a model by its built-in name or its path.

use std::path::{Path, PathBuf};
use std::{fs, io};

use aircomp_model::{Model, ModelError};
use aircomp_policies::{builtin, catalogue};

/// Why a name leads to no model.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FindError {
    /// It is neither a built-in model nor a file.
    #[error("`{name}` is neither a built-in model nor a file; {}", hint(nearest.as_deref()))]
    #[non_exhaustive]
    Unknown {
        /// What was asked for.
        name: String,
        /// A built-in model or a file whose name is close.
        nearest: Option<String>,
    },
    /// It is a folder, where one model is needed.
    #[error("{} is a folder; name one .air file in it", .0.display())]
    Folder(PathBuf),
    /// The folder holds no model.
    #[error("the folder {} holds no .air file", .0.display())]
    EmptyFolder(PathBuf),
    /// The folder cannot be listed.
    #[error("cannot read the folder {}: {}", .0.display(), .1)]
    Unreadable(PathBuf, io::Error),
    /// The file cannot be read as a model.
    #[error(transparent)]
    Model(#[from] ModelError),
}

fn hint(nearest: Option<&str>) -> String {
    let names: Vec<_> = catalogue().iter().map(|builtin| builtin.name()).collect();
    match nearest {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("the built-in models are {}", names.join(", ")),
    }
}

/// The built-in model of that name, or else the model file at that path.
pub fn find_model(name: impl AsRef<Path>) -> Result<Model, FindError> {
    let path = name.as_ref();
    if let Some(builtin) = path.to_str().and_then(builtin) {
        return Ok(builtin.model());
    }
    if path.is_dir() {
        return Err(FindError::Folder(path.to_owned()));
    }
    if matches!(path.try_exists(), Ok(false)) {
        let name = path.display().to_string();
        return Err(FindError::Unknown { nearest: nearest(path, &name), name });
    }
    Ok(Model::load(path)?)
}

/// Like [`find_model`], but a folder stands for the `.air` files in it, in the order of their names.
pub fn find_models(name: impl AsRef<Path>) -> Result<Vec<Model>, FindError> {
    let folder = match find_model(name) {
        Err(FindError::Folder(folder)) => folder,
        found => return Ok(vec![found?]),
    };
    match model_files(&folder) {
        Err(cause) => Err(FindError::Unreadable(folder, cause)),
        Ok(files) if files.is_empty() => Err(FindError::EmptyFolder(folder)),
        Ok(files) => files.iter().map(|file| Ok(Model::load(file)?)).collect(),
    }
}

fn model_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(listed)?.map(|entry| Ok(folder.join(entry?.file_name())));
    let mut files = entries.collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| {
        file.extension().is_some_and(|end| end.eq_ignore_ascii_case("air")) && !file.is_dir()
    });
    files.sort();
    Ok(files)
}

/// The closest of the built-in names and of the model files beside `path`.
fn nearest(path: &Path, name: &str) -> Option<String> {
    let stem = |path: &Path| Some(path.file_stem()?.to_string_lossy().to_lowercase());
    let wanted = stem(path)?;
    let files = path.parent().and_then(|folder| model_files(folder).ok()).unwrap_or_default();
    let builtins = catalogue().iter().map(|builtin| PathBuf::from(builtin.name()));
    let distance = |other: PathBuf| {
        let known = stem(&other)?;
        let edits = strsim::osa_distance(&wanted, &known);
        let close = 3 * edits <= known.len().max(wanted.len()) || known.starts_with(&wanted);
        close.then(|| (edits, other.display().to_string()))
    };
    let close = files.into_iter().chain(builtins).filter_map(distance);
    close.filter(|(_, other)| other != name).min_by_key(|(edits, _)| *edits).map(|(_, other)| other)
}
