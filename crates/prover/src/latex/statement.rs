//! The problem, and then the theorem or the verdicts.

use aircomp_model::Model;
use aircomp_model::latex::{Formula, Rows, code, text};
use aircomp_model::syntax::{Assertion, Claim, Size};

use super::definitions::OBJECTIVE;
use super::outline::restricted;
use super::prose::{Prose, listed};
use crate::{Outcome, Proof, Verdict};

impl Prose<'_> {
    pub fn problem(&mut self, stated: &Model) {
        let (model, sheet) = (self.model, self.sheet());
        let (has_data, has_indices) = (!model.params.is_empty(), !model.indices.is_empty());
        let problem = sheet.problem(Rows::default(), Some(self.setter().name(OBJECTIVE)));
        if has_indices {
            self.say("Throughout,").quote(|it| it.list(it.indices()), ",");
            self.say("and each sum runs over the whole range of its index.");
        }
        self.complex_parts(stated);
        if has_data {
            self.say("The data are").quote(|it| it.list(it.data()), ".");
        }
        if !model.assumptions.is_empty() {
            let is_bare = self.sheet().assumed_abbreviations().is_empty();
            let mark = if is_bare { "." } else { "," };
            self.say("We assume that").quote(|it| it.list(it.assumptions()), mark);
            if !is_bare {
                self.say("where").quote(|it| it.list(it.assumed_abbreviations()), ".");
            }
        }
        self.say("The problem is to").rows(&problem.punctuated("."));
        let sides =
            model.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]);
        if sides
            .chain(model.objective.iter().map(|it| &it.value))
            .any(|it| !restricted(it).is_empty())
        {
            self.say("A point at which one of these expressions is undefined is not feasible.");
        }
    }

    fn complex_parts(&mut self, stated: &Model) {
        let model = self.model;
        let symbols = (model.params.iter().map(|it| &it.symbol))
            .chain(model.vars.iter().map(|it| &it.symbol))
            .chain(model.lets.iter().map(|it| &it.symbol));
        let pairs: Vec<String> = symbols
            .filter_map(|it| stated.parts_of(it.name.text.strip_suffix("_re")?))
            .map(|parts| parts.map(|it| self.setter().unstarred().name(&it).tex()))
            .map(|[re, im]| format!("$({re}, {im})$"))
            .collect();
        if !pairs.is_empty() {
            self.say("A complex quantity is written as its real and imaginary parts:");
            self.say(&format!("{}.", listed(&pairs)));
        }
    }

    pub fn theorem(&mut self) {
        let model = self.model;
        let mut scope: Vec<String> = Vec::new();
        for index in &model.indices {
            if let Size::Named(size) = &index.size {
                let every = format!(r"every ${} \ge 1$", self.setter().name(&size.text).tex());
                scope.extend((!scope.contains(&every)).then_some(every));
            }
        }
        scope.extend((!model.params.is_empty()).then(|| "all data as above".to_owned()));
        let opening =
            if scope.is_empty() { "A".to_owned() } else { format!("For {}, a", listed(&scope)) };
        let extreme = if self.minimizes() { "minimum" } else { "maximum" };
        self.paragraph()
            .lines(r"\begin{theorem}")
            .say(&format!("{opening} global {extreme} is attained at"));
        self.closed_form();
        let roots: Vec<String> = model.roots.iter().map(|it| self.name(&it.name.text)).collect();
        if !roots.is_empty() {
            let equations = if roots.len() == 1 { "The equation" } else { "Each of the equations" };
            self.say(&format!(
                "{equations} for {} has exactly one solution in its range.",
                listed(&roots)
            ));
        }
        match self.sheet().value() {
            Some(value) => self.say("The optimal value is").display(vec![value], "."),
            None => {
                self.say(&format!("We write {} for the optimal value.", self.name("objective")))
            }
        };
        if !model.claims.is_empty() {
            self.say("Moreover:").lines(r"\begin{enumerate}");
            for claim in &model.claims {
                let is_bare = matches!(claim.assertion, Assertion::Comparison(_))
                    && claim.own_indices().is_empty();
                self.lines(r"\item").say(if is_bare { "We have" } else { "" }).claim(claim);
            }
            self.lines(r"\end{enumerate}");
        }
        self.lines(r"\end{theorem}");
    }

    pub fn minimizes(&self) -> bool {
        self.model.objective.as_ref().is_some_and(|it| it.sense.sign() > 0.0)
    }

    fn closed_form(&mut self) {
        let (solutions, abbreviations) = (self.sheet().solutions(), self.sheet().abbreviations());
        self.display(
            vec![Formula::list(solutions)],
            if abbreviations.is_empty() { "." } else { "," },
        );
        if !abbreviations.is_empty() {
            self.say("where").display(abbreviations, ".");
        }
    }

    /// What a claim says, as a sentence.
    fn claim(&mut self, claim: &Claim) {
        let own: Vec<String> = claim.own_indices().iter().map(|it| self.name(it)).collect();
        if !own.is_empty() {
            self.say(&format!("For each {},", listed(&own)));
        }
        let mark = if claim.conditions.is_empty() { "." } else { "" };
        match &claim.assertion {
            Assertion::Comparison(comparison) => self.state(comparison, mark),
            Assertion::Monotone { value, increasing, parameter } => {
                let trend = if *increasing { "nondecreasing" } else { "nonincreasing" };
                let parameter = self.setter().symbol(parameter).tex();
                self.put(|it| it.expr(value), "").say(&format!("is {trend} in ${parameter}${mark}"))
            }
        };
        if !claim.conditions.is_empty() {
            self.say("as long as").quote(|it| it.list(it.conditions(claim)), ".");
        }
    }

    pub fn verdicts(&mut self, proof: &Proof) {
        if !self.model.solutions.is_empty() {
            self.say("The proposed closed form is").closed_form();
            if let Some(value) = self.sheet().value() {
                self.say("The proposed optimal value is").display(vec![value], ".");
            }
        }
        self.paragraph().lines(&format!(r"\subsection*{{Verdict: {}}}", proof.verdict()));
        self.say(match proof.verdict() {
            Verdict::Refuted => {
                "At least one of the statements below is false, so no theorem is claimed."
            }
            _ => "Not all of the statements below were settled, so no theorem is claimed.",
        });
        self.lines(r"\begin{enumerate}");
        let (claims, own): (Vec<_>, Vec<_>) =
            proof.obligations().iter().partition(|it| it.is_claim());
        for outcome in own {
            self.item(outcome)
                .say(&format!("To be shown: {}.", prose(outcome.statement())))
                .grounds(outcome);
        }
        for (outcome, claim) in claims.iter().zip(&self.model.claims) {
            self.item(outcome).say("The claim:").claim(claim);
            self.grounds(outcome);
        }
        self.lines(r"\end{enumerate}");
        self.remarks(proof);
    }

    /// Ways in which what is proved may cover less than it seems to.
    pub fn remarks(&mut self, proof: &Proof) {
        for size in proof.sizes_stuck_at_one() {
            let size = self.setter().name(size).tex();
            self.paragraph().say(&format!(
                r"\emph{{Remark.}} No data with ${size} > 1$ were found that meet the assumptions."
            ));
        }
        for outcome in proof.obligations() {
            for note in outcome.notes() {
                let (label, note) = (code(&outcome.label()), prose(note));
                self.paragraph().say(&format!(r"\emph{{Remark on}} {label}: {note}."));
            }
        }
    }

    fn item(&mut self, outcome: &Outcome) -> &mut Self {
        self.lines(&format!(
            r"\item \raggedright {}: \textbf{{{}}}.",
            code(&outcome.label()),
            outcome.verdict()
        ))
    }

    fn grounds(&mut self, outcome: &Outcome) {
        if let Some(counterexample) = outcome.counterexample() {
            self.paragraph()
                .say(&format!(r"\emph{{Counterexample.}} {}.", prose(&counterexample.to_string())));
        }
        if let Some(reason) = outcome.reason() {
            self.paragraph().say(&format!(r"\emph{{Reason:}} {}.", prose(reason)));
        }
    }
}

/// A message, in which backticks enclose code.
fn prose(message: &str) -> String {
    message
        .split('`')
        .enumerate()
        .map(|(at, part)| if at % 2 == 0 { text(part) } else { code(part) })
        .collect()
}
