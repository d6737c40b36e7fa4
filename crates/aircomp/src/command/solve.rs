//! `aircomp solve`

use std::path::PathBuf;

use aircomp::crosscheck::figures::{duration, magnitude, significant, table};
use aircomp::optim::{Block, Layout, analyze};
use aircomp::{Answer, Method, Solver, Status};

use super::batch::each_case;
use super::data::{Case, DataFlags};
use super::destinations::Destinations;
use super::exit::{Exit, Failure};
use super::fading::DrawFlags;
use super::globality::{self, RestartFlags};
use super::limits::LimitFlags;
use super::output::Output;
use super::report::{self, Section};
use super::results::ResultFlags;
use super::rows::Rows;
use super::{json, load};

/// The most blocks of variables, and of constraints, that a report lists.
const MOST_BLOCKS: usize = 12;
/// The most scalar variables that get a column in the table of many instances.
const MOST_COLUMNS: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in model or an .air file
    model: PathBuf,
    /// How to solve [default: the closed form where one applies, else kkt, or with binaries milp]
    #[arg(long)]
    solver: Option<SolverFlag>,
    #[command(flatten)]
    starts: RestartFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    draw: DrawFlags,
}

/// The values of `--solver`.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum SolverFlag {
    ClosedForm,
    Kkt,
    Argmin,
    Milp,
    Enumeration,
}

impl From<SolverFlag> for Method {
    fn from(flag: SolverFlag) -> Self {
        match flag {
            SolverFlag::ClosedForm => Self::ClosedForm,
            SolverFlag::Kkt => Self::Solver(Solver::Kkt),
            SolverFlag::Argmin => Self::Solver(Solver::Argmin),
            SolverFlag::Milp => Self::Solver(Solver::Milp),
            SolverFlag::Enumeration => Self::Solver(Solver::Enumeration),
        }
    }
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let model = load::model(&self.model, out)?;
        let (name, method) = (model.name(), self.solver.map(Method::from).unwrap_or_default());
        if method == Method::ClosedForm && !model.has_closed_form() {
            let message =
                format!("--solver closed-form: {name} states no `solution`; use a solver");
            return Err(Failure::Input(message));
        }
        self.results
            .open(&mut Destinations::beside(self.data.files().chain([&*self.model])), out)?;
        let inputs =
            self.draw.read(&self.data, std::slice::from_ref(&model), self.starts.seed, out)?;
        let (count, RestartFlags { restarts, seed }) = (inputs.count(&model), self.starts);
        let (mut single, mut many) = (None, None);
        let (mut notes, mut optima, mut globals) = (Vec::new(), 0, 0);
        let work = |case: &Case| {
            let options = self.limits.options(case.place.as_deref().filter(|_| count > 1));
            method.solve_instance_with(&case.instance, restarts, &options.seed(seed))
        };
        each_case(&inputs, &model, out, work, |out, case, answer| {
            let exit = Exit::from(answer.status);
            out.record(exit);
            if let Some(warning) = &answer.warning {
                let place = case.place.as_ref().map(|place| format!("{place}: "));
                let place = place.unwrap_or_default();
                let name = super::repeat::path_word(name);
                out.warn(format_args!("{place}{warning}; run `aircomp check {name}` on this data"));
            }
            self.results.deliver(out, || Ok(json::solved(&case, &answer)))?;
            if self.results.json {
                return Ok(());
            }
            if count == 1 {
                single = Some(section(&case, &answer, &inputs.describe(&case)));
                return Ok(());
            }
            optima += usize::from(answer.status == Status::Optimal);
            globals += usize::from(answer.global.is_some());
            let (rows, _) = many.get_or_insert_with(|| {
                let mut headings = vec!["status", "solver", "objective"];
                headings.extend(columns(case.layout()).map(Block::name));
                (Rows::new(count, &headings), inputs.describe(&case))
            });
            let (word, findings) =
                (answer.status.to_string(), || Vec::from_iter(answer.reason.clone()));
            rows.add(&case, (exit, &word), || cells(case.layout(), &answer), findings);
            if let (Some(why), 0) = (stand_in(&answer), notes.len()) {
                notes.push(format!(
                    "{} is first used on {}: {why}",
                    answer.solver_name(),
                    case.place.unwrap_or_default()
                ));
            }
            Ok(())
        })?;
        notes.push(format!(
            "{globals} of {optima} optima are shown to be global; --json gives the reasons"
        ));
        let many = many.map(|(rows, description)| rows.finish(&description, &notes));
        report::print(single.or(many).as_slice(), "models", out)
    }
}

/// Why a solver stood in for the closed form, if one did.
fn stand_in(answer: &Answer) -> Option<&String> {
    answer.solver.and(answer.note.as_ref().or(answer.warning.as_ref()))
}

