//! The proof: a paragraph for each root and each obligation.

use aircomp_kernel::proof::rows;
use aircomp_kernel::step::Limit;
use aircomp_model::latex::{Formula, Setter, label, text};
use aircomp_model::syntax::{
    Assertion, Comparator, Comparison, Expr, ExprKind, Function, Operator, Root,
};

use super::definitions::{LAGRANGIAN, OBJECTIVE};
use super::outline::{Bound, Crossing, End, Lemma, Outline, Section};
use super::prose::{Prose, listed};
use crate::exprs::{integer, minus};

impl Prose<'_> {
    pub fn argument(&mut self, outline: &Outline) {
        self.paragraph().lines(r"\begin{proof}");
        self.say("Routine algebra is left out.");
        self.say(&format!(r"The full certificate has {} steps, which \texttt{{aircomp replay}} checks in exact arithmetic.", outline.steps));
        outline.roots.iter().for_each(|crossing| self.root(outline, crossing));
        for (section, lemmas) in &outline.sections {
            match section {
                Section::Defined(domains) => self.defined(outline, lemmas, domains),
                Section::Feasible(active) => self.feasible(outline, lemmas, active),
                Section::Value => self.value(outline, lemmas),
                Section::Kkt { multipliers, lagrangian } => {
                    self.kkt(outline, lemmas, multipliers, lagrangian)
                }
                Section::Global { goal, bound } => {
                    self.global(outline, lemmas, goal, bound.as_deref())
                }
                Section::Claim(name, goal) => {
                    self.proof_of_claim(outline, lemmas, name, goal.as_ref())
                }
            }
        }
        self.end_proof();
    }

    fn heading(&mut self, title: &str) -> &mut Self {
        self.paragraph().lines(&format!(r"\medskip\noindent\emph{{{title}.}}"))
    }

    fn root(&mut self, outline: &Outline, crossing: &Crossing) {
        let Some(root) = self.model.roots.iter().find(|it| it.name.text == crossing.root) else {
            return;
        };
        let (name, key) = (self.name(&crossing.root), format!("#equation of {}", crossing.root));
        self.declare(&key, &["F", "G", "H"]);
        let (function, argument) = (self.setter().name(&key), self.setter().name(&crossing.root));
        let value = function.clone().of([argument.clone()]);
        let equation = minus(root.left.clone(), root.right.clone());
        self.heading(&format!("The equation for {name}")).say("For").quote(|it| it.range(root), "");
        self.say("consider the continuous function");
        self.display(
            vec![value.clone().compared(Comparator::Equal, self.setter().expr(&equation))],
            ".",
        );
        self.lemmas(outline, crossing.lemmas.iter().filter(|it| !it.is_regrouping()));
        crossing.ends.iter().for_each(|end| self.end(outline, root, end, &value));
        self.say(&format!("So {} has a zero. Let {name} be any zero.", self.name(&key)));
        self.lemmas(outline, crossing.on_root.iter().filter(|it| !it.is_regrouping()));
        let rises = crossing.ends.iter().any(|it| it.is_upper && it.is_positive);
        let (sign, way) =
            if rises { (Comparator::Greater, "upwards") } else { (Comparator::Less, "downwards") };
        let slope =
            Formula::new(format!("{}'", function.tex()), function.width() + 0.3).of([argument]);
        self.introduce(&crossing.slope).say("Then");
        let has_kink = crossing.slope.as_ref().is_none_or(|it| outline.has_switch(it));
        let chain = |it: Setter<'_>| chain(it, slope.clone(), crossing.slope.as_ref(), sign);
        if has_kink {
            self.put(chain, ",").say("on both sides of any kink.");
        } else {
            self.put(chain, ".");
        }
        self.say(&format!("As {} crosses {way} at every zero, it has only one.", self.name(&key)));
    }

    fn end(&mut self, outline: &Outline, root: &Root, end: &End, value: &Formula) {
        let (limit, side) =
            if end.is_upper { (&root.range.upper, "") } else { (&root.range.lower, "-") };
        let towards = |it: Setter<'_>| {
            let (arrow, limit) = match limit {
                Some(limit) => (
                    if end.is_upper { r" \uparrow " } else { r" \downarrow " },
                    it.expr(&limit.value),
                ),
                None => (r" \to ", Formula::new(format!(r"{side}\infty"), 1.8)),
            };
            it.name(&root.name.text).then(Formula::new(arrow, 1.6)).then(limit)
        };
        let sign = format!("${} {} 0$.", value.tex(), if end.is_positive { '>' } else { '<' });
        let lemmas: Vec<_> = end
            .lemmas
            .iter()
            .filter(|it| !it.is_regrouping() && !outline.is_bookkeeping(it))
            .collect();
        if lemmas.is_empty() {
            self.say("As").put(towards, ",").say(&format!("eventually {sign}"));
        } else {
            self.say("Let")
                .put(towards, ".")
                .say("Eventually the following holds.")
                .lemmas(outline, lemmas);
            self.say(&format!("Hence {sign}"));
        }
    }

    fn defined(&mut self, outline: &Outline, lemmas: &[Lemma], domains: &[Comparison]) {
        self.heading("The closed form is well defined").lemmas(outline, lemmas);
        if domains.is_empty() {
            self.say("Each operation in it is defined for all the data.");
        } else {
            self.say("Each operation in it is defined, and in particular");
            self.put(|it| it.list(domains.iter().map(|fact| it.comparison(fact)).collect()), ".");
        }
    }

    fn feasible(&mut self, outline: &Outline, lemmas: &[Lemma], active: &[Limit]) {
        let rows = rows(self.model);
        if rows.is_empty() && lemmas.is_empty() {
            return;
        }
        self.heading("Feasibility").lemmas(outline, lemmas);
        let (tight, others): (Vec<_>, Vec<_>) =
            rows.iter().partition(|it| active.contains(&it.limit));
        let [tight, others] = [tight, others]
            .map(|rows| listed(&rows.iter().map(|it| self.limit(&it.limit)).collect::<Vec<_>>()));
        self.say(&match (tight.is_empty(), others.is_empty()) {
            (true, true) => "There are no constraints to meet.".to_owned(),
            (true, false) => format!("Substitution shows that the closed form meets {others}."),
            (false, true) => format!("Substitution shows that the closed form meets {tight} with equality."),
            (false, false) => format!("Substitution shows that the closed form meets {tight} with equality. It also meets {others}."),
        });
    }

    fn limit(&self, limit: &Limit) -> String {
        let plain = |name: &str| self.setter().unstarred().name(name).tex();
        match limit {
            Limit::Constraint(name) => format!("the constraint ${}$", label(name).tex()),
            Limit::Lower(name) => format!("the lower bound on ${}$", plain(name)),
            Limit::Upper(name) => format!("the upper bound on ${}$", plain(name)),
        }
    }

    fn value(&mut self, outline: &Outline, lemmas: &[Lemma]) {
        let opening = if self.heading("The value").lemmas(outline, lemmas) {
            "With this, the"
        } else {
            "The"
        };
        self.say(&format!(
            "{opening} objective at the closed form simplifies to the stated {}.",
            self.name("objective")
        ));
    }

    fn kkt(
        &mut self,
        outline: &Outline,
        lemmas: &[Lemma],
        multipliers: &[(Limit, Expr)],
        lagrangian: &Expr,
    ) {
        let rows = rows(self.model);
        if multipliers.is_empty() {
            self.heading("Stationarity").lemmas(outline, lemmas);
            let rest = if rows.is_empty() {
                ""
            } else {
                ", so the KKT conditions hold with every multiplier zero"
            };
            self.say(&format!(
                "The gradient of {} vanishes at the closed form{rest}.",
                self.name(OBJECTIVE)
            ));
        } else {
            self.heading("Multipliers");
            multipliers.iter().for_each(|(limit, value)| self.multiplier(limit, value));
            if multipliers.len() < rows.len() {
                self.say("Every other multiplier is zero.");
            }
            let cost = if self.minimizes() {
                String::new()
            } else {
                format!(" for minimizing $-{}$", self.setter().unstarred().name("objective").tex())
            };
            self.introduce([lagrangian]).say(&format!("The Lagrangian{cost} is"));
            self.display(
                vec![
                    self.setter()
                        .name(LAGRANGIAN)
                        .compared(Comparator::Equal, self.setter().expr(lagrangian)),
                ],
                ".",
            );
            self.lemmas(outline, lemmas.iter().filter(|it| !it.is_regrouping()));
            if rows.iter().any(|row| {
                !row.is_equality() && multipliers.iter().any(|(limit, _)| *limit == row.limit)
            }) {
                self.say("The multiplier of each inequality is nonnegative, and is zero unless that inequality is tight.");
            }
            self.say(r"The gradient of $\mathcal{L}$ vanishes at the closed form, so the KKT conditions hold.");
        }
        let sides =
            rows.iter().map(|it| &it.excess).chain(self.model.objective.iter().map(|it| &it.value));
        if sides.into_iter().any(|it| self.has_kink(it)) {
            self.say("At a kink the gradient is that of an adjoining piece; what follows does not rest on it.");
        }
    }

    fn has_kink(&self, expr: &Expr) -> bool {
        let (mut pending, mut seen) = (vec![expr], std::collections::BTreeSet::new());
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Call(Function::Abs, _)
                | ExprKind::Binary(Operator::Min | Operator::Max, ..) => return true,
                ExprKind::Symbol(symbol) if seen.insert(&symbol.name.text) => {
                    pending.extend(
                        self.model
                            .lets
                            .iter()
                            .filter(|it| it.symbol.name == symbol.name)
                            .map(|it| &it.value),
                    );
                }
                _ => pending.extend(expr.children()),
            }
        }
        false
    }

    fn multiplier(&mut self, limit: &Limit, value: &Expr) {
        let own = match &value.kind {
            ExprKind::Symbol(symbol) => self.meet_formula(&symbol.name.text),
            _ => None,
        };
        let limit = self.limit(limit);
        self.introduce([value]).say(&format!("Give {limit} the multiplier"));
        let formula = match own {
            Some(own) => self.setter().definition(&own.symbol, &own.value),
            None => self.setter().expr(value),
        };
        self.display(vec![formula], ".");
    }

    fn global(
        &mut self,
        outline: &Outline,
        lemmas: &[Lemma],
        goal: &Comparison,
        bound: Option<&Bound>,
    ) {
        self.heading("Global optimality");
        match self.sheet().variables(false) {
            Some(one) if self.model.vars.len() == 1 => {
                self.say(&format!("Let ${}$ be any feasible point.", one.tex()))
            }
            Some(all) => self.say(&format!("Let $({})$ be any feasible point.", all.tex())),
            None => self.say("Take any feasible point."),
        };
        let by_lagrangian = bound.filter(|it| it.fact.left != goal.left);
        if let Some(bound) = by_lagrangian {
            self.say(r"No constraint adds a positive term to $\mathcal{L}$ there, so");
            self.put(
                |it| it.expr(&goal.left).compared(Comparator::AtLeast, it.expr(&bound.fact.left)),
                ".",
            );
        }
        let gap = bound.and_then(|it| it.gap.as_ref());
        // The regroupings only check an identity that is stated, if there is one.
        let has_identity = gap.is_some() || lemmas.iter().any(Lemma::has_reason);
        let has_lemmas =
            self.lemmas(outline, lemmas.iter().filter(|it| !has_identity || !it.is_regrouping()));
        if gap.is_none() && !has_lemmas {
            let last = bound.map_or(goal, |it| &it.fact);
            self.say("With the closed form put in, the signs of its terms and factors show that");
            self.sign(&minus(last.left.clone(), last.right.clone()), Comparator::AtLeast, ".");
        }
        if let (Some(bound), Some(gap)) = (bound, gap) {
            let roots =
                if self.model.roots.is_empty() { "" } else { " and the equations of the theorem" };
            self.introduce([gap]).say(&format!(
                "Expanding both sides, with the definitions{roots}, verifies the identity"
            ));
            let difference = minus(bound.fact.left.clone(), bound.fact.right.clone());
            self.display(
                vec![
                    self.setter()
                        .expr(&difference)
                        .compared(Comparator::Equal, self.setter().expr(gap)),
                ],
                ".",
            );
            self.say(if is_squares(gap) {
                "The right side, a weighted sum of squares, is nonnegative."
            } else {
                "The right side is nonnegative."
            });
        }
        let chain = |it: Setter<'_>| {
            let links = [&goal.left]
                .into_iter()
                .chain(by_lagrangian.map(|bound| &bound.fact.left))
                .chain([&goal.right]);
            links
                .map(|link| it.expr(link))
                .reduce(|all, link| all.compared(Comparator::AtLeast, link))
                .unwrap_or_default()
        };
        let extreme = if self.minimizes() { "minimum" } else { "maximum" };
        self.say("Hence")
            .put(chain, ",")
            .say(&format!("and the closed form is a global {extreme}."));
    }

    fn proof_of_claim(
        &mut self,
        outline: &Outline,
        lemmas: &[Lemma],
        name: &str,
        goal: Option<&Expr>,
    ) {
        let Some((number, claim)) = (1..).zip(&self.model.claims).find(|(_, it)| it.name() == name)
        else {
            return;
        };
        self.heading(&format!("Statement {number} ({})", text(&name.replace('_', " "))));
        if !claim.conditions.is_empty() {
            self.say("Suppose that").quote(|it| it.list(it.conditions(claim)), ".");
        }
        self.lemmas(outline, lemmas);
        match &claim.assertion {
            Assertion::Comparison(fact) if fact.comparator == Comparator::Equal => {
                self.say("By the definitions and equations above, the two sides simplify to the same expression.");
            }
            Assertion::Comparison(fact) => {
                let difference = minus(fact.left.clone(), fact.right.clone());
                let goal = goal.filter(|it| **it != difference);
                self.introduce(goal).say("Substitution gives");
                self.put(|it| chain(it, it.expr(&difference), goal, fact.comparator), ".");
            }
            Assertion::Monotone { value, increasing, parameter } => {
                let sign = if *increasing { Comparator::AtLeast } else { Comparator::AtMost };
                let moving = if self.model.roots.is_empty() {
                    ""
                } else {
                    ", with each root as an implicit function of the data,"
                };
                self.introduce(goal).say(&format!("Differentiation{moving} gives"));
                self.display(
                    vec![chain(
                        self.setter(),
                        self.setter().derivative(value, parameter),
                        goal,
                        sign,
                    )],
                    ".",
                );
            }
        }
    }
}

/// `start = value`, if the value is known, and its sign.
fn chain(setter: Setter<'_>, start: Formula, value: Option<&Expr>, sign: Comparator) -> Formula {
    let equal = value
        .into_iter()
        .fold(start, |start, it| start.compared(Comparator::Equal, setter.expr(it)));
    equal.compared(sign, setter.expr(&integer(0)))
}

/// Whether each term has a square as a factor.
fn is_squares(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary(Operator::Add, ..) | ExprKind::Sum(..) => expr.children().all(is_squares),
        ExprKind::Binary(Operator::Mul, _, last) => is_squares(last),
        ExprKind::Binary(Operator::Div, above, _) => is_squares(above),
        ExprKind::Binary(Operator::Pow, _, exponent) => **exponent == integer(2),
        _ => false,
    }
}
