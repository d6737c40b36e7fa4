//! The models that a command line names.

use std::path::PathBuf;

use aircomp::{Model, find_models};

use super::exit::Failure;

/// Every model of `names`, in which a folder stands for the models in it.
pub fn models(names: &[PathBuf]) -> Result<Vec<Model>, Failure> {
    let found = names.iter().map(find_models).collect::<Result<Vec<_>, _>>()?;
    Ok(found.concat())
}

/// Whether `name` is one of the model's parameters or sizes.
pub fn takes(model: &Model, name: &str) -> bool {
    model.declared_parameters().iter().any(|parameter| parameter.name() == name)
        || model.sizes().iter().any(|size| size == name)
}
