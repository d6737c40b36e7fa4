//! `aircomp bench`

mod instances;
mod machine;
mod measure;
mod results;

use std::path::PathBuf;
use std::slice;
use std::time::Duration;

use aircomp::crosscheck::{figures::csv_file, write_atomically};
use aircomp::model::Instance;
use aircomp::optim::Options;
use aircomp::{Method, Solver, find_model};
use clap::ValueEnum;

use super::data::DataFlags;
use super::destinations::Destinations;
use super::exit::Failure;
use super::fading::FadingFlags;
use super::limits::seconds;
use super::output::Output;
use super::plot::PlotFlags;
use super::solve::SolverFlag;
use instances::Instances;
use machine::Machine;
use measure::Rules;
use results::Results;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in model or an .air file
    model: PathBuf,
    /// What to vary: K=10,100,1000 or P=0.1:100:4:log [default: the first open size, 10 to 10000]
    #[arg(long, value_name = "NAME=VALUES")]
    over: Option<String>,
    /// Which to time [default: the closed form if there is one, and kkt and argmin, or with binaries milp]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    solver: Vec<SolverFlag>,
    /// How many instances at each value [default: 10, or those of --channels]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    instances: Option<u32>,
    /// Seeds the instances and the random starts
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Random starts for each solve, beyond the solver's own first one
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    restarts: u16,
    /// The relative error in the objective up to which a solve is a success
    #[arg(long, value_name = "ERROR", default_value = "1e-6", value_parser = positive)]
    tolerance: f64,
    /// The longest solve; a solver that has spent as long on one value leaves its other instances
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    time_limit: Duration,
    /// Write the results to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the results to this file as a LaTeX table
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,
    /// Print one JSON object for each value and solver
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    fading: FadingFlags,
}

fn positive(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|it: &f64| *it > 0.0 && it.is_finite());
    number.ok_or_else(|| "give a number above 0".to_owned())
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let model = find_model(&self.model)?;
        let mut inputs = self.data.read(slice::from_ref(&model), out)?;
        let fading = self.fading.fading(&mut inputs, out)?;
        let mut instances = Instances::new(&model, inputs, fading, self.seed)?;
        instances.vary(self.over.as_deref(), out)?;
        let count = instances.count(self.instances)?;
        self.check_paths(instances.swept().is_some())?;
        let rules = self.rules(&instances.make(instances.values()[0], 0)?)?;

        let (description, mut rows) = (instances.describe(out)?, Vec::new());
        for value in instances.values() {
            rows.extend(rules.measure(value, (0..count).map(|at| instances.make(value, at)))?);
        }
        rows.iter().for_each(|row| out.record(row.exit));
        let results = Results {
            model: model.name(),
            swept: instances.swept(),
            description,
            seed: self.seed,
            tolerance: self.tolerance,
            machine: Machine::this(),
            rows,
        };
        self.deliver(&results, out)
    }

    fn rules(&self, first: &Instance) -> Result<Rules, Failure> {
        let (name, has_formula) = (first.model().name(), first.model().has_closed_form());
        if self.solver.contains(&SolverFlag::ClosedForm) && !has_formula {
            let message =
                format!("--solver closed-form: {name} states no `solution`; use a solver");
            return Err(Failure::Input(message));
        }
        let chosen = SolverFlag::value_variants().iter().filter(|it| self.solver.contains(it));
        let mut methods: Vec<Method> = chosen.map(|&flag| flag.into()).collect();
        if methods.is_empty() {
            let suited = Solver::suited_to(first);
            methods.extend(has_formula.then_some(Method::ClosedForm));
            methods.push(Method::Solver(suited));
            methods.extend((suited == Solver::Kkt).then_some(Method::Solver(Solver::Argmin)));
        }
        Ok(Rules {
            methods,
            options: Options::default()
                .restarts(self.restarts.into())
                .seed(self.seed)
                .time_limit(self.time_limit),
            time_limit: self.time_limit.as_secs_f64(),
            tolerance: self.tolerance,
        })
    }

    /// Refuses, before the work, a file that cannot be made or that would replace another.
    fn check_paths(&self, has_axis: bool) -> Result<(), Failure> {
        if self.plot.path().is_some() && !has_axis {
            return Err(Failure::Input("--plot needs an axis: give --over NAME=VALUES".to_owned()));
        }
        let mut taken = Destinations::beside(self.data.files().chain([&*self.model]));
        taken.reserve_in_folder("--csv", self.csv.as_deref())?;
        taken.reserve_in_folder("--latex", self.latex.as_deref())?;
        taken.reserve_in_folder("--plot", self.plot.path())
    }

    /// The report comes first, so that a file that cannot be written does not cost the results.
    fn deliver(&self, results: &Results, out: &mut Output) -> Result<(), Failure> {
        if cfg!(debug_assertions) {
            out.warn("this is a debug build; for true times, build with --release");
        }
        if self.json {
            results.objects().try_for_each(|object| out.line(object))?;
        } else {
            out.print(results.report())?;
        }
        for (path, text) in [(&self.csv, csv_file(results.csv())), (&self.latex, results.latex())] {
            let Some(path) = path else { continue };
            write_atomically(path, &text).map_err(|cause| {
                Failure::Input(format!("cannot write {}: {cause}", path.display()))
            })?;
        }
        self.plot.draw(self.over.as_deref(), || Ok(results.curves()), out)
    }
}
