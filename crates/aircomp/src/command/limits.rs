//! The flags that limit a solver's work, and the one that shows it.

use std::sync::Once;
use std::time::Duration;

use aircomp::optim::{Iteration, Options};

use super::output::complain;

#[derive(clap::Args)]
pub struct LimitFlags {
    /// Stop a solver after this many iterations on an instance, and give its best point
    #[arg(long, value_name = "COUNT", allow_hyphen_values = true)]
    max_iterations: Option<usize>,
    /// Stop a solver after this time on an instance, and give its best point
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
    /// Print a solver's iterations on standard error
    #[arg(long)]
    verbose: bool,
}

impl LimitFlags {
    /// The options for one instance. Many are solved at once, so each line names its `place`.
    pub fn options(&self, place: Option<&str>) -> Options {
        let options =
            self.max_iterations.into_iter().fold(Options::default(), Options::max_iterations);
        let options = self.time_limit.into_iter().fold(options, Options::time_limit);
        if !self.verbose {
            return options;
        }
        let place = place.map(|place| format!("  {place}")).unwrap_or_default();
        options.observer(move |iteration| print(iteration, &place))
    }
}

fn print(iteration: &Iteration, place: &str) {
    static HEADING: Once = Once::new();
    HEADING.call_once(|| complain("iteration  start           objective  violation    seconds"));
    let Iteration { count, start, objective, infeasibility, seconds, .. } = iteration;
    let figures = if iteration.seeks_feasibility {
        format!("{:>29}", "seeking a feasible point")
    } else {
        format!("{objective:>18.10e}  {infeasibility:>9.1e}")
    };
    complain(format_args!("{count:>9}  {start:>5}  {figures}  {seconds:>9.6}{place}"));
}

/// A limit beyond what a `Duration` holds, such as `inf`, is no limit; a tiny one stays above zero.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let positive = text.parse().ok().filter(|&value: &f64| value > 0.0);
    positive
        .map(|value| Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX))
        .map(|limit| limit.max(Duration::from_nanos(1)))
        .ok_or_else(|| "a time limit is a number of seconds above 0, such as 10".to_owned())
}
