//! A host's arrays that have one index more than they are declared with. It runs over a batch.

use aircomp::Model;
use aircomp::channels::Complex64;
use aircomp::model::Instance;

use crate::command::exit::Failure;
use crate::command::host::Argument;
use crate::command::load::takes;
use crate::command::output::Output;
use crate::command::setting::{Given, Setting};

#[derive(Default)]
pub struct Stack(Vec<Layers>);

struct Layers {
    name: String,
    count: usize,
    /// The shape of each.
    shape: Vec<usize>,
    numbers: Vec<Complex64>,
}

type Settings = Vec<Result<Setting, Failure>>;

impl Stack {
    /// The stack that some of `values` make, and the others.
    pub fn among(
        values: Vec<(String, Argument)>,
        models: &[Model],
        out: &mut Output,
    ) -> Result<(Self, Settings), Failure> {
        let (mut stack, mut plain) = (Self::default(), Vec::new());
        for (name, value) in values {
            match value {
                Argument::Text(text) => plain.push(Setting::from_flag(&format!("{name}={text}"))),
                Argument::Numbers(_, numbers) if numbers.is_empty() => {
                    return Err(Failure::Input(format!("`{name}` is empty")));
                }
                // MATLAB saves a number as a matrix.
                Argument::Numbers(shape, numbers)
                    if shape == [1, 1] && rank(&name, models) == Some(0) =>
                {
                    plain.push(setting(&name, Vec::new(), &numbers, "--set".to_owned()));
                }
                Argument::Numbers(mut shape, numbers)
                    if rank(&name, models).is_some_and(|rank| shape.len() == rank + 1) =>
                {
                    let count = shape.remove(0);
                    if count > 1 && shape == [1] {
                        out.warn(format_args!(
                            "`{name}` is a column, so it is a batch of {count} instances with one \
                             entry each; if it is one instance, flatten it"
                        ));
                    }
                    stack.add(Layers { name, count, shape, numbers })?;
                }
                Argument::Numbers(shape, numbers) => {
                    plain.push(setting(&name, shape, &numbers, "--set".to_owned()));
                }
            }
        }
        Ok((stack, plain))
    }

    fn add(&mut self, new: Layers) -> Result<(), Failure> {
        if let Some(first) = self.0.first().filter(|first| first.count != new.count) {
            return Err(Failure::Input(format!(
                "`{}` is a batch of {} instances, but `{}` is one of {}",
                first.name, first.count, new.name, new.count
            )));
        }
        self.0.push(new);
        Ok(())
    }

    /// The number of instances, if there is a batch.
    pub fn count(&self) -> Option<usize> {
        self.0.first().map(|layers| layers.count)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|layers| layers.name == name)
    }

    pub fn place(&self, index: usize) -> Option<String> {
        self.count().map(|_| place(index))
    }

    pub fn settings(&self, index: usize) -> Result<Vec<Setting>, Failure> {
        let layer = |Layers { name, count, shape, numbers }: &Layers| {
            let size = numbers.len() / count;
            setting(name, shape.clone(), &numbers[index * size..][..size], place(index))
        };
        self.0.iter().map(layer).collect()
    }

    /// A warning on each batch of single numbers that is as long as one of the instance's sizes.
    pub fn doubts(&self, instance: &Instance) -> Vec<String> {
        // Beside a batch of arrays, a batch is surely meant.
        if self.0.iter().any(|layers| !layers.shape.is_empty()) {
            return Vec::new();
        }
        let model = instance.model();
        let doubt = |Layers { name, count, .. }: &Layers| {
            let is_ambiguous = *count > 1 && !model.sizes().contains(name);
            let mut indices = model.statements().indices.iter();
            let index = indices.find(|index| {
                let size = index.size.to_string();
                is_ambiguous && instance.size(&size).or(size.parse().ok()) == Some(*count)
            })?;
            let (model, index) = (model.name(), &index.name.text);
            Some(format!(
                "`{name}` is one number in {model}, so its {count} values are a batch of {count} \
                 instances; if one is meant for each {index}, use a model that declares \
                 `{name}[{index}]`"
            ))
        };
        self.0.iter().filter_map(doubt).collect()
    }

    pub fn refuse(&self, work: &str) -> Result<(), Failure> {
        let Some(Layers { name, .. }) = self.0.first() else { return Ok(()) };
        Err(Failure::Input(format!(
            "`{name}` has one index more than it is declared with, but {work} takes no batch; \
             flatten a row or a column, or give the values to try as `over`"
        )))
    }
}

fn place(index: usize) -> String {
    format!("batch index {index}")
}

fn setting(
    name: &str,
    shape: Vec<usize>,
    numbers: &[Complex64],
    origin: String,
) -> Result<Setting, Failure> {
    match Given::of(name, shape, numbers) {
        Ok(given) => Ok(Setting { name: name.to_owned(), given, origin }),
        Err(cause) => Err(Failure::Input(format!("{origin}: {cause}"))),
    }
}

/// The number of indices of a parameter or a size.
fn rank(name: &str, models: &[Model]) -> Option<usize> {
    let model = models.iter().find(|model| takes(model, name))?;
    let parameter = model.declared_parameters().iter().find(|it| it.name() == name);
    Some(parameter.map_or(0, |it| it.sizes().len()))
}
