//! The members of a group, of which one that cannot be parsed does not hide the others.

use hdf5_reader::btree_v2::{BTreeV2Header, BTreeV2Record, collect_btree_v2_records_storage};
use hdf5_reader::error::Error;
use hdf5_reader::fractal_heap::{FractalHeap, FractalHeapDirectBlockCache};
use hdf5_reader::messages::{HdfMessage, link};
use hdf5_reader::{Dataset, Hdf5File, group::Group, io::Cursor};
use hdf5_reader::{btree_v1, local_heap::LocalHeap, symbol_table::SymbolTableNode};

use super::fault;
use crate::ReadError;

#[derive(Clone)]
pub(super) enum Node {
    Group(Group),
    Dataset(Box<Dataset>),
    /// What it is, in words.
    Unreadable(String),
}

impl Node {
    pub(super) fn address(&self) -> Option<u64> {
        match self {
            Self::Group(group) => Some(group.address()),
            Self::Dataset(dataset) => Some(dataset.address()),
            Self::Unreadable(_) => None,
        }
    }
}

pub(super) fn members(file: &Hdf5File, group: &Group) -> Result<Vec<(String, Node)>, ReadError> {
    let (groups, datasets) = match group.members().map_err(fault) {
        Err(ReadError::Unsupported(_)) => return one_by_one(file, group),
        other => other?,
    };
    let groups = groups.into_iter().map(|it| (it.name().to_owned(), Node::Group(it)));
    let datasets = datasets.into_iter().map(|it| (it.name().to_owned(), Node::Dataset(it.into())));
    Ok(datasets.chain(groups).collect())
}

fn one_by_one(file: &Hdf5File, group: &Group) -> Result<Vec<(String, Node)>, ReadError> {
    let mut members = Vec::new();
    for name in names(file, group).map_err(fault)? {
        let node = match group.dataset(&name) {
            Err(Error::DatasetNotFound(_)) => group.group(&name).map(Node::Group),
            found => found.map(|it| Node::Dataset(it.into())),
        };
        let node = match node {
            // A named type, or a link that leads nowhere.
            Err(Error::GroupNotFound(_)) => continue,
            other => other.map_err(fault),
        };
        members.push(match node {
            Err(ReadError::Unsupported(kind)) => (name, Node::Unreadable(kind)),
            other => (name, other?),
        });
    }
    Ok(members)
}

/// The names in any of the three forms of a group. hdf5-reader gives none unless it can parse
/// every member.
fn names(file: &Hdf5File, group: &Group) -> Result<Vec<String>, Error> {
    let (storage, offset, length) = (group.storage(), group.offset_size(), group.length_size());
    let mut names = Vec::new();
    for message in &file.get_or_parse_header(group.address())?.messages {
        match message {
            HdfMessage::Link(link) => names.push(link.name.clone()),
            HdfMessage::SymbolTable(table) => {
                let heap =
                    LocalHeap::parse_at_storage(storage, table.heap_address, offset, length)?;
                let (bytes, tree) = (group.file_data()?, table.btree_address);
                let leaves = btree_v1::collect_btree_v1_leaves(
                    &bytes,
                    tree,
                    offset,
                    length,
                    None,
                    &[],
                    None,
                );
                for (_, address) in leaves? {
                    let mut cursor = Cursor::new(&bytes);
                    cursor.set_position(address);
                    for entry in SymbolTableNode::parse(&mut cursor, offset, length)?.entries {
                        names.push(heap.get_string(entry.link_name_offset, &bytes)?);
                    }
                }
            }
            HdfMessage::LinkInfo(info)
                if !Cursor::is_undefined_offset(info.fractal_heap_address, offset) =>
            {
                let (heap, tree) = (info.fractal_heap_address, info.btree_name_index_address);
                let heap = FractalHeap::parse_at_storage(storage, heap, offset, length)?;
                let tree = BTreeV2Header::parse_at_storage(storage, tree, offset, length)?;
                let mut cache = FractalHeapDirectBlockCache::default();
                let records = collect_btree_v2_records_storage(
                    storage,
                    &tree,
                    offset,
                    length,
                    None,
                    &[],
                    None,
                );
                for record in records? {
                    let BTreeV2Record::LinkNameHash { heap_id, .. } = record else { continue };
                    let bytes = heap
                        .get_object_storage_cached(&heap_id, storage, offset, length, &mut cache)?;
                    let link = link::parse(&mut Cursor::new(&bytes), offset, length, bytes.len())?;
                    names.push(link.name);
                }
            }
            _ => {}
        }
    }
    Ok(names)
}
