//! The outcome of a survey.

use std::fmt;

use aircomp_model::Data;

use super::Trial;
use crate::figures::{complex_list, exact, list};
use crate::generate::Space;
use crate::{ClaimReport, LOCAL_OPTIMUM, Report, Standing, Verdict};

/// Small, round data on which a closed form is wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Counterexample {
    /// Every size and parameter.
    pub data: Data,
    /// The check on that data.
    pub report: Report,
    /// The tolerance of that check, if the fault is too faint for the default.
    pub tolerance: Option<f64>,
}

/// What a [`Survey`](crate::Survey) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// `Agree` if nothing is false and enough was decided: half of the instances that have an
    /// optimum, and a tenth of all.
    pub verdict: Verdict,
    /// How many instances were checked.
    pub instances: usize,
    /// How many of them agreed.
    pub agreed: usize,
    /// How many of those agreed on an optimum that is not shown to be global.
    pub agreed_locally: usize,
    /// Each reason for which instances were undecided, and how many.
    pub undecided: Vec<(String, usize)>,
    /// The name, the least and the greatest value of each size.
    pub sizes: Vec<(String, usize, usize)>,
    /// The branches and the states of constraints that no agreeing instance was in.
    pub never_reached: Vec<String>,
    /// Present if the closed form is wrong.
    pub counterexample: Option<Counterexample>,
    /// One for each claim; none if the closed form is wrong.
    pub claims: Vec<ClaimReport>,
    name: String,
    /// The model's complex parameters.
    complex: Vec<String>,
    assumptions: Vec<String>,
    seed: u64,
    has_closed_form: bool,
    without_optimum: usize,
}

impl Findings {
    pub(super) fn tally(space: &Space, seed: u64, trials: &[Trial]) -> Self {
        let doubts = trials.iter().filter_map(|trial| trial.doubt.as_ref());
        let mut undecided: Vec<(String, usize)> = Vec::new();
        for (reason, _) in doubts {
            match undecided.iter_mut().find(|known| known.0 == *reason) {
                Some(known) => known.1 += 1,
                None => undecided.push((reason.clone(), 1)),
            }
        }
        let extent = |(at, name): (usize, &String)| {
            let sizes = || trials.iter().map(|trial| trial.draw.sizes[at]);
            Some((name.clone(), sizes().min()?, sizes().max()?))
        };
        let assumptions = &space.family.model.statements().assumptions;
        let is_wrong = trials.iter().any(|trial| trial.verdict == Verdict::Disagree);
        Self {
            verdict: if is_wrong { Verdict::Disagree } else { Verdict::Undecided },
            instances: trials.len(),
            agreed: trials.iter().filter(|trial| trial.verdict == Verdict::Agree).count(),
            agreed_locally: trials.iter().filter(|trial| trial.is_local).count(),
            undecided,
            sizes: space.family.model.sizes().iter().enumerate().filter_map(extent).collect(),
            never_reached: Vec::new(),
            counterexample: None,
            claims: Vec::new(),
            complex: (space.family.model.declared_parameters().iter())
                .filter(|it| it.is_complex())
                .map(|it| it.name().to_owned())
                .collect(),
            name: space.family.model.name().to_owned(),
            assumptions: assumptions.iter().map(ToString::to_string).collect(),
            seed,
            has_closed_form: space.family.has_closed_form(),
            without_optimum: trials.iter().filter(|trial| trial.has_no_optimum()).count(),
        }
    }

    pub(super) fn concluded(mut self) -> Self {
        let any = |standing: Standing| self.claims.iter().any(|claim| claim.standing == standing);
        if any(Standing::False) {
            self.verdict = Verdict::Disagree;
        } else if self.verdict != Verdict::Disagree && self.is_solid() && !any(Standing::Unclear) {
            self.verdict = Verdict::Agree;
        }
        self
    }

    fn is_solid(&self) -> bool {
        self.agreed > 0
            && 2 * self.agreed >= self.instances - self.without_optimum
            && 10 * self.agreed >= self.instances
    }

