//! HDF5: plain, or as MATLAB's version 7.3 lays its variables out in it.

mod chunks;
mod dataset;
mod members;

use std::collections::HashMap;
use std::panic::catch_unwind;

use hdf5_reader::{Attribute, Dataset, Hdf5File, OpenOptions, error::Error, group::Group};

use crate::array::Order;
use crate::budget::{Budget, MAX_BYTES, MAX_DEPTH, VALUE_BYTES, or_unreadable};
use crate::error::damaged;
use crate::{Array, ReadError, Value, mat};
use members::{Node, members};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Matlab,
    Plain,
}

/// MATLAB's classes of plain numbers, without the digits that end some.
const NUMERIC: [&str; 6] = ["double", "single", "int", "uint", "logical", "canonical empty"];

const OCTAVE: &str = "is in Octave's own HDF5 format; save it with `save -v7`";

/// Opening an object takes far longer than its few bytes suggest.
const NODE_BYTES: usize = 8 * VALUE_BYTES;

pub(crate) fn read(bytes: &[u8], dialect: Dialect) -> Result<Value, ReadError> {
    let advice = if dialect == Dialect::Matlab { "with -v7" } else { "as NPZ" };
    // The parser is not ours, and makes no promise about damaged files.
    let contents = catch_unwind(|| variables(bytes, dialect));
    contents.unwrap_or_else(|_| damaged("it cannot be parsed")).map_err(|error| match error {
        ReadError::Damaged(cause) => ReadError::Unsupported(format!(
            "is damaged, or HDF5 of a kind that is not read ({}); save it {advice}",
            cause.replace(char::is_control, " ")
        )),
        ReadError::Unsupported(kind) if kind != OCTAVE => {
            ReadError::Unsupported(format!("holds {kind}, which is not read; save it {advice}"))
        }
        other => other,
    })
}

fn variables(bytes: &[u8], dialect: Dialect) -> Result<Value, ReadError> {
    let options = OpenOptions::default().with_max_read_bytes(MAX_BYTES).with_chunk_cache_bytes(0);
    let file = Hdf5File::from_bytes_with_options(bytes, options).map_err(fault)?;
    if file.superblock().eof_address > bytes.len() as u64 {
        return Err(ReadError::Truncated);
    }
    let root = file.root_group().map_err(fault)?;
    let mut tree = Tree {
        file: &file,
        dialect,
        targets: HashMap::new(),
        path: Vec::new(),
        budget: Budget::new(),
    };
    let mut variables = Vec::new();
    let (store, named) = members(&file, &root)?
        .into_iter()
        .partition::<Vec<_>, _>(|(name, _)| dialect == Dialect::Matlab && name.starts_with('#'));
    for (_, node) in store.iter().filter(|(name, _)| name == "#refs#") {
        let Node::Group(group) = node else { continue };
        let targets = members(&file, group)?.into_iter();
        tree.targets.extend(targets.filter_map(|(_, it)| Some((it.address()?, it))));
    }
    for (name, node) in named {
        variables.push((name, or_unreadable(tree.value(&node))?));
    }
    Ok(Value::Fields(variables))
}

fn fault(error: Error) -> ReadError {
    const COMPLEX_CLASS: u8 = 11;
    const VIRTUAL_CLASS: u8 = 3;
    let kind = match error {
        Error::Context { source, .. } => return fault(*source),
        Error::UnsupportedFilter(_) => "HDF5 data with a compression other than gzip",
        Error::UnsupportedDatatypeClass(COMPLEX_CLASS) => {
            "HDF5 data that uses the native complex type"
        }
        Error::UnsupportedLayoutClass(VIRTUAL_CLASS) => "a virtual HDF5 dataset",
        Error::UnsupportedEncoding(_) => "HDF5 data in an unusual encoding",
        Error::ResourceLimit(_) => "HDF5 data in too large a piece",
        other => return ReadError::Damaged(other.to_string()),
    };
    ReadError::Unsupported(kind.to_owned())
}

fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes.iter().find(|attribute| attribute.name == name)
}

fn class(attributes: &[Attribute]) -> Option<String> {
    find(attributes, "MATLAB_class")?.read_string().ok()
}

struct Tree<'a> {
    file: &'a Hdf5File,
    dialect: Dialect,
    /// What cells, and the fields of arrays of structs, refer to.
    targets: HashMap<u64, Node>,
    /// The addresses of the objects that are being read, outermost first.
    path: Vec<Option<u64>>,
    budget: Budget,
}

