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
            "kind": if outcome.is_claim() { "claim" } else { "closed-form" },
            "verdict": outcome.verdict().to_string(),
            "statement": outcome.statement(),
            "counterexample": found.map(|it| json::data(proof.model(), it.data())),
            "reason": found.map(Counterexample::reason).or(outcome.reason()),
            "notes": outcome.notes(),
            "repeat": showing_command(proof.model(), outcome),
        })
    };
    json!({
        "verdict": proof.verdict().to_string(),
        "obligations": proof.obligations().iter().map(obligation).collect::<Value>(),
        "assumptions": assumptions(proof.model()),
        "sizes_stuck_at_one": proof.sizes_stuck_at_one(),
        "seconds": proof.seconds(),
        "model": proof.model().name(),
        "certificate": saved.certificate,
        "latex": saved.latex,
    })
}

pub fn section(proof: &Proof, saved: &Saved) -> Section {
    let (model, outcomes) = (proof.model(), proof.obligations());
    let width = outcomes.iter().map(|it| it.label().chars().count()).max().unwrap_or(0);
    let (mut body, mut previous) = (String::new(), Vec::new());
    // A proved model has these in its first line, which may be all that is printed of it.
    if proof.verdict() != Verdict::Proved {
        body.extend(provisos(proof).iter().map(|it| format!("{it}\n")));
    }
    body.push('\n');
    for outcome in outcomes {
        let (verdict, name) = (outcome.verdict(), outcome.label());
        body += &format!("{verdict:<7}  {name:<width$}  {}\n", abridged(outcome.statement()));
        let lines = details(model, outcome);
        if !lines.is_empty() && lines == previous {
            body += "         for the same reason\n";
        } else {
            body.extend(lines.iter().map(|line| format!("         {}\n", abridged(line))));
        }
        body.extend(outcome.notes().iter().map(|it| format!("         {}\n", abridged(it))));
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
            causes.map(Outcome::label).collect::<Vec<_>>().join(", ")
        ));
    }
    let mut sizes = proof.model().sizes().to_vec();
    sizes.retain(|size| !proof.sizes_stuck_at_one().contains(size));
    let reach = match sizes[..] {
        [] => ", for all admissible data".to_owned(),
        _ => format!(", for every {} and all admissible data", sizes.join(", ")),
    };
    let noted = proof.obligations().iter().filter(|it| !it.notes().is_empty());
    let noted: Vec<_> = noted.map(Outcome::label).collect();
    let notes = (!noted.is_empty()).then(|| format!("with a note on {}", noted.join(", ")));
    [reach].into_iter().chain(provisos(proof)).chain(notes).collect::<Vec<_>>().join(", ")
}

/// The assumptions, and the sizes that they may hold at 1.
fn provisos(proof: &Proof) -> Vec<String> {
    let stuck = proof.sizes_stuck_at_one().iter().map(|size| format!("{size} > 1"));
    let stuck = stuck.collect::<Vec<_>>().join(" or ");
    let doubt = (!stuck.is_empty())
        .then(|| format!("but no data with {stuck} were found that meet the assumptions"));
    assuming(proof.model()).into_iter().chain(doubt).collect()
}

/// Each comparison that the model assumes, as it is stated.
pub fn assumptions(model: &Model) -> Vec<String> {
    model.stated_statements().assumptions.iter().map(ToString::to_string).collect()
}

/// Such as `assuming eps < K`, if the model assumes anything.
pub fn assuming(model: &Model) -> Option<String> {
    let all = assumptions(model);
    (!all.is_empty()).then(|| format!("assuming {}", all.join(" and ")))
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
    let shows = if outcome.is_claim() {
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
