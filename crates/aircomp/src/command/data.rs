//! The flags that give a model its data, and the instances that they make.

use std::sync::Mutex;

use aircomp::channels::{self, ChannelFile};
use aircomp::model::{DataErrorKind, Instance, Value};
use aircomp::{CHANNEL, Data, Model, Problem, set_channel_array, set_channels};

use super::exit::Failure;
use super::file_flags::FileFlags;
use super::load::takes;
use super::output::Output;
use super::report;
use super::rows::MOST_ROWS;
use super::setting::{Given, Setting};

/// The most gains of a file that are held at once.
const MOST_HELD_GAINS: usize = 10_000_000;

#[derive(clap::Args)]
#[command(next_help_heading = "Data (--set wins over --channels, which wins over --data)")]
pub struct DataFlags {
    /// A value: P=10, h=0.3,0.5,1.2, sigma2=-90dBm, P=100mW, P=10*K
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    files: FileFlags,
}

/// All that the flags gave, with the precedence among them settled.
pub struct Inputs {
    settings: Vec<Setting>,
    /// The instances of the channel file, if `h` comes from one; of a stream, the first.
    channels: Vec<channels::Instance>,
    /// The rest of a stream, until it is taken.
    rest: Mutex<Option<ChannelFile>>,
    /// How the channel file was read.
    description: Option<String>,
    /// Names that one of the models takes, and that the others may therefore pass over.
    taken: Vec<String>,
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

impl DataFlags {
    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.files.paths()
    }

    /// Reads every file to its end, for use with `models`.
    pub fn read(&self, models: &[Model], out: &mut Output) -> Result<Inputs, Failure> {
        self.open(models, usize::MAX, out)
    }

    /// As [`read`](Self::read), but leaves most of a channel file for
    /// [`each_case`](super::batch::each_case) to read, if only one model needs it.
    pub fn stream(&self, models: &[Model], out: &mut Output) -> Result<Inputs, Failure> {
        let is_shared = models.iter().filter(|model| takes(model, CHANNEL)).count() > 1;
        self.open(models, if is_shared { usize::MAX } else { MOST_ROWS + 1 }, out)
    }

