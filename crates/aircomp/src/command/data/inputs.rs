//! The instances that a model's data makes.

use std::sync::Mutex;

use aircomp::channels::{self, ChannelFile};
use aircomp::model::{DataErrorKind, Instance, Value};
use aircomp::{CHANNEL, Data, Model, Problem, set_channel_array, set_channels};

use super::stack::Stack;
use crate::command::data_file::Sources;
use crate::command::exit::Failure;
use crate::command::load::takes;
use crate::command::setting::{Given, Setting};

/// All that the flags gave, with the precedence among them settled.
pub struct Inputs {
    pub(super) settings: Vec<Setting>,
    /// The instances of the channel file, if `h` comes from one; of a stream, the first.
    pub(super) channels: Vec<channels::Instance>,
    /// The rest of a stream, until it is taken.
    pub(super) rest: Mutex<Option<ChannelFile>>,
    /// How the channel file was read.
    pub(super) description: Option<String>,
    /// Names that one of the models takes, and that the others may therefore pass over.
    pub(super) taken: Vec<String>,
    pub(super) stack: Stack,
    /// What `--candidate` needs to know of the other files.
    pub sources: Sources,
}

/// One instance to be worked on.
pub struct Case {
    pub instance: Instance,
    /// The phase that each sensor must use, in the shape of `h`.
    pub phases: Option<Value>,
    /// Where its channels stand in their file.
    pub place: Option<String>,
    /// False where enough instances are known to follow that no report ends with this one.
    pub may_be_last: bool,
}

impl Inputs {
    /// Gives a value, in place of any other setting of that name.
    pub fn set(&mut self, setting: Setting) {
        self.settings.retain(|earlier| earlier.name != setting.name);
        self.settings.push(setting);
    }

    /// Takes out the instances of the channel file, with the line on how it was read.
    pub fn take_channels(&mut self) -> Option<(Vec<channels::Channels>, String)> {
        let description = self.description.take()?;
        Some((
            self.channels.drain(..).map(channels::Instance::into_channels).collect(),
            description,
        ))
    }

    /// How many instances `model` gets: at least one. Of a stream only those held are counted,
    /// which are more than a report shows.
    pub fn count(&self, model: &Model) -> usize {
        let in_file = if takes(model, CHANNEL) { self.channels.len().max(1) } else { 1 };
        self.stack.count().unwrap_or(in_file)
    }

    /// Whether the instances run along an index of the values, and not along a file.
    pub fn is_stacked(&self) -> bool {
        self.stack.count().is_some()
    }

    /// The warnings on batches that may have been meant as arrays of `case`.
    pub fn stack_doubts(&self, case: &Case) -> Vec<String> {
        self.stack.doubts(&case.instance)
    }

    /// For `work` that takes one value of each name.
    pub fn refuse_stack(&self, work: &str) -> Result<(), Failure> {
        self.stack.refuse(work)
    }

    /// The instances held, and the rest of a stream, which only the first caller gets.
    pub fn rows(&self) -> (&[channels::Instance], Option<ChannelFile>) {
        (&self.channels, self.rest.lock().ok().and_then(|mut rest| rest.take()))
    }

    /// The data of instance `index`, which may be incomplete, and the phases of its channels.
    pub fn data(&self, model: &Model, index: usize) -> Result<(Data, Option<Vec<f64>>), Failure> {
        self.data_with(model, self.row(model, index), index)
    }

    fn data_with(
        &self,
        model: &Model,
        row: Option<&channels::Instance>,
        index: usize,
    ) -> Result<(Data, Option<Vec<f64>>), Failure> {
        let (mut data, mut phases) = (Data::new(), None);
        let has_channel =
            model.declared_parameters().iter().any(|parameter| parameter.name() == CHANNEL);
        for Setting { name, given, origin } in
            self.settings.iter().chain(&self.stack.settings(index)?)
        {
            match given {
                _ if !takes(model, name) && self.taken.contains(name) => {}
                Given::Value(value, _) => data.set(name, value.clone().read_from(origin)),
                Given::Channels(channels, shape, _) if has_channel => {
                    phases = set_channel_array(model, &mut data, channels, shape, origin)?;
                }
                Given::Channels(channels, shape, _) => {
                    data.set(name, Value::array(&**shape, channels.amplitudes()).read_from(origin));
                }
            }
        }
        if let Some(row) = row {
            let (channels, place) = (row.channels(), row.place());
            phases = match row.table() {
                Some(shape) => set_channel_array(model, &mut data, channels, &shape, place)?,
                None => set_channels(model, &mut data, channels, place)?,
            };
        }
        Ok((data, phases))
    }

    /// Instance `index` of `model`.
    pub fn case(&self, model: &Model, index: usize) -> Result<Case, Failure> {
        self.case_of(model, self.row(model, index), index)
    }

    /// The instance of `model` whose channels are `row`.
    pub fn case_with(&self, model: &Model, row: &channels::Instance) -> Result<Case, Failure> {
        self.case_of(model, Some(row), 0)
    }

    fn case_of(
        &self,
        model: &Model,
        row: Option<&channels::Instance>,
        index: usize,
    ) -> Result<Case, Failure> {
        let (mut data, phases) = self.data_with(model, row, index)?;
        let instance = loop {
            let error = match model.instance(&data) {
                Ok(instance) => break instance,
                Err(error) => error,
            };
            let (DataErrorKind::Missing, Some(name)) = (error.kind(), error.name()) else {
                return Err(error.into());
            };
            let Some(h) =
                model.declared_parameters().iter().find(|p| p.name() == CHANNEL && name == CHANNEL)
            else {
                // One gain, or one formula for it, and no K is one sensor.
                if is_only_size_of_channel(model, name)
                    && data.get(CHANNEL).is_some_and(|h| h.shape().is_empty())
                {
                    data.set(name, 1);
                    continue;
                }
                let message = format!("{}: {error}\n  for example, --set {name}=2", model.name());
                return Err(Failure::Input(message));
            };
            let flags = match h.sizes().len() {
                0 => "--set h=0.5",
                1 => "--set h=0.3,0.5,1.2 or --channels FILE",
                2 => "--channels FILE with a row for each sensor, or --data FILE",
                _ => "--data FILE",
            };
            return Err(Failure::Input(format!(
                "{}: {error}\n  for example, {flags}",
                model.name()
            )));
        };
        let phases = phases.zip(instance.data().get(CHANNEL)).map(|(phases, h)| {
            let filled: Vec<f64> = phases.into_iter().cycle().take(h.numbers().len()).collect();
            Value::array(h.shape(), filled)
        });
        let place = self.stack.place(index).or_else(|| row.map(|row| row.place().to_owned()));
        Ok(Case { instance, phases, place, may_be_last: true })
    }

    pub(super) fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }

    fn row(&self, model: &Model, index: usize) -> Option<&channels::Instance> {
        // One set of channels serves a whole stack.
        self.channels
            .get(if self.is_stacked() { 0 } else { index })
            .filter(|_| takes(model, CHANNEL))
    }
}

fn is_only_size_of_channel(model: &Model, size: &str) -> bool {
    model.declared_parameters().iter().any(|p| p.name() == CHANNEL && p.sizes() == [size])
}

impl Case {
    pub fn layout(&self) -> &aircomp::optim::Layout {
        self.instance.layout()
    }
}
