//! The models that a command line names.

use std::path::{Path, PathBuf};

use aircomp::{Model, find_model, find_models};

use super::exit::Failure;
use super::output::Output;

/// The model of `name`, or the host's.
pub fn model(name: &Path, out: &mut Output) -> Result<Model, Failure> {
    out.host().map_or_else(|| Ok(find_model(name)?), |host| Ok(host.model.clone()))
}

/// Every model of `names`, in which a folder stands for the models in it; or the host's.
pub fn models(names: &[PathBuf], out: &mut Output) -> Result<Vec<Model>, Failure> {
    if let Some(host) = out.host() {
        return Ok(vec![host.model.clone()]);
    }
    let found = names.iter().map(find_models).collect::<Result<Vec<_>, _>>()?;
    Ok(found.concat())
}

/// Whether `name` is one of the model's parameters or sizes.
pub fn takes(model: &Model, name: &str) -> bool {
    model.declared_parameters().iter().any(|parameter| parameter.name() == name)
        || model.sizes().iter().any(|size| size == name)
}
