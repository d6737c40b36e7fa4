//! `aircomp simulate`

use std::path::PathBuf;

use aircomp::simulation::{Shard, Simulation};
use aircomp::{CHANNEL, Method};

use super::data::DataFlags;
use super::estimates::EstimateFlags;
use super::exit::Failure;
use super::fading::FadingFlags;
use super::output::Output;
use super::solve::SolverFlag;
use super::{load, over, progress, setting};

#[derive(clap::Args)]
pub struct Arguments {
    /// Built-in models, .air files, or folders of them; all get the same draws
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// How many draws, for each model and value
    #[arg(long, value_name = "COUNT", default_value = "1e5", value_parser = count)]
    draws: u64,
    /// Seeds the draws
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// What to vary: K=2,5,10 or P=0.1:100:20:log (FROM:TO:COUNT)
    #[arg(long, value_name = "NAME=VALUES")]
    over: Option<String>,
    /// The parameter that the fading fills
    #[arg(long, value_name = "NAME", default_value = CHANNEL)]
    fill: String,
    /// How to solve [default: the closed form where one applies, else kkt]
    #[arg(long)]
    solver: Option<SolverFlag>,
    /// Random starts for each draw that a solver takes [default: only where they are seen to help]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16))]
    restarts: Option<u16>,
    /// The confidence of the intervals
    #[arg(long, value_name = "LEVEL", default_value_t = 0.95)]
    confidence: f64,
    /// The levels of the quantiles [default: 0.05,0.5,0.95,0.99]
    #[arg(long, value_name = "LEVELS", value_delimiter = ',')]
    quantiles: Option<Vec<f64>>,
    /// Count the draws that are infeasible or worse than each of these objectives
    #[arg(long, value_name = "THRESHOLDS", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = setting::number)]
    outage: Vec<f64>,
    /// How many threads [default: one for each core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// Make one part of the draws, such as 3/8, and print JSON for `merge`
    #[arg(long, value_name = "I/N", conflicts_with_all = ["plot", "out"])]
    shard: Option<Shard>,
    #[command(flatten)]
    results: EstimateFlags,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    fading: FadingFlags,
}

/// Reads `1000000`, `1_000_000` or `1e6`.
pub fn count(text: &str) -> Result<u64, String> {
    let number = text.replace('_', "").parse().ok();
    let whole = number.filter(|it: &f64| (1.0..u64::MAX as f64).contains(it) && it.fract() == 0.0);
    whole.map(|it| it as u64).ok_or_else(|| "give a whole number above 0, such as 1e6".to_owned())
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let models = load::models(&self.models, out)?;
        let axis = self.over.as_deref().map(over::axis).transpose()?;
        let (fading, data) = self.fading.read(&self.data, &models, out)?;
        if let Some(name) = axis.as_ref().map(|it| it.name()).filter(|it| data.get(it).is_some()) {
            out.warn(format_args!("--over {name} wins over the value given for {name}"));
        }
        self.over.iter().for_each(|text| _ = over::notation(text, &models, out));
        let names = models.iter().map(|model| model.name().as_ref());
        self.results.open(self.data.files().chain(names), out)?;
        self.results.check_plot(&models, axis.is_some())?;

        let simulation = self.settings(Simulation::new(fading));
        let estimates = progress::watch(|control| {
            simulation.control(control).run_all(&models, &data, axis.as_ref())
        })?;
        // A host that has left wants no file of a partial run.
        aircomp::optim::interrupt::checkpoint();
        self.results.deliver(&estimates, self.over.as_deref(), out)
    }

    fn settings(&self, simulation: Simulation) -> Simulation {
        let simulation = simulation
            .draws(self.draws)
            .seed(self.seed)
            .channel(&self.fill)
            .method(self.solver.map(Method::from).unwrap_or_default())
            .confidence(self.confidence)
            .outages(&*self.outage);
        let simulation = self.quantiles.clone().into_iter().fold(simulation, Simulation::quantiles);
        let simulation = self.threads.into_iter().fold(simulation, Simulation::threads);
        let simulation = self.shard.into_iter().fold(simulation, Simulation::shard);
        self.restarts.map(usize::from).into_iter().fold(simulation, Simulation::restarts)
    }
}
