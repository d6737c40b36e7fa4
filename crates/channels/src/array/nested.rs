//! Nested lists and objects as arrays, cells and structs.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use aircomp_arrays::{Array, MAX_BYTES, Value};
use num_complex::Complex64;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::pandas;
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
            _ => gathered(self.items),
        })
    }
}

/// A list of nothing but texts, as one with a line for each.
fn lines(items: &[Value]) -> Option<Value> {
    let texts =
        items.iter().map(|item| if let Value::Text(it) = item { Some(&**it) } else { None });
    Some(Value::Text(texts.collect::<Option<Vec<_>>>()?.join("\n")))
}

/// Entries as one text or as one object of arrays, if they are alike; or else as cells.
fn gathered(items: Vec<Value>) -> Value {
    if let Some(text) = lines(&items) {
        return text;
    }
    let Some(names) = shared_names(&items) else { return Value::Cells(vec![items.len()], items) };
    let mut columns = vec![Vec::new(); names.len()];
    for item in items {
        let Value::Fields(fields) = item else { continue };
        columns.iter_mut().zip(fields).for_each(|(column, (_, value))| column.push(value));
    }
    let stacked = |column| {
        let column = gathered(column);
        column.pick("{:}").ok().map(Cow::into_owned).unwrap_or(column)
    };
    Value::Fields(names.into_iter().zip(columns.into_iter().map(stacked)).collect())
}

/// The names of the fields, if all the `items` are objects with the same.
fn shared_names(items: &[Value]) -> Option<Vec<String>> {
    let Value::Fields(first) = items.first()? else { return None };
    let names: Vec<_> = first.iter().map(|(name, _)| name.clone()).collect();
    let is_alike = |item: &Value| matches!(item, Value::Fields(it) if it.iter().map(|field| &field.0).eq(&names));
    items.iter().all(is_alike).then_some(names)
}

/// What has been met in a document so far.
#[derive(Default)]
pub(super) struct Progress {
    bytes: Cell<usize>,
    pub(super) has_numbered_columns: Cell<bool>,
}

/// Reads any value, within the limit of memory.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a Progress);

impl Reader<'_> {
    fn spend(self, bytes: usize) -> Result<(), &'static str> {
        self.0.bytes.update(|spent| spent + bytes);
        let fits = self.0.bytes.get() <= MAX_BYTES;
        if fits { Ok(()) } else { Err("it holds too many values; save them as CSV or NPY") }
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
        if !pandas::is_numbered(&fields) {
            let fields = fields.into_iter().map(|(name, node)| (name, node.into()));
            return Ok(Node::Other(pandas::unsplit(fields.collect())));
        }
        let mut list = List::default();
        for (_, node) in fields {
            list.push(node, self).map_err(A::Error::custom)?;
        }
        let node = list.finish();
        let turned = pandas::as_columns(&node);
        self.0.has_numbered_columns.update(|has| has || turned.is_some());
        Ok(turned.map_or(node, Node::Other))
    }
}
