//! The flags that give a model its data.

mod describe;
mod inputs;
mod stack;
pub mod units;

use std::sync::Mutex;

use aircomp::channels::{self, ChannelFile, Unit};
use aircomp::{CHANNEL, Model};

use super::exit::Failure;
use super::file_flags::FileFlags;
use super::load::takes;
use super::output::Output;
use super::rows::MOST_ROWS;
use super::setting::{Notation, Setting};
pub use inputs::{Case, Inputs};
use stack::Stack;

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
        let (mut settings, sources) = self.files.settings(models, out)?;
        if self.files.channels.is_some() {
            settings.retain(|setting| setting.name != CHANNEL);
        }
        let values = out.host().map(|host| std::mem::take(&mut host.values)).unwrap_or_default();
        let (stack, plain) = Stack::among(values, models, out)?;
        settings.retain(|setting| !stack.has(&setting.name));
        for setting in self.set.iter().map(|text| Setting::from_flag(text)).chain(plain) {
            let setting = setting?;
            settings.retain(|earlier| earlier.name != setting.name);
            settings.push(setting);
        }
        if models.iter().any(has_gains) {
            let first = stack.settings(0)?;
            settings
                .iter()
                .chain(&first)
                .filter_map(Setting::doubt)
                .for_each(|doubt| out.warn(doubt));
        }
        for Setting { name, given, origin } in &settings {
            let doubts =
                models.iter().filter_map(|it| units::doubt(it, name, given.notation(), origin));
            doubts.for_each(|doubt| out.warn(doubt));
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
            stack,
            sources,
        };

        let Some(path) = &self.files.channels else { return Ok(inputs) };
        if !is_taken(CHANNEL) {
            let names: Vec<_> = models.iter().map(Model::name).collect();
            return Err(Failure::Input(format!(
                "--channels fills `h`, which is not a parameter of {}; use --set or --data",
                names.join(" or ")
            )));
        }
        let mut file = self.files.open(path, is_one_table(models)?, out)?;
        if inputs.setting(CHANNEL).is_some() {
            out.warn(format_args!(
                "--set h wins over --channels, so {} is not used",
                path.display()
            ));
            return Ok(inputs);
        }
        inputs.channels = hold(&mut file, most_held, path)?;
        if inputs.is_stacked() && inputs.channels.len() > 1 {
            return Err(Failure::Input(format!(
                "{} holds several instances, so no other value can be a batch",
                path.display()
            )));
        }
        file.warnings().iter().for_each(|warning| out.warn(warning));
        if file.unit() != Unit::Amplitude {
            let origin = path.display().to_string();
            let doubts =
                models.iter().filter_map(|it| units::doubt(it, CHANNEL, Notation::File, &origin));
            doubts.for_each(|doubt| out.warn(doubt));
        }
        let names = models.iter().flat_map(Model::declared_parameters).map(|it| it.name());
        let is_unset = |name: &str| inputs.setting(name).is_none() && !inputs.stack.has(name);
        for name in names.filter(|&name| name != CHANNEL && file.holds(name) && is_unset(name)) {
            out.warn(format_args!(
                "--channels takes only `h` from {}, and not its `{name}`; give the file to --data \
                 for that",
                path.display()
            ));
        }
        inputs.description = Some(file.description().to_owned());
        inputs.rest = Mutex::new((inputs.channels.len() == most_held).then_some(file));
        Ok(inputs)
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

/// Whether `h` is declared as channels are, and is not just any real number of that name.
fn has_gains(model: &Model) -> bool {
    let h = model.declared_parameters().iter().find(|it| it.name() == CHANNEL);
    h.is_some_and(|h| h.is_complex() || h.lower().is_some_and(|end| end.value >= 0.0))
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
