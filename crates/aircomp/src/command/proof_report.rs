//! What `aircomp prove` prints about one model.

use aircomp::crosscheck::Standing;
use aircomp::crosscheck::figures::duration;
use aircomp::prover::{Counterexample, Outcome, Verdict};
use aircomp::{Check, Model, Proof};
use serde_json::{Value, json};

use super::json;
use super::proof_files::Saved;
use super::repeat::repeat;
use super::report::{self, Section};

/// In characters. Longer lines are whole in the JSON.
const LONGEST_LINE: usize = 240;

pub fn object(proof: &Proof, saved: &Saved) -> Value {
    let obligation = |outcome: &Outcome| {
        let found = outcome.counterexample();
        json!({
            "name": outcome.name(),
            "verdict": outcome.verdict().to_string(),
            "statement": outcome.statement(),
            "counterexample": found.map(|it| json::data(proof.model(), it.data())),
            "reason": found.map(Counterexample::reason).or(outcome.reason()),
            "repeat": showing_command(proof.model(), outcome),
        })
    };
    json!({
        "verdict": proof.verdict().to_string(),
        "obligations": proof.obligations().iter().map(obligation).collect::<Value>(),
        "seconds": proof.seconds(),
        "model": proof.model().name(),
        "certificate": saved.certificate,
        "latex": saved.latex,
    })
}

pub fn section(proof: &Proof, saved: &Saved) -> Section {
    let (model, outcomes) = (proof.model(), proof.obligations());
    let width = outcomes.iter().map(|it| it.name().chars().count()).max().unwrap_or(0);
    let (mut body, mut previous) = (String::from("\n"), Vec::new());
    for outcome in outcomes {
        let (verdict, name) = (outcome.verdict(), outcome.name());
        body += &format!("{verdict:<7}  {name:<width$}  {}\n", abridged(outcome.statement()));
        let lines = details(model, outcome);
        if !lines.is_empty() && lines == previous {
            body += "         for the same reason\n";
        } else {
            body.extend(lines.iter().map(|line| format!("         {}\n", abridged(line))));
        }
        previous = lines;
    }
    let command = outcomes.iter().find_map(|it| showing_command(model, it));
    let command = command.map(|command| match command.chars().count() {
        ..=LONGEST_LINE => format!("repeat: {command}"),
        _ => "--json gives the whole counterexample, and the command that repeats it".to_owned(),
    });
    let written = saved.certificate.iter().chain(&saved.latex).map(|it| format!("wrote {it}"));
    let notes: Vec<_> = command.into_iter().chain(written).chain(saved.omission.clone()).collect();
    if !notes.is_empty() {
        body += &format!("\n{}\n", notes.join("\n"));
    }
    let subject = format!("{}{} ({})", model.name(), scope(proof), duration(proof.seconds()));
    Section { exit: proof.verdict().into(), word: proof.verdict().to_string(), subject, body }
}

/// What the model's verdict covers, or which obligations it is due to.
fn scope(proof: &Proof) -> String {
    if proof.verdict() != Verdict::Proved {
        let causes = proof.obligations().iter().filter(|it| it.verdict() == proof.verdict());
        return abridged(&format!(
            ": {}",
            causes.map(Outcome::name).collect::<Vec<_>>().join(", ")
        ));
    }
    match proof.model().sizes() {
        [] => ", for all admissible data".to_owned(),
        sizes => format!(", for every {} and all admissible data", sizes.join(", ")),
    }
}

/// The counterexample, or where the search stuck.
pub fn details(model: &Model, outcome: &Outcome) -> Vec<String> {
    let Some(found) = outcome.counterexample() else {
        return outcome.reason().map(str::to_owned).into_iter().collect();
    };
    let declared = model.declared_data(found.data());
    let entry = |(name, value)| format!("{name} = {}", report::exact_value(value));
    let data: Vec<_> = declared.iter().map(entry).collect();
    let place = (!data.is_empty()).then(|| format!("at {}", data.join(", ")));
    place.into_iter().chain([found.reason().to_owned()]).collect()
}

/// The `check` command for a counterexample, if floating point is enough to see the fault.
fn showing_command(model: &Model, outcome: &Outcome) -> Option<String> {
    let (data, check) = (outcome.counterexample()?.data(), Check::default());
    let instance = model.instance(data).ok()?;
    let verdict = check.run(&instance, &instance).ok()?.verdict;
    let shows = if model.claims().iter().any(|claim| claim.name() == outcome.name()) {
        // `check` looks at claims only once the closed form agrees.
        verdict == aircomp::Verdict::Agree
            && (check.claims(model, data).ok()?.iter())
                .any(|claim| claim.name == outcome.name() && claim.standing == Standing::False)
    } else {
        verdict == aircomp::Verdict::Disagree
    };
    shows.then(|| repeat(model, data, ""))
}

fn abridged(line: &str) -> String {
    let characters: Vec<char> = line.chars().collect();
    if characters.len() <= LONGEST_LINE {
        return line.to_owned();
    }
    let (head, tail) =
        (&characters[..LONGEST_LINE / 2], &characters[characters.len() - LONGEST_LINE / 2..]);
    format!("{} … {}", String::from_iter(head), String::from_iter(tail))
}