pub fn columns(layout: &Layout) -> impl Iterator<Item = &Block> {
    let is_one_number = |block: &&Block| block.shape().is_empty() && !block.is_complex();
    layout.declared_variables().iter().filter(is_one_number).take(MOST_COLUMNS)
}

pub fn cells(layout: &Layout, answer: &Answer) -> Vec<String> {
    let mut cells = vec![answer.solver_name().to_owned()];
    if answer.status == Status::Optimal {
        cells.push(significant(answer.objective, 10));
        cells.extend(columns(layout).map(|block| significant(answer.x[block.range().start], 6)));
    }
    cells
}

fn section(case: &Case, answer: &Answer, description: &str) -> Section {
    let (layout, mut subject) = (case.layout(), report::subject(&case.instance));
    let mut body = format!("{description}\n\n");
    let variables = || {
        listing(layout.declared_variables(), "variable", |block| {
            let text = if block.is_complex() { report::complex_numbers } else { report::numbers };
            let values = &answer.x[block.range()];
            let mut cells = vec![text(block.shape(), values, 8)];
            if values.len() > 1 && layout.binaries().contains(&block.range().start) {
                cells.push(format!("{} of {} chosen", values.iter().sum::<f64>(), values.len()));
            }
            cells
        })
    };
    if let Some(reason) = &answer.reason {
        body += &format!("Why: {reason}.\n");
        if answer.solver.is_some() && !answer.x.is_empty() {
            body += &format!("\n{}\n{}\n", best_so_far(case, answer), variables());
        }
    } else {
        subject += &format!(": objective {}", significant(answer.objective, 12));
        body += &variables();
        body += &report::phases(case);
        if answer.multipliers.iter().any(|it| !it.is_nan()) {
            body += "\n";
            body += &listing(layout.constraints(), "multiplier", |block| {
                let multipliers = &answer.multipliers[block.range()];
                let values = report::numbers(block.shape(), multipliers, 6);
                vec![values, meaning(layout, block, multipliers)]
            });
        }
        body += &format!("\n{}\n", globality::sentence(answer));
        if let Some(better) = globality::better_point(&case.instance, answer) {
            body += &format!("It is not the best: {better}.\n");
        }
    }
    let time = duration(answer.seconds);
    body += &match answer.solver {
        None if answer.reason.is_some() => {
            format!("Try --solver {}, or `aircomp check`", Solver::suited_to(&case.instance).name())
        }
        None => format!("By the closed form, in {time}"),
        Some(solver) => {
            let starts =
                if answer.starts > 1 { &format!(", starts: {}", answer.starts) } else { "" };
            format!("By {}, in {time} (iterations: {}{starts})", solver.name(), answer.iterations)
        }
    };
    body += &stand_in(answer).map_or(".\n".to_owned(), |why| format!(", since {why}.\n"));
    Section { exit: answer.status.into(), word: answer.status.to_string(), subject, body }
}

/// What to make of the point at which the solver stopped short of an optimum.
fn best_so_far(case: &Case, answer: &Answer) -> String {
    let chosen = aircomp::optim::Fixed::new(&case.instance, &answer.x);
    let violation = analyze(&chosen, &answer.x).map_or(f64::NAN, |it| it.infeasibility);
    format!(
        "The best point so far has objective {} and relative violation {}:",
        significant(answer.objective, 12),
        magnitude(violation)
    )
}

/// A row for each block, headed by `kind` and the block's name.
fn listing(blocks: &[Block], kind: &str, cells: impl Fn(&Block) -> Vec<String>) -> String {
    let row = |block: &Block| [vec![format!("{kind} {}", block.name())], cells(block)].concat();
    let rows: Vec<_> = blocks.iter().take(MOST_BLOCKS).map(row).collect();
    match blocks.len() - rows.len() {
        0 => table(&rows),
        rest => format!("{}… and {rest} more, which --json lists\n", table(&rows)),
    }
}

/// What the largest multiplier of a block says of the objective.
fn meaning(layout: &Layout, block: &Block, multipliers: &[f64]) -> String {
    let largest = multipliers.iter().enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let Some((offset, &multiplier)) = largest.filter(|(_, multiplier)| **multiplier != 0.0) else {
        return "the objective does not change with the limit".to_owned();
    };
    let price = layout.price(block.range().start + offset, multiplier);
    let (verb, amount) = (if price < 0.0 { "falls" } else { "rises" }, significant(price.abs(), 4));
    let of =
        if block.shape().is_empty() { "" } else { &format!(" of {}", block.entry_name(offset)) };
    format!("the objective {verb} by {amount} per unit added to the limit{of}")
}
