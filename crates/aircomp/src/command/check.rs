//! `aircomp check`

use std::path::PathBuf;
use std::sync::Arc;

use aircomp::crosscheck::figures::{magnitude, significant};
use aircomp::crosscheck::{CandidateError, ClaimReport, Family, LOCAL_OPTIMUM, Standing, Survey};
use aircomp::model::Instance;
use aircomp::optim::NoCandidate;
use aircomp::{Candidate, Check, Data, Model, Report, Solver, Status, Verdict};

use super::batch::each_case;
use super::data::{Case, DataFlags, Inputs};
use super::destinations::Destinations;
use super::exit::{Exit, Failure};
use super::fading::DrawFlags;
use super::output::Output;
use super::report::{self, Section};
use super::results::ResultFlags;
use super::rows::Rows;
use super::{data_file, generated, json, load};

#[derive(clap::Args)]
pub struct Arguments {
    /// Built-in models, .air files, or folders of them
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// How far two values of the objective may differ, relatively [default: 1e-6; without data, an exact fault of any size counts]
    #[arg(long, value_parser = tolerance, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Make this many instances, even if the data is complete [default without data: 120]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    instances: Option<u32>,
    /// Seeds the instances, any --fading, and the solvers' restarts
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Judge this solution in place of the closed form, in any format of --data: {"g": 1.2, "b": [0.4, 0.9]}
    #[arg(long, value_name = "FILE", conflicts_with = "instances")]
    candidate: Option<PathBuf>,
    #[command(flatten)]
    results: ResultFlags,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    draw: DrawFlags,
}

/// What is judged.
#[derive(Clone, Default)]
pub enum Subject {
    /// The model's own closed form.
    #[default]
    Stated,
    /// A solution computed elsewhere.
    Point(Data),
    /// A closed form in the host's language.
    Function(Function),
}

pub type Function = Arc<dyn Fn(&Instance) -> Result<Candidate, NoCandidate> + Send + Sync>;

impl Subject {
    fn family(&self, model: &Model) -> Family {
        match self.clone() {
            Self::Function(function) => Family::from(model).try_closed_form(move |it| function(it)),
            _ => Family::from(model),
        }
    }
}

/// The report on one model, and whether it is an agreement on a local optimum.
type Checked = (Section, bool);

fn tolerance(text: &str) -> Result<f64, String> {
    let within = text.parse().ok().filter(|&value: &f64| value > 0.0 && value < 1.0);
    within.ok_or_else(|| "a tolerance is a number above 0 and below 1, such as 1e-6".to_owned())
}

impl Arguments {
    pub fn run(self, out: &mut Output) -> Result<(), Failure> {
        let models = load::models(&self.models, out)?;
        let files = self.models.iter().chain(&self.candidate).map(PathBuf::as_path);
        self.results.open(&mut Destinations::beside(self.data.files().chain(files)), out)?;
        let inputs = self.draw.read(&self.data, &models, self.seed, out)?;
        let subject = match &self.candidate {
            Some(path) => {
                Subject::Point(data_file::candidate(path, &models, &inputs.sources, out)?)
            }
            None => out.host().map(|host| host.subject.clone()).unwrap_or_default(),
        };
        // Data that does not fit the last model is refused before any work on the first.
        let plans: Vec<_> = models
            .iter()
            .map(|model| self.survey(model, &inputs, &subject, out))
            .collect::<Result<_, _>>()?;
        let mut checked: Vec<Checked> = Vec::new();
        for (model, survey) in models.iter().zip(plans) {
            checked.extend(match survey {
                Some(survey) => self.on_generated_data(model, &survey, &subject, out)?,
                None => self.on_given_data(model, &inputs, &subject, out)?,
            });
        }
        let (sections, local): (Vec<_>, Vec<_>) = checked.into_iter().unzip();
        let remark = on_local_optima(local.into_iter().filter(|&it| it).count());
        report::print_with(&sections, "models", &remark, out)
    }

    fn check(&self) -> Check {
        self.tolerance.into_iter().fold(Check::default(), Check::tolerance).seed(self.seed)
    }

