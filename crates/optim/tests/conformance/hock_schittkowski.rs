//! The problems of `benches/hock_schittkowski`, whose comments give their optima.

use aircomp_model::Instance;
use aircomp_optim::{Options, Problem, Solution, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{SOLVERS, model};

/// What `benches/hock_schittkowski.py` counts for Ipopt, with the better of its two settings.
const REACHED_BY_IPOPT: usize = 85;

pub struct Case {
    pub name: String,
    text: String,
    pub instance: Instance,
}

pub fn cases() -> Vec<Case> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../benches/hock_schittkowski");
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    assert_eq!(paths.len(), 92);
    let case = |path: &std::path::PathBuf| {
        let text = std::fs::read_to_string(path).unwrap();
        Case { name: path.file_stem().unwrap().display().to_string(), instance: model(&text), text }
    };
    paths.iter().map(case).collect()
}

impl Case {
    fn optima(&self, kind: &str) -> Vec<f64> {
        let lead = format!("# {kind} optimum: ");
        self.text
            .lines()
            .filter_map(|line| Some(line.strip_prefix(&lead)?.parse().unwrap()))
            .collect()
    }

    /// The book's value does not count where it is known to be too high.
    fn best(&self) -> f64 {
        [self.optima("Corrected"), self.optima("Published")].concat()[0]
    }

    /// The standard start, within the bounds, with each entry moved by up to `spread` of its size.
    pub fn start_near(&self, spread: f64, rng: &mut impl Rng) -> Vec<f64> {
        let layout = self.instance.layout();
        let entry = |(i, start): (usize, &Option<f64>)| {
            let (lower, upper) = (layout.lower()[i], layout.upper()[i]);
            let start = start.unwrap().clamp(lower, upper);
            let reach = spread * (start.abs() + 0.1);
            rng.random_range((start - reach).max(lower)..(start + reach).min(upper))
        };
        layout.start().iter().enumerate().map(entry).collect()
    }

    fn assert_feasible(&self, solution: &Solution) {
        let layout = self.instance.layout();
        let mut values = vec![0.0; layout.constraint_count()];
        self.instance.constraints(&solution.x, &mut values);
        let mut sizes = vec![0.0; 1 + values.len()];
        self.instance.term_sizes(&solution.x, &mut sizes);
        for (j, relation) in layout.relations().iter().enumerate() {
            let is_met = relation.violation(values[j]) <= 1e-8 * sizes[1 + j].max(1.0);
            assert!(is_met, "{}: {solution:?}", self.name);
        }
        let inside = |(i, x)| (layout.lower()[i]..=layout.upper()[i]).contains(x);
        assert!(solution.x.iter().enumerate().all(inside), "{}: {solution:?}", self.name);
    }
}

fn is_near(found: f64, optimum: f64) -> bool {
    (found - optimum).abs() <= if optimum == 0.0 { 1e-12 } else { 1e-6 * optimum.abs() }
}

/// The problems whose best optimum is not reached from the standard start alone. Any other answer
/// that is called optimal must be a known local optimum.
fn misses(solver: Solver) -> Vec<String> {
    let is_missed = |case: &Case| {
        let solution = solver.solve(&case.instance).unwrap();
        if solution.status != Status::Optimal {
            assert_eq!(solution.status, Status::NotConverged, "{}", case.name);
            return true;
        }
        case.assert_feasible(&solution);
        let is_best = is_near(solution.objective, case.best());
        let is_local = case.optima("Other local").iter().any(|&it| is_near(solution.objective, it));
        assert!(is_best || is_local, "{}: {solution:?}", case.name);
        !is_best || solution.starts > 1
    };
    cases().into_iter().filter(is_missed).map(|case| case.name).collect()
}

#[test]
fn kkt_reaches_as_many_published_optima_as_ipopt() {
    let misses = misses(Solver::Kkt);
    assert!(cases().len() - misses.len() >= REACHED_BY_IPOPT, "{misses:?}");
}

#[test]
fn argmin_reaches_85_percent_of_the_published_optima() {
    let misses = misses(Solver::Argmin);
    assert!(100 * misses.len() <= 15 * cases().len(), "{misses:?}");
}

/// `SEED` draws other starts.
#[test]
fn an_optimum_from_any_start_is_not_bettered_from_a_point_beside_it() {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut rng, mut optima, mut runs) = (Xoshiro256PlusPlus::seed_from_u64(seed), 0, 0);
    for case in cases() {
        for (solver, other) in [(SOLVERS[0], SOLVERS[1]), (SOLVERS[1], SOLVERS[0])] {
            let options = Options::default().start(case.start_near(1.0, &mut rng));
            let found = solver.solve_with(&case.instance, &options).unwrap();
            runs += 1;
            if found.status != Status::Optimal {
                assert_eq!(found.status, Status::NotConverged, "{}", case.name);
                continue;
            }
            optima += 1;
            case.assert_feasible(&found);
            if !is_near(found.objective, case.best()) {
                let again = other.solve(&boxed(&case, &found.x)).unwrap();
                let gain = found.objective - again.objective;
                let is_bettered =
                    again.status == Status::Optimal && gain > 1e-7 * found.objective.abs();
                assert!(!is_bettered, "{}: {found:?}\n{again:?}", case.name);
            }
        }
    }
    assert!(100 * optima >= 95 * runs, "{optima} of {runs}");
}

/// The problem with each variable held close to its entry of `x`.
fn boxed(case: &Case, x: &[f64]) -> Instance {
    let (layout, mut i) = (case.instance.layout(), 0);
    let narrowed = |line: &str| {
        if !line.starts_with("var ") {
            return format!("{line}\n");
        }
        let reach = 1e-3 * (x[i].abs() + 0.1);
        let (lower, upper) =
            ((x[i] - reach).max(layout.lower()[i]), (x[i] + reach).min(layout.upper()[i]));
        i += 1;
        format!("var x{i} >= {lower:e}, <= {upper:e} start {:e}\n", 0.7 * lower + 0.3 * upper)
    };
    model(&case.text.lines().map(narrowed).collect::<String>())
}
