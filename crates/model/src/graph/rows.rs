//! The sparse derivatives of the objective and the constraints, as families of entries.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Axes, Axis, Binary, Graph, Id, Node, Source, Unary, list_of, set_of};
use crate::error::Flaw;
use crate::program::{Output, Program};

/// The objective, a family of constraints, or a family of intermediates.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub axes: Vec<Axis>,
    pub value: Id,
}

/// A family of rows or columns, and the axes that pick from it. The families of columns are the
/// variables and then the intermediates.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column {
    pub family: usize,
    pub axes: Vec<Axis>,
}

/// Output i of `program` holds the entries at `families[i]`, over the axes that the pair uses.
#[derive(Debug)]
pub(crate) struct Pattern {
    pub families: Vec<(Column, Column)>,
    pub program: Program,
}

type Families = BTreeMap<(Column, Column), BTreeMap<Axes, Id>>;

/// The axes of each family of intermediates, the Jacobian, and the Hessian.
pub(crate) fn differentiate(
    graph: &mut Graph,
    stated: &[Row],
    variables: usize,
) -> Result<(Vec<Vec<Axis>>, Pattern, Pattern), Flaw> {
    let mut rows = Vec::new();
    let mut pending = BTreeSet::new();
    for row in stated {
        rows.push((row.axes.clone(), partials(graph, row.value, set_of(&row.axes), &mut pending)?));
    }
    // An intermediate holds only sums with smaller ids, so the reverse of this order is a valid one.
    let mut sums = Vec::new();
    while let Some(sum) = pending.pop_last() {
        let free = graph.facts(sum).free;
        rows.push((list_of(free), partials(graph, sum, free, &mut pending)?));
        sums.push(sum);
    }
    sums.reverse();
    rows[stated.len()..].reverse();
    let column = |graph: &Graph, leaf: Id| match graph.node(leaf) {
        Node::Load(Source::Var(at), axes) => Column { family: *at, axes: axes.clone() },
        _ => Column {
            family: variables + sums.partition_point(|&sum| sum < leaf),
            axes: list_of(graph.facts(leaf).free),
        },
    };

    let (mut jacobian, mut hessian) = (Families::new(), Families::new());
    for (family, (axes, partials)) in rows.iter().enumerate() {
        let weight = graph.add(Node::Load(Source::Weight(family), axes.clone()));
        for &(domain, leaf, slope) in partials {
            let first = column(graph, leaf);
            let row = Column { family, axes: axes.clone() };
            graph.accumulate(jacobian.entry((row, first.clone())).or_default(), domain, slope);
            for (other, curvature) in graph.gradient(slope)? {
                let second = column(graph, other);
                if second <= first {
                    let count = multiplicity(graph, &first, &second);
                    let factor = graph.times(weight, count);
                    let entry = graph.times(factor, curvature);
                    graph.accumulate(
                        hessian.entry((first.clone(), second)).or_default(),
                        domain,
                        entry,
                    );
                }
            }
        }
    }
    let intermediates = rows.drain(stated.len()..).map(|row| row.0).collect();
    Ok((intermediates, pattern(graph, jacobian)?, pattern(graph, hessian)?))
}

/// An entry for b[k] and b[j] stands for its mirror image too, except where k = j: there it must
/// count twice itself.
fn multiplicity(graph: &mut Graph, first: &Column, second: &Column) -> Id {
    let one = graph.constant(1.0);
    if first.family != second.family || first.axes == second.axes {
        return one;
    }
    let mut coincide = one;
    for (&a, &b) in first.axes.iter().zip(&second.axes).filter(|(a, b)| a != b) {
        let same = graph.add(Node::Load(Source::Diagonal, vec![a, b]));
        coincide = graph.times(coincide, same);
    }
    graph.binary(Binary::Add, one, coincide)
}

fn pattern(graph: &mut Graph, families: Families) -> Result<Pattern, Flaw> {
    let output = |((a, b), terms): (&(Column, Column), &BTreeMap<Axes, Id>)| Output {
        axes: list_of(set_of(&a.axes) | set_of(&b.axes)),
        terms: terms.iter().map(|(&domain, &term)| (domain, term)).collect(),
    };
    let program = Program::compile(graph, families.iter().map(output).collect())?;
    Ok(Pattern { families: families.into_keys().collect(), program })
}

