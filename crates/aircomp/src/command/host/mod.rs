//! Runs a command for a program that embeds this one, such as Python. The host gives the model, values
//! and files in memory, and gets back what would be printed. None of this is a stable interface.

mod outcome;
mod question;

use std::collections::HashMap;
use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use aircomp::channels::Complex64;
use aircomp::optim::interrupt::Interrupt;
use aircomp::{Data, Model};
use serde_json::Value;

use super::arguments::Command;
use super::check::Subject;
use super::exit::Failure;
use super::output::Output;
use super::results::Columns;
use super::setting::array;
pub use outcome::{Entries, Field, Outcome};
pub use question::Question;

/// The value of one name.
pub enum Argument {
    /// As `--set` reads it.
    Text(String),
    /// A shape, and as many numbers in row-major order.
    Numbers(Vec<usize>, Vec<Complex64>),
}

/// Values by name.
pub type Named = Vec<(String, Argument)>;

/// What `check` judges.
pub enum Judged {
    /// The model's own closed form.
    Stated,
    /// A solution.
    Point(Named),
    /// The host's answers to [`Question`]s.
    Function,
}

/// One command.
pub struct Call {
    /// The words of its command line, after the program's name.
    pub words: Vec<String>,
    /// It stands for any model that the words name.
    pub model: Model,
    /// They win over the flags, and may make a batch.
    pub values: Named,
    /// Contents that stand for files of these names.
    pub files: HashMap<String, Vec<u8>>,
    /// Used by `check` alone.
    pub judged: Judged,
    /// Whether the results come as [`Field`]s, and not as objects.
    pub by_field: bool,
}

/// What a running call has for its host.
pub enum Event {
    /// The call waits for the answer.
    Question(Question),
    /// The call has ended, or has failed for a reason that is not its input's.
    End(Result<Outcome, String>),
}

/// A call at work on threads of its own. To drop it is to abandon the work.
pub struct Running {
    events: Receiver<Event>,
    interrupt: Interrupt,
}

/// What a command sees of its host.
pub(super) struct Host {
    pub model: Model,
    pub values: Named,
    pub files: HashMap<String, Vec<u8>>,
    pub subject: Subject,
    pub outcome: Outcome,
    columns: Option<Columns>,
}

impl Call {
    /// Starts it, unless no thread can be had.
    pub fn start(self) -> Result<Running, String> {
        let (interrupt, (sender, events)) = (Interrupt::default(), mpsc::channel());
        let watched = interrupt.clone();
        // Unlike the global pool, this one works after a fork. One thread only hands on results.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads() + 1)
            .stack_size(8 << 20)
            .start_handler(move |_| watched.watch())
            .build();
        pool.map_err(|cause| format!("cannot start threads: {cause}"))?.spawn(move || {
            let end = catch_unwind(AssertUnwindSafe(|| self.run(&sender)));
            // Nobody waits for a call that was abandoned.
            let _ = sender.send(Event::End(end.unwrap_or_else(|_| Err(PANICKED.to_owned()))));
        });
        Ok(Running { events, interrupt })
    }

    fn run(self, events: &Sender<Event>) -> Result<Outcome, String> {
        let Self { words, model, values, files, judged, by_field } = self;
        let words = ["aircomp".to_owned()].into_iter().chain(words).map(OsString::from);
        let command = match Command::parse(words) {
            Ok(command) => command,
            Err(usage) => return Ok(Outcome::of_usage(&usage)),
        };
        let subject = match judged {
            Judged::Stated => Subject::Stated,
            Judged::Point(values) => Subject::Point(data(values)),
            Judged::Function => Subject::Function(question::ask(events.clone())),
        };
        let (outcome, columns) = (Outcome::default(), by_field.then(Columns::default));
        let mut out = Output::new(Some(Host { model, values, files, subject, outcome, columns }));
        let exit = command.run(&mut out);
        let host = out.host().ok_or(PANICKED)?;
        let outcome = Outcome { exit, ..std::mem::take(&mut host.outcome) };
        outcome.with(host.columns.take()).map_err(|cause| cause.to_string())
    }
}

const PANICKED: &str = "aircomp failed in a way that is a bug; standard error may say where";

impl Running {
    /// The next event, if there is one in time.
    pub fn wait(&mut self, time: Duration) -> Option<Event> {
        match self.events.recv_timeout(time) {
            Ok(event) => Some(event),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Event::End(Err(PANICKED.to_owned()))),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.interrupt.raise();
    }
}

impl Host {
    pub fn keep(&mut self, object: &Value) -> Result<(), Failure> {
        match &mut self.columns {
            Some(columns) => columns.add_row(self.outcome.count, object).map_err(|cause| {
                Failure::Input(format!("cannot hold the results in a temporary file: {cause}"))
            })?,
            None => self.outcome.objects.push(object.to_string()),
        }
        self.outcome.count += 1;
        Ok(())
    }
}

fn data(values: Named) -> Data {
    values.into_iter().fold(Data::new(), |data, (name, value)| match value {
        Argument::Numbers(shape, numbers) => data.with(&name, array(shape, &numbers)),
        Argument::Text(text) => data.with(&name, aircomp::model::Value::formula(&text)),
    })
}
