//! Chunked datasets that have room to grow.
//!
//! HDF5 numbers the chunks of a fixed or an implicit index by the dataset's largest shape.
//! hdf5-reader 0.13 numbers them by its present shape, and so puts them in the wrong places.

use hdf5_reader::chunk_index::collect_implicit_chunk_entries;
use hdf5_reader::filters::apply_pipeline_with_limit;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::layout::{ChunkIndexing, DataLayout};
use hdf5_reader::{Dataset, Hdf5File};

use super::fault;
use crate::ReadError;
use crate::error::damaged;

/// The bytes of all the entries, of `size` bytes each. The caller has paid for them and their chunks.
pub(super) fn read(file: &Hdf5File, dataset: &Dataset, size: usize) -> Result<Vec<u8>, ReadError> {
    let header = file.get_or_parse_header(dataset.address()).map_err(fault)?;
    let (mut index, mut filters) = (None, &[][..]);
    for message in &header.messages {
        match message {
            HdfMessage::DataLayout(message) => {
                if let DataLayout::Chunked { address, chunk_indexing, .. } = &message.layout {
                    index = chunk_indexing.as_ref().map(|kind| (*address, kind));
                }
            }
            HdfMessage::FilterPipeline(pipeline) => filters = &pipeline.filters,
            HdfMessage::ExternalFiles(_) => {
                return Err(ReadError::Unsupported("HDF5 data in another file".to_owned()));
            }
            _ => {}
        }
    }
    let (shape, chunk) = (dataset.shape(), dataset.chunks().unwrap_or_default());
    let largest = dataset.max_dims().unwrap_or(shape);
    let Some((address, kind @ (ChunkIndexing::FixedArray { .. } | ChunkIndexing::Implicit))) =
        index.filter(|_| largest != shape && !shape.contains(&0))
    else {
        return dataset.read_raw_bytes().map_err(fault);
    };
    let fits = largest.len() == shape.len() && shape.iter().zip(largest).all(|(a, b)| a <= b);
    if !fits || chunk.len() != shape.len() || chunk.contains(&0) {
        return damaged("an array's chunks do not match its dimensions");
    }

    let count = shape.iter().product::<u64>() as usize;
    let mut bytes = match dataset.fill_value().and_then(|fill| fill.value.as_ref()) {
        Some(fill) if fill.len() == size => fill.repeat(count),
        _ => vec![0; count * size],
    };
    let (storage, sizes) = (file.storage(), file.superblock());
    if Cursor::is_undefined_offset(address, sizes.offset_size) {
        return Ok(bytes);
    }
    let last: Vec<_> = shape.iter().zip(&chunk).map(|(n, &c)| (n - 1) / u64::from(c)).collect();
    let first = vec![0; last.len()];
    let bounds = Some((&first[..], &last[..]));
    let entries = if let ChunkIndexing::Implicit = kind {
        collect_implicit_chunk_entries(address, largest, &chunk, size, bounds, storage.len())
    } else {
        let (offset, length) = (sizes.offset_size, sizes.length_size);
        collect_fixed_array_chunk_entries_storage(
            storage, address, offset, length, largest, &chunk, bounds,
        )
    };
    let length = chunk.iter().map(|&size| size as usize).product::<usize>() * size;
    for entry in entries.map_err(fault)? {
        let stored = if entry.size > 0 { entry.size as usize } else { length };
        let stored = storage.read_range(entry.address, stored).map_err(fault)?;
        let (skipped, limit) = (entry.filter_mask, Some(length + 1));
        let unpacked = apply_pipeline_with_limit(&stored, filters, skipped, size, None, limit);
        let unpacked = unpacked.map_err(fault)?;
        if unpacked.len() != length {
            return damaged("a chunk does not match its dimensions");
        }
        place(&unpacked, &chunk, &entry.offsets, &mut bytes, shape);
    }
    Ok(bytes)
}

/// Copies the part of a chunk that lies within the array, in which it starts at `offsets`.
fn place(from: &[u8], chunk: &[u32], offsets: &[u64], to: &mut [u8], shape: &[u64]) {
    let (from_step, to_step) = (from.len() / chunk[0] as usize, to.len() / shape[0] as usize);
    let to = &mut to[offsets[0] as usize * to_step..];
    if shape.len() == 1 {
        let length = from.len().min(to.len());
        return to[..length].copy_from_slice(&from[..length]);
    }
    for (from, to) in from.chunks_exact(from_step).zip(to.chunks_exact_mut(to_step)) {
        place(from, &chunk[1..], &offsets[1..], to, &shape[1..]);
    }
}