/// The (domain, leaf, derivative) of each term of a row. Leaves that are sums join `intermediates`.
fn partials(
    graph: &mut Graph,
    value: Id,
    domain: Axes,
    intermediates: &mut BTreeSet<Id>,
) -> Result<Vec<(Axes, Id, Id)>, Flaw> {
    let mut all = Vec::new();
    for (domain, term) in terms(graph, value, domain)? {
        for (leaf, slope) in graph.gradient(term)? {
            if matches!(graph.node(leaf), Node::Sum(..)) {
                intermediates.insert(leaf);
            }
            all.push((domain, leaf, slope));
        }
    }
    Ok(all)
}

/// Opens the sums in which a row is linear. Up to a constant, the row is then the sum of each
/// term over the axes of its domain that are not the row's.
fn terms(graph: &mut Graph, value: Id, domain: Axes) -> Result<BTreeMap<Axes, Id>, Flaw> {
    let mut terms = BTreeMap::new();
    // Users come out before their operands, so a shared node is opened once, with its whole factor.
    let mut factors = BTreeMap::from([((value, domain), graph.constant(1.0))]);
    while let Some(((id, domain), factor)) = factors.pop_last() {
        graph.spend(1)?;
        let facts = graph.facts(id);
        let is_data = |id| !graph.facts(id).varies;
        let parts = match *graph.node(id) {
            _ if !facts.varies => continue,
            _ if facts.stage == 0 => vec![],
            // Opened in a wider domain, a sum would be repeated for each place in it.
            Node::Sum(axis, body) if facts.free == domain => {
                vec![(body, domain | 1 << axis, factor)]
            }
            Node::Unary(Unary::Neg, a) => vec![(a, domain, graph.unary(Unary::Neg, factor))],
            Node::Binary(Binary::Add, a, b) => vec![(a, domain, factor), (b, domain, factor)],
            Node::Binary(Binary::Sub, a, b) => {
                vec![(a, domain, factor), (b, domain, graph.unary(Unary::Neg, factor))]
            }
            Node::Binary(Binary::Mul, a, b) if is_data(a) => {
                vec![(b, domain, graph.times(factor, a))]
            }
            Node::Binary(Binary::Mul, a, b) if is_data(b) => {
                vec![(a, domain, graph.times(factor, b))]
            }
            Node::Binary(Binary::Div, a, b) if is_data(b) => {
                vec![(a, domain, graph.binary(Binary::Div, factor, b))]
            }
            _ => vec![],
        };
        if parts.is_empty() {
            let term = graph.times(factor, id);
            graph.accumulate(&mut terms, domain, term);
        }
        for (part, domain, factor) in parts {
            graph.accumulate(&mut factors, (part, domain), factor);
        }
    }
    Ok(terms)
}

/// The sum of the absolute values of the terms that add up to `value`.
pub(crate) fn term_size(graph: &mut Graph, value: Id) -> Result<Id, Flaw> {
    let mut sizes: HashMap<Id, Id> = HashMap::new();
    for id in graph.below(&[value], |_, _| true)? {
        let varies = |id| graph.facts(id).varies;
        let size = match *graph.node(id) {
            Node::Sum(axis, body) => graph.add(Node::Sum(axis, sizes[&body])),
            Node::Unary(Unary::Neg, a) => sizes[&a],
            Node::Unary(Unary::Square, _) => id,
            Node::Binary(Binary::Add | Binary::Sub, a, b) => {
                graph.binary(Binary::Add, sizes[&a], sizes[&b])
            }
            Node::Binary(op @ (Binary::Mul | Binary::Div), a, b) if varies(a) && !varies(b) => {
                let scale = graph.unary(Unary::Abs, b);
                graph.binary(op, sizes[&a], scale)
            }
            Node::Binary(Binary::Mul, a, b) if varies(b) && !varies(a) => {
                let scale = graph.unary(Unary::Abs, a);
                graph.binary(Binary::Mul, scale, sizes[&b])
            }
            _ => graph.unary(Unary::Abs, id),
        };
        sizes.insert(id, size);
    }
    Ok(sizes[&value])
}
