//! Reads one request as JSON, solves it over and over, and prints the point and the time of a solve.

#[cfg(feature = "ripopt")]
mod peer;

use std::collections::BTreeMap;
use std::io::{self, BufWriter};

use aircomp_model::{Data, Instance, Model, Value};
use aircomp_optim::{Solver, Status};
use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

type Failure = Box<dyn std::error::Error>;

#[derive(Deserialize)]
struct Request {
    /// The text of an `.air` file.
    model: String,
    data: BTreeMap<String, Array>,
    method: Method,
    /// Solves are repeated until they have taken this long.
    seconds: f64,
}

#[derive(Deserialize)]
struct Array {
    shape: Vec<usize>,
    real: Vec<f64>,
    imaginary: Option<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(tag = "name", rename_all = "lowercase")]
enum Method {
    Kkt,
    Argmin,
    #[cfg(feature = "ripopt")]
    Ripopt(peer::Settings),
}

#[derive(Serialize)]
struct Outcome {
    x: Vec<f64>,
    iterations: usize,
    converged: bool,
}

#[derive(Serialize)]
struct Reply {
    #[serde(flatten)]
    outcome: Outcome,
    /// The processor time of one solve.
    seconds: f64,
    /// The most memory that the whole process has held, where the system tells.
    peak_bytes: Option<u64>,
}

fn main() -> Result<(), Failure> {
    let request: Request = serde_json::from_str(&io::read_to_string(io::stdin())?)?;
    let mut data = Data::new();
    for (name, Array { shape, real, imaginary }) in request.data {
        let value = match imaginary {
            Some(imaginary) => Value::complex(shape, real.into_iter().zip(imaginary)),
            None => Value::array(shape, real),
        };
        data.set(&name, value);
    }
    let instance = Model::parse("the model", &request.model)?.instance(&data)?;
    let reply = match request.method {
        Method::Kkt => time(request.seconds, || ours(Solver::Kkt, &instance))?,
        Method::Argmin => time(request.seconds, || ours(Solver::Argmin, &instance))?,
        #[cfg(feature = "ripopt")]
        Method::Ripopt(settings) => {
            let peer = peer::Ripopt::new(&instance, settings)?;
            time(request.seconds, || Ok(peer.solve()))?
        }
    };
    Ok(serde_json::to_writer(BufWriter::new(io::stdout()), &reply)?)
}

fn ours(solver: Solver, instance: &Instance) -> Result<Outcome, Failure> {
    let solution = solver.solve(instance)?;
    let converged = solution.status == Status::Optimal;
    Ok(Outcome { x: solution.x, iterations: solution.iterations, converged })
}

/// The first solve only warms the caches, unless it alone takes up the time.
fn time(least: f64, solve: impl Fn() -> Result<Outcome, Failure>) -> Result<Reply, Failure> {
    let began = ProcessTime::now();
    let outcome = solve()?;
    let mut seconds = began.elapsed().as_secs_f64();
    if seconds < least {
        let (began, mut count) = (ProcessTime::now(), 0.0);
        seconds = 0.0;
        while seconds * count < least {
            std::hint::black_box(solve()?);
            count += 1.0;
            seconds = began.elapsed().as_secs_f64() / count;
        }
    }
    Ok(Reply { outcome, seconds, peak_bytes: peak_bytes() })
}

fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()?)
}
