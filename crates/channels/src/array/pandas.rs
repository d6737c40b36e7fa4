//! The shapes that pandas gives to a table in JSON.

use aircomp_arrays::{Array, Value};

use super::nested::Node;

/// Whether an object stands for a list, as `{"0": 0.3, "1": 0.5}` does.
pub(super) fn is_numbered(fields: &[(String, Node)]) -> bool {
    let labels = fields.iter().map(|(name, _)| name.parse::<usize>().ok());
    let Some(labels) = labels.collect::<Option<Vec<_>>>() else { return false };
    // A filtered column has gaps. Lists under such names are more likely the runs of a sweep.
    let is_column = fields.iter().all(|(_, node)| matches!(node, Node::Number(_)));
    let counts = (0..).zip(&labels).all(|(n, &label)| n == label);
    !labels.is_empty() && (counts || (is_column && labels.is_sorted()))
}

/// The table whose columns are the lists of `node`, if it is a list of lists of numbers.
pub(super) fn as_columns(node: &Node) -> Option<Value> {
    match node {
        Node::Grid(shape, values) => turned(&Array::new(shape.clone(), values.iter().copied())?),
        // Each complex number is an object of its two parts.
        Node::Other(Value::Fields(parts)) => {
            let part = |(name, value): &(String, Value)| match (&**name, value) {
                ("real" | "imag", Value::Numbers(array)) => Some((name.clone(), turned(array)?)),
                _ => None,
            };
            let parts: Vec<_> = parts.iter().map(part).collect::<Option<_>>()?;
            (parts.len() == 2).then_some(Value::Fields(parts))
        }
        _ => None,
    }
}

fn turned(array: &Array) -> Option<Value> {
    let [columns @ (2..), rows @ (2..)] = *array.shape() else { return None };
    let values = (0..rows * columns).map(|at| array.at(at % columns * rows + at / columns));
    Array::new(vec![rows, columns], values).map(Value::Numbers)
}

/// An object as it is; or if `orient="split"` wrote it, its numbers under their headings.
pub(super) fn unsplit(fields: Vec<(String, Value)>) -> Value {
    split_columns(&fields).unwrap_or(Value::Fields(fields))
}

fn split_columns(fields: &[(String, Value)]) -> Option<Value> {
    let mut rest = fields.iter().filter(|(name, _)| name != "index");
    let (Some((key, headings)), Some((name, Value::Numbers(data))), None) =
        (rest.next(), rest.next(), rest.next())
    else {
        return None;
    };
    match (&**key, headings, data.shape()) {
        _ if name != "data" => None,
        ("columns", Value::Numbers(numbers), &[_, width]) if numbers.count() == width => {
            Some(Value::Fields(vec![(name.clone(), Value::Numbers(data.clone()))]))
        }
        ("columns", Value::Text(names), &[height, width]) if names.split('\n').count() == width => {
            let column = |(at, name): (usize, &str)| {
                let values = (0..height).map(|row| data.at(row * width + at));
                Some((name.to_owned(), Value::Numbers(Array::new(vec![height], values)?)))
            };
            names.split('\n').enumerate().map(column).collect::<Option<_>>().map(Value::Fields)
        }
        // Without the index, `name` may be anyone's title.
        ("name", Value::Text(name), [_]) if fields.len() == 3 => {
            Some(Value::Fields(vec![(name.clone(), Value::Numbers(data.clone()))]))
        }
        _ => None,
    }
}