    fn open(
        &self,
        models: &[Model],
        most_held: usize,
        out: &mut Output,
    ) -> Result<Inputs, Failure> {
        let mut settings = self.files.settings(models)?;
        if self.files.channels.is_some() {
            settings.retain(|setting| setting.name != CHANNEL);
        }
        for text in &self.set {
            let setting = Setting::from_flag(text)?;
            settings.retain(|earlier| earlier.name != setting.name);
            settings.push(setting);
        }
        let is_taken = |name: &str| models.iter().any(|model| takes(model, name));
        let names = settings.iter().map(|setting| setting.name.clone());
        let taken = names.filter(|name| is_taken(name)).collect();
        let mut inputs = Inputs {
            settings,
            channels: Vec::new(),
            rest: Mutex::default(),
            description: None,
            taken,
        };

        let Some(path) = &self.files.channels else { return Ok(inputs) };
        if !is_taken(CHANNEL) {
            let names: Vec<_> = models.iter().map(Model::name).collect();
            return Err(Failure::Input(format!(
                "--channels fills `h`, which is not a parameter of {}; use --set or --data",
                names.join(" or ")
            )));
        }
        let mut file = self.files.open(path, is_one_table(models)?)?;
        if inputs.setting(CHANNEL).is_some() {
            out.warn(format_args!(
                "--set h wins over --channels, so {} is not used",
                path.display()
            ));
            return Ok(inputs);
        }
        inputs.channels = hold(&mut file, most_held, path)?;
        file.warnings().iter().for_each(|warning| out.warn(warning));
        inputs.description = Some(file.description().to_owned());
        inputs.rest = Mutex::new((inputs.channels.len() == most_held).then_some(file));
        Ok(inputs)
    }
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
        if takes(model, CHANNEL) { self.channels.len().max(1) } else { 1 }
    }

    /// The instances held, and the rest of a stream, which only the first caller gets.
    pub fn rows(&self) -> (&[channels::Instance], Option<ChannelFile>) {
        (&self.channels, self.rest.lock().ok().and_then(|mut rest| rest.take()))
    }

    /// The data of instance `index`, which may be incomplete, and the phases of its channels.
    pub fn data(&self, model: &Model, index: usize) -> Result<(Data, Option<Vec<f64>>), Failure> {
        self.data_with(model, self.row(model, index))
    }

    fn data_with(
        &self,
        model: &Model,
        row: Option<&channels::Instance>,
    ) -> Result<(Data, Option<Vec<f64>>), Failure> {
        let (mut data, mut phases) = (Data::new(), None);
        let has_channel =
            model.declared_parameters().iter().any(|parameter| parameter.name() == CHANNEL);
        for Setting { name, given, origin } in &self.settings {
            match given {
                _ if !takes(model, name) && self.taken.contains(name) => {}
                Given::Value(value) => data.set(name, value.clone().read_from(origin)),
                Given::Channels(channels, shape) if has_channel => {
                    phases = set_channel_array(model, &mut data, channels, shape, origin)?;
                }
                Given::Channels(channels, shape) => {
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
        self.case_with(model, self.row(model, index))
    }

    /// The instance of `model` whose channels are `row`.
    pub fn case_with(
        &self,
        model: &Model,
        row: Option<&channels::Instance>,
    ) -> Result<Case, Failure> {
        let (mut data, phases) = self.data_with(model, row)?;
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
        let place = row.map(|row| row.place().to_owned());
        Ok(Case { instance, phases, place, may_be_last: true })
    }

    /// The line that says how the data of `case`, the model's first, was read.
    pub fn describe(&self, case: &Case) -> String {
        self.describe_along(case, None)
    }

    /// As [`describe`](Self::describe), where one name may take a range of values, given in words.
    pub fn describe_along(&self, case: &Case, swept: Option<(&str, &str)>) -> String {
        let model = case.instance.model();
        let data = model.declared_data(case.instance.data());
        let from_file = self.description.as_ref().filter(|_| case.place.is_some());
        let described = |name: &str| {
            let value = data.get(name)?;
            let value = report::value(value, if value.shape().is_empty() { 12 } else { 6 });
            Some(match self.setting(name) {
                _ if swept.is_some_and(|(swept, _)| swept == name) => return None,
                None if name == CHANNEL && from_file.is_some() => return None,
                None => format!("{name} = {value} (default)"),
                Some(Setting { given: Given::Value(given), .. })
                    if given.as_formula().is_some() =>
                {
                    // A formula may have another value for each instance.
                    let value = if self.count(model) > 1 || swept.is_some() {
                        ""
                    } else {
                        &format!(" = {value}")
                    };
                    format!("{name} = {}{value}", given.as_formula()?)
                }
                Some(Setting { origin, .. }) if origin != "--set" => {
                    format!("{name} = {value} ({origin})")
                }
                Some(_) => format!("{name} = {value}"),
            })
        };
        let fixed = model.declared_parameters().iter().filter_map(|p| described(p.name()));
        let values: Vec<_> =
            fixed.chain(swept.map(|(name, range)| format!("{name} {range}"))).collect();
        let values = Some(values.join(", ")).filter(|values| !values.is_empty());
        let parts: Vec<_> = from_file.cloned().into_iter().chain(values).collect();
        format!("data: {}", if parts.is_empty() { "none".to_owned() } else { parts.join("; ") })
    }

    fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }

    fn row(&self, model: &Model, index: usize) -> Option<&channels::Instance> {
        self.channels.get(index).filter(|_| takes(model, CHANNEL))
    }
}

/// The first instances of `file`, up to `most`.
fn hold(
    file: &mut ChannelFile,
    most: usize,
    path: &std::path::Path,
) -> Result<Vec<channels::Instance>, Failure> {
    let (mut held, mut gains) = (Vec::new(), 0);
    for row in file.take(most) {
        let row = row?;
        gains += row.channels().sensors();
        if gains > MOST_HELD_GAINS && held.len() > MOST_ROWS {
            return Err(Failure::Input(format!(
                "{}: is over the limit of {MOST_HELD_GAINS} gains held at once; split it. \
                 `solve` and `check` of one model take a file of any length",
                path.display()
            )));
        }
        held.push(row);
    }
    Ok(held)
}

/// Whether the channel file is one instance of an `h` with two indices.
fn is_one_table(models: &[Model]) -> Result<bool, Failure> {
    let indices = |model: &Model| {
        Some(model.declared_parameters().iter().find(|p| p.name() == CHANNEL)?.sizes().len())
    };
    let with = |is_table: bool| {
        models.iter().find(|model| indices(model).is_some_and(|count| (count == 2) == is_table))
    };
    match (with(true), with(false)) {
        (Some(table), Some(list)) => Err(Failure::Input(format!(
            "--channels is one instance to {}, whose `h` has two indices, but one a row to {}; \
             run them separately",
            table.name(),
            list.name()
        ))),
        (table, _) => Ok(table.is_some()),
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