    /// The data behind a `Disagree`: against the closed form, or else against the first false claim.
    pub fn failing_data(&self) -> Option<&Data> {
        let of_claim = || self.claims.iter().find_map(|claim| claim.counterexample.as_ref());
        self.counterexample.as_ref().map(|it| &it.data).or_else(of_claim)
    }

    /// The tolerance that a check of [`Self::failing_data`] needs, if the default is too wide.
    pub fn failing_tolerance(&self) -> Option<f64> {
        let of_claim = || self.claims.iter().find(|it| it.counterexample.is_some())?.tolerance;
        self.counterexample.as_ref().map_or_else(of_claim, |it| it.tolerance)
    }

    /// Whether the verdict is `Agree`, but some optimum is not shown to be global.
    pub fn is_local(&self) -> bool {
        self.verdict == Verdict::Agree && self.agreed_locally > 0
    }

    /// The report, with the line that `repeat` gives under each counterexample.
    #[doc(hidden)]
    pub fn describe(&self, repeat: &dyn Fn(&Data) -> Option<String>) -> String {
        let repeat = |data: &Data, tolerance: Option<f64>| match (repeat(data), tolerance) {
            (Some(line), Some(tolerance)) => {
                Some(format!("repeat: {line} --tolerance {tolerance:e}"))
            }
            (None, Some(tolerance)) => {
                Some(format!("a check of these data shows it at a tolerance of {tolerance:e}"))
            }
            (line, None) => line.map(|line| format!("repeat: {line}")),
        };
        let head = format!("{}  {}", self.verdict, self.name);
        if let Some(Counterexample { data, report, tolerance }) = &self.counterexample {
            let mut lines = vec![
                format!("{head}, at {}\n", shown(&data.joined(&self.complex))),
                report.details(),
            ];
            lines.extend(repeat(data, *tolerance));
            return lines.join("\n").trim_end().to_owned() + "\n";
        }
        let extent = |(name, least, most): &(String, usize, usize)| match least == most {
            true => format!(", {name} = {least}"),
            false => format!(", {name} from {least} to {most}"),
        };
        let sizes: String = self.sizes.iter().map(extent).collect();
        let plural = if self.instances == 1 { "" } else { "s" };
        let scope = match self.is_local() {
            true => format!(" (on {}, {LOCAL_OPTIMUM})", self.agreed_locally),
            false => String::new(),
        };
        let mut lines = vec![format!(
            "{head}, {} instance{plural}{sizes}, seed {}{scope}\n",
            self.instances, self.seed
        )];
        let parties = match self.has_closed_form {
            true => "the closed form and the solvers",
            false => "the two solvers (there is no closed form)",
        };
        lines.push(format!("{:>5}  agree: {parties}", self.agreed));
        lines.extend(
            self.undecided.iter().map(|(why, count)| format!("{count:>5}  undecided: {why}")),
        );
        lines.push(String::new());
        if self.instances == 0 {
            lines.push("no data was found that meets the assumptions".to_owned());
        } else if !self.is_solid() {
            lines.push("too few were decided; narrow the ranges, or add an `assume`".to_owned());
        }
        if !self.assumptions.is_empty() {
            lines.push(format!("tested only where {}", self.assumptions.join(" and ")));
        }
        lines.extend(self.never_reached.iter().map(|regime| format!("never reached: {regime}")));
        for claim in &self.claims {
            lines.push(claim.to_string());
            if let Some(data) = &claim.counterexample {
                lines.push(format!("  at {}", shown(&data.joined(&self.complex))));
                lines.extend(repeat(data, claim.tolerance).map(|line| format!("  {line}")));
            }
        }
        lines.join("\n").trim_end().to_owned() + "\n"
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(&|_| None))
    }
}

fn shown(data: &Data) -> String {
    let entries = data.iter().map(|(name, value)| match value.as_scalar() {
        Some(number) => format!("{name} = {}", exact(number)),
        None => match value.imaginary_parts() {
            Some(parts) => format!("{name} = {}", complex_list(value.numbers(), parts, 17)),
            None => format!("{name} = {}", list(value.numbers(), 17)),
        },
    });
    if data.is_empty() {
        "its only instance".to_owned()
    } else {
        entries.collect::<Vec<_>>().join(", ")
    }
}