    /// The survey that `model` gets, or none if its data is given.
    fn survey(
        &self,
        model: &Model,
        inputs: &Inputs,
        subject: &Subject,
        out: &mut Output,
    ) -> Result<Option<Survey>, Failure> {
        let (fixed, phases) = inputs.data(model, 0)?;
        warn_of_magnitudes(subject, phases.is_some(), out);
        let is_point = matches!(subject, Subject::Point(_));
        if self.instances.is_some() {
            inputs.refuse_stack("--instances")?;
            if is_point {
                return Err(Failure::Input(
                    "--instances varies the data, which a candidate cannot follow".to_owned(),
                ));
            }
        }
        let is_table = inputs.count(model) > 1 || inputs.is_stacked();
        if is_table && self.instances.is_some() {
            let message = "--instances varies the data around one set of channels, but the file holds several";
            return Err(Failure::Input(message.to_owned()));
        }
        let is_complete = Family::from(model).is_given_by(&fixed)
            || (!fixed.is_empty() && inputs.case(model, 0).is_ok());
        if self.instances.is_none() && (is_complete || is_table || is_point) {
            return inputs.case(model, 0).map(|_| None);
        }
        let survey = Survey::default().check(self.check()).seed(self.seed).fix(fixed);
        // With no instances, this only validates the fixed data.
        survey.clone().instances(0).run(model)?;
        Ok(Some(match self.instances {
            Some(count) => survey.instances(count as usize),
            None => survey,
        }))
    }

    fn on_generated_data(
        &self,
        model: &Model,
        survey: &Survey,
        subject: &Subject,
        out: &mut Output,
    ) -> Result<Option<Checked>, Failure> {
        let findings = survey.run(subject.family(model))?;
        out.record(findings.verdict.into());
        let mut flags = String::new();
        if let Some(tolerance) = self.tolerance {
            flags += &format!(" --tolerance {tolerance:e}");
        }
        if self.seed != 0 {
            flags += &format!(" --seed {}", self.seed);
        }
        // No command can call the host's function.
        let flags = matches!(subject, Subject::Stated).then_some(&*flags);
        self.results.deliver(out, || generated::object(model, &findings, flags))?;
        out.flush()?;
        Ok((!self.results.json)
            .then(|| (generated::section(model, &findings, flags), findings.is_local())))
    }

    /// Checks each instance, and returns the report, unless the results went out as JSON.
    fn on_given_data(
        &self,
        model: &Model,
        inputs: &Inputs,
        subject: &Subject,
        out: &mut Output,
    ) -> Result<Option<Checked>, Failure> {
        let (check, count) = (self.check(), inputs.count(model));
        let solvers = match model.has_binaries() {
            true => [Solver::Milp, Solver::Enumeration],
            false => [Solver::Kkt, Solver::Argmin],
        };
        let [first, second] = solvers.map(Solver::name);
        let mut rows = Rows::new(count, &["verdict", "closed form", first, second, "gap"]);
        let (mut single, mut description, mut without_formula, mut local) = (None, None, 0, 0);
        let work = |case: &Case| Ok(judge(&check, case, subject));
        each_case(inputs, model, out, work, |out, case, judged| {
            let (report, claims) = judged?;
            warn_of_magnitudes(subject, case.phases.is_some(), out);
            let exit = Exit::from(&report);
            out.record(exit);
            self.results.deliver(out, || {
                let mut object = json::checked(&case, &report);
                object["claims"] = generated::claims(model, &claims);
                object["local"] = report.is_local.into();
                object["passing_tolerance"] = report.passing_tolerance.into();
                if let Ok(examined) = &report.closed_form {
                    object["distance"] = examined.distance.into();
                }
                Ok(object)
            })?;
            if self.results.json {
                return Ok(());
            }
            let description = description.get_or_insert_with(|| inputs.describe(&case));
            without_formula += usize::from(compares_solvers_alone(&report));
            local += usize::from(report.is_local);
            if count == 1 {
                single = Some(section(&case, &report, description));
            } else {
                rows.add(
                    &case,
                    (exit, &word(&report)),
                    || cells(&report, solvers),
                    || report.findings(),
                );
            }
            Ok(())
        })?;
        let many = |description: String| {
            let mut section = rows.finish(&description, &[]);
            if without_formula > 0 {
                section.subject += &format!(" (on {without_formula}, {SOLVERS_ALONE})");
            }
            section.subject += &on_local_optima(local);
            section
        };
        Ok(single.or_else(|| description.map(many)).map(|section| (section, local > 0)))
    }
}

