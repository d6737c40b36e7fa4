//! Nested lists and objects as arrays, cells and structs.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use aircomp_arrays::{Array, Value};
use num_complex::Complex64;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::{error::excerpt, number};

/// What a number, and any other value, takes in memory.
const NUMBER_BYTES: usize = 16;
const VALUE_BYTES: usize = 256;

pub(super) enum Node {
    Number(Complex64),
    /// A shape, and its numbers in row-major order.
    Grid(Vec<usize>, Vec<Complex64>),
    Other(Value),
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        match node {
            Node::Number(number) => numbers(Vec::new(), &[number]),
            Node::Grid(shape, values) => numbers(shape, &values),
            Node::Other(value) => value,
        }
    }
}

fn numbers(shape: Vec<usize>, values: &[Complex64]) -> Value {
    let array = Array::new(shape, values.iter().copied());
    array.map_or_else(|| Value::Unreadable("too large a list".to_owned()), Value::Numbers)
}

/// A list, which is one array for as long as its entries are numbers of one shape.
#[derive(Default)]
pub(super) struct List {
    length: usize,
    inner: Vec<usize>,
    values: Vec<Complex64>,
    /// Every entry, once they have turned out to differ.
    items: Vec<Value>,
}

impl List {
    pub(super) fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub(super) fn push(&mut self, node: Node, reader: Reader) -> Result<(), &'static str> {
        let fits =
            |shape: &[usize]| self.items.is_empty() && (self.is_empty() || self.inner == shape);
        match node {
            Node::Number(number) if fits(&[]) => self.values.push(number),
            Node::Grid(shape, values) if fits(&shape) => {
                self.inner = shape;
                self.values.extend(values);
            }
            other => {
                let size = self.inner.iter().product::<usize>();
                reader.spend((self.length + 1 - self.items.len()) * VALUE_BYTES)?;
                for at in self.items.len()..self.length {
                    self.items.push(numbers(self.inner.clone(), &self.values[at * size..][..size]));
                }
                self.items.push(other.into());
            }
        }
        self.length += 1;
        Ok(())
    }

    pub(super) fn finish(self) -> Node {
        if self.items.is_empty() {
            return Node::Grid([vec![self.length], self.inner].concat(), self.values);
        }
        let is_number = |item: &Value| matches!(item, Value::Numbers(it) if it.shape().is_empty());
        let text = (1..).zip(&self.items).find_map(|(n, item)| match item {
            Value::Text(text) => Some((n, text.clone())),
            _ => None,
        });
        Node::Other(match text {
            Some((n, text)) if self.items.iter().any(is_number) => {
                Value::Unreadable(format!("a list with `{}` as entry {n}", excerpt(&text)))
            }
            Some((_, text)) if self.items.iter().all(|it| matches!(it, Value::Text(_))) => {
                Value::Text(text)
            }
            _ => records(Value::Cells(vec![self.length], self.items)),
        })
    }
}

/// A list of objects with the same names as one object of arrays, and any other as it is.
fn records(list: Value) -> Value {
    let Value::Cells(_, items) = &list else { return list };
    let Value::Fields(first) = &items[0] else { return list };
    let column = |(at, (name, _)): (usize, &(String, Value))| {
        let cells = items.iter().map(|item| match item {
            Value::Fields(fields) if fields.len() == first.len() && fields[at].0 == *name => {
                Some(fields[at].1.clone())
            }
            _ => None,
        });
        let cells: Vec<_> = cells.collect::<Option<_>>()?;
        let column = match cells.iter().all(|cell| matches!(cell, Value::Text(_))) {
            true => cells[0].clone(),
            false => Value::Cells(vec![cells.len()], cells),
        };
        Some((name.clone(), column.pick("{:}").ok().map(Cow::into_owned).unwrap_or(column)))
    };
    let columns: Option<_> = first.iter().enumerate().map(column).collect();
    columns.map_or(list, Value::Fields)
}

/// Reads any value, within the bytes that are left.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a Cell<usize>);

impl Reader<'_> {
    fn spend(self, bytes: usize) -> Result<(), &'static str> {
        let left = self.0.get().checked_sub(bytes);
        left.map(|left| self.0.set(left)).ok_or("it holds too many values; save them as CSV or NPY")
    }

    fn number<E: Error>(self, number: Complex64) -> Result<Node, E> {
        self.spend(NUMBER_BYTES).map_err(E::custom).map(|()| Node::Number(number))
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("numbers")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Node, E> {
        self.number(number.into())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Node, E> {
        self.visit_f64(number as f64)
    }

    /// MATLAB and pandas write NaN as `null`.
    fn visit_unit<E: Error>(self) -> Result<Node, E> {
        self.visit_f64(f64::NAN)
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Node, E> {
        Ok(Node::Other(Value::Text(truth.to_string())))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Node, E> {
        // In "1,234" the comma may be a decimal mark, group thousands or separate two gains.
        match number::complex(text.trim()).filter(|_| !text.contains(',')) {
            Some(number) => self.number(number),
            None => Ok(Node::Other(Value::Text(text.to_owned()))),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Node, A::Error> {
        let mut list = List::default();
        while let Some(node) = entries.next_element_seed(self)? {
            list.push(node, self).map_err(A::Error::custom)?;
        }
        Ok(list.finish())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Node, A::Error> {
        let (mut fields, mut seen) = (Vec::new(), HashSet::new());
        while let Some(name) = entries.next_key::<String>()? {
            self.spend(VALUE_BYTES).map_err(A::Error::custom)?;
            if !seen.insert(name.clone()) {
                return Err(A::Error::custom(format!("`{}` is given twice", excerpt(&name))));
            }
            fields.push((name, entries.next_value_seed(self)?));
        }
        // pandas writes a column as an object with the names "0", "1" and so on.
        if fields.is_empty() || (0..).zip(&fields).any(|(n, (name, _))| *name != n.to_string()) {
            let fields = fields.into_iter().map(|(name, node)| (name, node.into()));
            return Ok(Node::Other(Value::Fields(fields.collect())));
        }
        let mut list = List::default();
        for (_, node) in fields {
            list.push(node, self).map_err(A::Error::custom)?;
        }
        Ok(list.finish())
    }
}
