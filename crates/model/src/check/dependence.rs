//! What may depend on what: no cycles, and no variables where only data can stand.

use std::collections::hash_map::{Entry, HashMap};

use super::{Meaning, Scope};
use crate::error::Flaw;
use crate::limits;
use crate::syntax::{Expr, ExprKind, Name, Statements};

fn uses<'a>(scope: &'a Scope, expr: &'a Expr) -> impl Iterator<Item = (&'a Name, Meaning)> {
    expr.symbols()
        .into_iter()
        .filter_map(|symbol| Some((&symbol.name, scope.meaning(&symbol.name.text)?)))
}

/// For each name that reaches one of `seeds` through lets and roots, the seed that it reaches.
fn reaching<'a>(
    users: &HashMap<Meaning, Vec<Meaning>>,
    seeds: impl Iterator<Item = (Meaning, &'a str)>,
) -> HashMap<Meaning, &'a str> {
    let mut reached = HashMap::new();
    let mut pending: Vec<_> = seeds.collect();
    while let Some((meaning, seed)) = pending.pop() {
        if let Entry::Vacant(entry) = reached.entry(meaning) {
            entry.insert(seed);
            pending.extend(users.get(&meaning).into_iter().flatten().map(|&user| (user, seed)));
        }
    }
    reached
}

pub(super) fn check_uses(all: &Statements, scope: &Scope) -> Result<(), Flaw> {
    let mut users: HashMap<_, Vec<_>> = HashMap::new();
    let lets = all.lets.iter().enumerate().map(|(at, it)| (Meaning::Let(at), &it.value));
    let roots = all.roots.iter().enumerate().flat_map(|(at, root)| {
        root.range
            .limits()
            .chain([&root.left, &root.right])
            .map(move |expr| (Meaning::Root(at), expr))
    });
    for (user, expr) in lets.chain(roots) {
        uses(scope, expr).for_each(|(_, used)| users.entry(used).or_default().push(user));
    }
    let objective = [(Meaning::Objective, "objective")];
    let vars = all
        .vars
        .iter()
        .enumerate()
        .map(|(at, it)| (Meaning::Var(at), it.symbol.name.text.as_str()));
    let roots =
        all.roots.iter().enumerate().map(|(at, it)| (Meaning::Root(at), it.name.text.as_str()));
    let on_variables = reaching(&users, vars.chain(objective));
    let on_roots = reaching(&users, roots.clone());
    let on_optimum = reaching(
        &users,
        roots.filter(|(root, _)| on_variables.contains_key(root)).chain(objective),
    );

    let forbid = |expr: &Expr, banned: &HashMap<Meaning, &str>, place: &str, hint: &str| {
        let Some((name, seed)) =
            uses(scope, expr).find_map(|(name, it)| Some((name, *banned.get(&it)?)))
        else {
            return Ok(());
        };
        let through =
            if name.text == seed { String::new() } else { format!(", which depends on `{seed}`") };
        Err(Flaw::at(name.span, format!("{place} cannot use `{name}`{through}"), hint))
    };
    for default in all.params.iter().flat_map(|param| &param.default) {
        forbid(
            default,
            &on_variables,
            "a default",
            "a default depends on data only, not on variables",
        )?;
        forbid(default, &on_roots, "a default", "a default cannot depend on a root")?;
    }
    for var in &all.vars {
        let hint = "a bound depends on data only; state this as a `constraint`";
        var.range.limits().try_for_each(|bound| forbid(bound, &on_variables, "a bound", hint))?;
        var.start.iter().try_for_each(|start| {
            forbid(start, &on_variables, "a start", "it depends on data only")
        })?;
    }
    for side in all.assumptions.iter().flat_map(|it| [&it.left, &it.right]) {
        forbid(
            side,
            &on_variables,
            "an assumption",
            "`assume` is about data; variables go in a `constraint`",
        )?;
    }
    let hint =
        "`objective`, and a root that depends on variables, exist only in solutions and claims";
    all.objective
        .iter()
        .try_for_each(|it| forbid(&it.value, &on_optimum, "the objective", hint))?;
    let mut sides =
        all.constraints.iter().flat_map(|it| [&it.comparison.left, &it.comparison.right]);
    sides.try_for_each(|side| forbid(side, &on_optimum, "a constraint", hint))
}

/// The expression that a name stands for in the closed form. A root stands for itself, since its
/// equation may well come back to it.
fn body<'a>(all: &'a Statements, scope: &Scope, name: &str) -> Option<&'a Expr> {
    let solution = || scope.solution(name).map(|at| &all.solutions[at].value);
    match scope.meaning(name)? {
        Meaning::Let(at) => Some(&all.lets[at].value),
        Meaning::Param(at) => all.params[at].default.as_ref(),
        Meaning::Var(_) => solution(),
        Meaning::Objective => {
            solution().or(all.objective.as_ref().map(|objective| &objective.value))
        }
        _ => None,
    }
}

/// The names that have a definition, each after those that it uses.
pub(crate) fn definition_order<'a>(
    all: &'a Statements,
    scope: &'a Scope,
) -> Result<Vec<&'a str>, Flaw> {
    let mut walk = Walk { all, scope, depths: HashMap::new(), path: Vec::new(), order: Vec::new() };
    let defined = all.solutions.iter().chain(&all.lets).map(|it| &it.symbol);
    for symbol in defined.chain(all.params.iter().map(|it| &it.symbol)) {
        walk.name(&symbol.name, 0)?;
    }
    // A model with no `solution objective` can still use that name.
    all.objective.iter().try_for_each(|objective| walk.expr(&objective.value, 0).map(drop))?;
    Ok(walk.order)
}

struct Walk<'a> {
    all: &'a Statements,
    scope: &'a Scope,
    depths: HashMap<&'a str, usize>,
    path: Vec<&'a str>,
    order: Vec<&'a str>,
}

impl<'a> Walk<'a> {
    /// The depth of `expr` with its definitions written out, when it stands `above` levels down.
    fn expr(&mut self, expr: &'a Expr, above: usize) -> Result<usize, Flaw> {
        let mut below = 0;
        if above < limits::DEPTH {
            if let ExprKind::Symbol(symbol) = &expr.kind {
                below = self.name(&symbol.name, above + 1)?;
            }
            for child in expr.children() {
                below = below.max(self.expr(child, above + 1)?);
            }
        }
        if above + below >= limits::DEPTH {
            let hint =
                format!("the limit is {} levels, with every definition written out", limits::DEPTH);
            return Err(Flaw::at(expr.span, "definitions are nested too deeply", hint));
        }
        Ok(below + 1)
    }

    fn name(&mut self, name: &'a Name, above: usize) -> Result<usize, Flaw> {
        let text = name.text.as_str();
        let Some(body) = body(self.all, self.scope, text) else { return Ok(0) };
        if let Some(&depth) = self.depths.get(text) {
            return Ok(depth);
        }
        if let Some(start) = self.path.iter().position(|&earlier| earlier == text) {
            let hint = format!(
                "the cycle is {} → {name}; an equation is solved with `root`",
                self.path[start..].join(" → ")
            );
            return Err(Flaw::at(
                name.span,
                format!("`{name}` is defined in terms of itself"),
                hint,
            ));
        }
        self.path.push(text);
        let depth = self.expr(body, above)?;
        self.path.pop();
        self.depths.insert(text, depth);
        self.order.push(text);
        Ok(depth)
    }
}