impl Tree<'_> {
    fn value(&mut self, node: &Node) -> Result<Value, ReadError> {
        self.budget.spend(&[], NODE_BYTES)?;
        if self.path.len() >= MAX_DEPTH || self.path.contains(&node.address()) {
            return Ok(Value::Unreadable(format!("a value nested over {MAX_DEPTH} deep")));
        }
        self.path.push(node.address());
        let value = match node {
            Node::Group(group) => self.group(group),
            Node::Dataset(dataset) => self.dataset(dataset),
            Node::Unreadable(kind) => Ok(Value::Unreadable(kind.clone())),
        };
        self.path.pop();
        value
    }

    fn dataset(&mut self, dataset: &Dataset) -> Result<Value, ReadError> {
        let attributes = dataset.attributes();
        let class = class(&attributes);
        // MATLAB stores its column-major arrays with their dimensions reversed.
        let is_matlab = class.is_some() || self.dialect == Dialect::Matlab;
        let order = if is_matlab { Order::ColumnMajor } else { Order::RowMajor };
        let class = class.as_deref().unwrap_or("double");
        let is_numeric = NUMERIC.contains(&class.trim_end_matches(|c: char| c.is_ascii_digit()));
        if !is_numeric && !matches!(class, "char" | "cell" | "struct") {
            return Ok(mat::object(class));
        }
        // The data of an empty array is its dimensions.
        if find(&attributes, "MATLAB_empty").is_some_and(|it| it.read_as_f64().ok() != Some(0.0)) {
            return Ok(match class {
                "char" => Value::Text(String::new()),
                _ => Value::Numbers(Array::empty()),
            });
        }
        // NetCDF's packed integers are not the numbers that they stand for.
        if ["scale_factor", "add_offset"].iter().any(|name| find(&attributes, name).is_some()) {
            return Ok(Value::Unreadable("HDF5 data with a scale or an offset".to_owned()));
        }
        if class == "cell" {
            return Ok(Value::Cells(dataset::shape(dataset, order), self.referred(dataset)?));
        }
        Ok(match dataset::numbers(self.file, dataset, order, &mut self.budget)? {
            Value::Numbers(codes) if class == "char" => {
                mat::text(codes.shape.first().copied().unwrap_or(1), &codes.re)
            }
            other => other,
        })
    }

    fn group(&mut self, group: &Group) -> Result<Value, ReadError> {
        let attributes = match group.attributes().map_err(fault) {
            Err(ReadError::Unsupported(kind)) => return Ok(Value::Unreadable(kind)),
            other => other?,
        };
        if find(&attributes, "OCTAVE_NEW_FORMAT").is_some() {
            return Err(ReadError::Unsupported(OCTAVE.to_owned()));
        }
        if let Some(height) = find(&attributes, "MATLAB_sparse") {
            let height = height.read_as_f64().map_err(fault)? as usize;
            return self.sparse(height, &members(self.file, group)?);
        }
        if let Some(class) = class(&attributes).filter(|class| class != "struct") {
            return Ok(mat::object(&class));
        }
        let members = members(self.file, group)?;
        let columns: Option<Vec<_>> = members.iter().map(|it| self.column(it)).collect();
        if let Some(columns) = columns.filter(|columns| !columns.is_empty()) {
            return self.structs(&columns);
        }
        let fields = members.into_iter().map(|(name, node)| Ok((name, self.value(&node)?)));
        Ok(Value::Fields(fields.collect::<Result<_, ReadError>>()?))
    }

    /// A field of an array of structs is a table of references, as a cell array is, with no class.
    fn column<'a>(&self, (name, node): &'a (String, Node)) -> Option<(&'a str, &'a Dataset)> {
        let Node::Dataset(dataset) = node else { return None };
        let is_column = self.dialect == Dialect::Matlab
            && dataset::has_references(dataset)
            && class(&dataset.attributes()).is_none();
        is_column.then_some((name, dataset))
    }

    fn structs(&mut self, columns: &[(&str, &Dataset)]) -> Result<Value, ReadError> {
        let shape = dataset::shape(columns[0].1, Order::ColumnMajor);
        let mut items = vec![Vec::new(); self.budget.spend(&shape, VALUE_BYTES)?];
        for &(name, column) in columns {
            if column.shape() != columns[0].1.shape() {
                return damaged("the fields of an array of structs differ in shape");
            }
            self.budget.spend(&shape, name.len())?;
            for (fields, value) in items.iter_mut().zip(self.referred(column)?) {
                fields.push((name.to_owned(), value));
            }
        }
        Ok(Value::structs(shape, items.into_iter().map(Value::Fields).collect()))
    }

    fn referred(&mut self, dataset: &Dataset) -> Result<Vec<Value>, ReadError> {
        let addresses = dataset::references(self.file, dataset, &mut self.budget)?;
        let follow = |address| match self.targets.get(&address).cloned() {
            Some(node) => self.value(&node),
            None => damaged("a cell refers to nothing"),
        };
        addresses.into_iter().map(follow).collect()
    }

    fn sparse(&mut self, height: usize, members: &[(String, Node)]) -> Result<Value, ReadError> {
        // A matrix of zeros has only its column starts.
        let mut part = |wanted: &str| match members.iter().find(|(name, _)| name == wanted) {
            None => Ok((Vec::new(), Vec::new())),
            Some((_, node)) => match self.value(node)? {
                Value::Numbers(array) => Ok((array.re, array.im)),
                _ => damaged("a sparse matrix is not made of numbers"),
            },
        };
        let ((rows, _), (starts, _), (re, im)) = (part("ir")?, part("jc")?, part("data")?);
        mat::from_columns(height, (&rows, &starts), (&re, &im), &mut self.budget)
    }
}