/// Stands in the first line of a report on several instances or models.
fn on_local_optima(count: usize) -> String {
    if count > 0 { format!(" (on {count}, {LOCAL_OPTIMUM})") } else { String::new() }
}

fn warn_of_magnitudes(subject: &Subject, has_phases: bool, out: &mut Output) {
    if has_phases && matches!(subject, Subject::Function(_)) {
        out.warn(
            "the model's `h` is real, so the function is called with the channels' magnitudes; \
             what it does with their phases is not tested",
        );
    }
}

/// The check of one instance, with the claims among its notes. A false one makes it disagree.
fn judge(
    check: &Check,
    case: &Case,
    subject: &Subject,
) -> Result<(Report, Vec<ClaimReport>), Failure> {
    let instance = &case.instance;
    let refuse = |cause: CandidateError| {
        let place = case.place.as_ref().map(|place| format!(" on {place}")).unwrap_or_default();
        Failure::Input(format!("{}{place}: {cause}", instance.model().name()))
    };
    let mut report = match subject {
        Subject::Stated => check.run(instance, instance).map_err(Into::into),
        Subject::Point(values) => check.run_candidate(instance, values),
        Subject::Function(_) => {
            check.run_on(&subject.family(instance.model()), instance).map_err(Into::into)
        }
    }
    .map_err(refuse)?;
    let is_stated = matches!(subject, Subject::Stated);
    // A test of a function must not pass on the solvers alone.
    if !is_stated && compares_solvers_alone(&report) {
        (report.verdict, report.is_local) = (Verdict::Undecided, false);
    }
    // Exact arithmetic can refute a claim at a closed form that the solvers leave undecided.
    let agrees = report.verdict == Verdict::Agree;
    let is_open = report.verdict == Verdict::Undecided && instance.model().has_closed_form();
    if !is_stated || !(agrees || is_open) {
        return Ok((report, Vec::new()));
    }
    let mut claims = check.claims(instance.model(), instance.data())?;
    claims.retain(|claim| agrees || claim.standing == Standing::False);
    report.notes.extend(claims.iter().map(ToString::to_string));
    if claims.iter().any(|claim| claim.standing == Standing::False) {
        (report.verdict, report.doubt, report.is_local) = (Verdict::Disagree, None, false);
    }
    Ok((report, claims))
}

/// Stands in the first line, lest `agree` be read as support for a formula.
const SOLVERS_ALONE: &str = "no closed form applies, so only the solvers are compared";

fn compares_solvers_alone(report: &Report) -> bool {
    matches!(report.closed_form, Err(NoCandidate::Absent | NoCandidate::NotApplicable(_)))
        && !report.is_infeasible_or_unbounded()
}

/// The verdict; but that a problem has no optimum says more than `undecided`.
fn word(report: &Report) -> String {
    if !report.is_infeasible_or_unbounded() {
        return report.verdict.to_string();
    }
    let is_unbounded = report.solutions.iter().any(|(_, found)| found.status == Status::Unbounded);
    if is_unbounded { Status::Unbounded } else { Status::Infeasible }.to_string()
}

fn section(case: &Case, report: &Report, description: &str) -> Section {
    let mut subject = report::subject(&case.instance);
    if compares_solvers_alone(report) {
        subject += &format!(" ({SOLVERS_ALONE})");
    }
    if report.is_local {
        subject += &format!(" ({LOCAL_OPTIMUM})");
    }
    let body = format!("{description}\n{}\n{}", report::phases(case), report.details());
    let body = body + &super::globality::line(&case.instance, report);
    Section { exit: report.into(), word: word(report), subject, body }
}

fn cells(report: &Report, solvers: [Solver; 2]) -> Vec<String> {
    let closed_form = match &report.closed_form {
        Ok(examined) => significant(examined.analysis.objective, 10),
        Err(NoCandidate::Undefined(_)) => "undefined".to_owned(),
        Err(_) => "-".to_owned(),
    };
    let solved = |wanted: Solver| match report.solutions.iter().find(|entry| entry.0 == wanted) {
        Some((_, found)) if found.status == Status::Optimal => significant(found.objective, 10),
        Some((_, found)) => found.status.to_string(),
        None => "-".to_owned(),
    };
    let gap = magnitude(report.gap().unwrap_or(f64::NAN));
    vec![closed_form, solved(solvers[0]), solved(solvers[1]), gap]
}
