//! Fitting shapes to declarations. To MATLAB every value is a matrix, with no trailing size of 1.

use aircomp::{CHANNEL, Model};

use super::{Named, names::Names};

pub fn fit(values: &mut Named, names: &Names, models: &[Model], has_channels: bool) {
    let singles: Vec<&str> = (models.iter())
        .flat_map(|model| model.declared_parameters().iter().map(move |it| (model, it)))
        .filter(|(model, it)| {
            it.sizes().iter().all(|size| is_one(size, model, values, has_channels))
        })
        // Elsewhere one gain is taken for one sensor, unless `--set` gives K.
        .filter(|(_, it)| it.name() != CHANNEL || it.sizes().len() != 1)
        .map(|(_, parameter)| parameter.name())
        .collect();
    for (name, given) in values {
        let (Some(known), Some(shape)) = (names.get(name), given.shape()) else { continue };
        let mut fitted = shape.to_vec();
        while fitted.len() > known.rank {
            let Some(singleton) = fitted.iter().rposition(|&size| size == 1) else { break };
            fitted.remove(singleton);
        }
        if shape.len() >= 2 || (shape.is_empty() && singles.contains(&&**name)) {
            fitted.resize(fitted.len().max(known.rank), 1);
        }
        if fitted.len() == known.rank && fitted != shape {
            given.reshape(fitted);
        }
    }
}

/// Whether nothing but single numbers bears on `size`. Otherwise, one number stands for every entry.
fn is_one(size: &str, model: &Model, values: &Named, has_channels: bool) -> bool {
    let given = |name: &str| values.iter().find(|it| it.0 == name).map(|it| &it.1);
    let mut sized =
        model.declared_parameters().iter().filter(|it| it.sizes().iter().any(|it| it == size));
    given(size).is_none()
        && model.default_size(size).is_none()
        && sized.all(|parameter| match given(parameter.name()) {
            _ if has_channels && parameter.name() == CHANNEL => false,
            Some(given) => given.shape().is_some_and(<[usize]>::is_empty),
            None => parameter.has_default(),
        })
}
