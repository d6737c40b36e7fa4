//! A progress bar on a terminal, and a stop on an interrupt.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

use aircomp::optim::interrupt::Interrupt;
use aircomp::simulation::Control;
use indicatif::{ProgressBar, ProgressStyle};

const TICK: Duration = Duration::from_millis(200);
const STYLE: &str = "{wide_bar} {percent}% of {human_len} draws, {eta} left";
/// What shells report of a process that an interrupt ended.
const INTERRUPTED: i32 = 130;

/// Does `work` under a control that the first interrupt stops. A second one ends the process.
pub fn watch<T>(work: impl FnOnce(&Control) -> T) -> T {
    let control = Control::new();
    if let Some(interrupt) = Interrupt::watched() {
        // The signals and the terminal are the host's.
        return beside(|ended| relay(&interrupt, &control, ended), || work(&control));
    }
    let interrupted = control.clone();
    // This fails where interrupts are ignored, as in a script's background job, and so they stay.
    let _ = ctrlc::try_set_handler(move || {
        if interrupted.is_stopped() {
            process::exit(INTERRUPTED);
        }
        interrupted.stop();
    });
    beside(|ended| show(&control, ended), || work(&control))
}

/// Does `work` while another thread runs `watcher`, whose channel closes when the work ends.
fn beside<T>(watcher: impl FnOnce(Receiver<()>) + Send, work: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        scope.spawn(|| watcher(ended));
        work()
    })
}

fn relay(interrupt: &Interrupt, control: &Control, ended: Receiver<()>) {
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if interrupt.is_raised() {
            control.stop();
        }
    }
}

/// indicatif draws nothing unless standard error is a terminal.
fn show(control: &Control, ended: Receiver<()>) {
    let mut shown = None;
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let bar = shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(STYLE).expect("the template is valid");
            ProgressBar::no_length().with_style(style)
        });
        bar.set_length(control.planned());
        bar.set_position(control.done());
    }
    shown.inspect(ProgressBar::finish_and_clear);
}
