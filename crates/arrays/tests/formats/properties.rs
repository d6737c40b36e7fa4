//! What holds for any array in any format, and for any damage.

use std::{io::Cursor, sync::LazyLock};

use aircomp_arrays::{Complex64, Rows, Writer};
use proptest::sample::{Index, select};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use crate::{lay_out::*, *};

/// An array as it is to be stored.
#[derive(Clone, Debug)]
struct Stored {
    shape: Vec<u32>,
    /// The bits of the real and the imaginary part of each entry, in row-major order.
    bits: Vec<[u64; 2]>,
    kind: Type,
    endian: Endian,
    is_complex: bool,
}

/// A shape and its entries, in a form in which NaN equals itself.
type Printed = (Vec<usize>, String);

fn printed(array: &Array) -> Printed {
    (array.shape().to_vec(), format!("{:?}", array.values().collect::<Vec<_>>()))
}

impl Stored {
    fn values(&self) -> Vec<Complex64> {
        let number = |bits| self.kind.number(bits, self.endian).0;
        let im = |bits| if self.is_complex { number(bits) } else { 0.0 };
        self.bits.iter().map(|bits| Complex64::new(number(bits[0]), im(bits[1]))).collect()
    }

    fn printed(&self) -> Printed {
        (self.shape.iter().map(|&size| size as usize).collect(), format!("{:?}", self.values()))
    }

    /// The bytes of the `parts` of each entry.
    fn data(&self, is_column_major: bool, parts: &[usize]) -> Vec<u8> {
        let reversed_indices = |&at: &usize| {
            let split = |rest: &mut usize, &size: &u32| {
                Some(std::mem::replace(rest, *rest / size as usize) % size as usize)
            };
            self.shape.iter().rev().scan(at, split).collect::<Vec<_>>()
        };
        let mut order: Vec<_> = (0..self.bits.len()).collect();
        if is_column_major {
            order.sort_by_key(reversed_indices);
        }
        let bits = order.iter().flat_map(|&at| parts.iter().map(move |&part| self.bits[at][part]));
        bits.flat_map(|bits| self.kind.number(bits, self.endian).1).collect()
    }

    fn parts(&self) -> &'static [usize] {
        if self.is_complex { &[0, 1] } else { &[0] }
    }

    fn mat4(&self) -> Vec<u8> {
        let data: Vec<_> = self.parts().iter().flat_map(|&part| self.data(true, &[part])).collect();
        let shape = [self.shape[0], self.shape[1]];
        self.endian.mat4(self.kind.mat4.unwrap(), shape, self.is_complex, &data)
    }

    fn mat5(&self, is_compressed: bool) -> Vec<u8> {
        let endian = self.endian;
        let part = |&part: &usize| endian.element(self.kind.mat5, &self.data(true, &[part]));
        let body: Vec<_> = self.parts().iter().flat_map(part).collect();
        let flags = DOUBLE_CLASS | if self.is_complex { COMPLEX_FLAG } else { 0 };
        let matrix = endian.matrix("h", flags, &self.shape, &body);
        endian.mat5(&[if is_compressed { endian.compressed(&matrix) } else { matrix }])
    }

    fn npy(&self, version: u8, is_fortran: bool) -> Vec<u8> {
        let order = if self.endian == Endian::Big { '>' } else { '<' };
        let descr = match self.is_complex {
            true => format!("{order}c{}", 2 * self.kind.size()),
            false => format!("{order}{}", self.kind.npy),
        };
        let header = npy_header(&descr, is_fortran, &self.shape);
        npy(version, &header, &self.data(is_fortran, self.parts()))
    }
}

fn stored(ranks: std::ops::Range<usize>, types: &'static [Type]) -> impl Strategy<Value = Stored> {
    let shaped = vec(1..4_u32, ranks).prop_flat_map(|shape| {
        let count = shape.iter().product::<u32>() as usize;
        (Just(shape), vec(any::<[u64; 2]>(), count))
    });
    (shaped, select(types), select(&[Endian::Little, Endian::Big][..]), any::<bool>()).prop_map(
        |((shape, bits), kind, endian, is_complex)| Stored {
            shape,
            bits,
            kind,
            endian,
            is_complex,
        },
    )
}

/// NumPy has no complex integers.
fn for_numpy(ranks: std::ops::Range<usize>) -> impl Strategy<Value = Stored> {
    stored(ranks, &TYPES)
        .prop_map(|it| Stored { is_complex: it.is_complex && it.kind.npy.starts_with('f'), ..it })
}

/// The file reads back to the bit, and no start of it gives the array.
fn check(file: &[u8], path: &str, stored: &Stored) -> Result<(), TestCaseError> {
    prop_assert_eq!(printed(&array(&read(file).unwrap(), path)), stored.printed());
    let gives = |&length: &usize| read(&file[..length]).is_ok_and(|it| it != Value::Fields(vec![]));
    prop_assert_eq!((0..file.len()).find(gives), None);
    Ok(())
}

static FIXTURES: LazyLock<[Vec<u8>; 7]> = LazyLock::new(|| {
    ["v4.mat", "v6.mat", "v7.mat", "v73.mat", "arrays.npz", "plain.h5", "odd.h5"].map(fixture)
});

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn mat_4_reads_back_whole_and_never_in_part(stored in stored(2..3, &TYPES[..6])) {
        check(&stored.mat4(), "h", &stored)?;
    }

    #[test]
    fn mat_5_reads_back_whole_and_never_in_part(stored in stored(2..5, &TYPES), is_compressed: bool) {
        check(&stored.mat5(is_compressed), "h", &stored)?;
    }

    #[test]
    fn npy_reads_back_whole_and_never_in_part(stored in for_numpy(0..5), version in 1..4_u8, is_fortran: bool) {
        check(&stored.npy(version, is_fortran), "", &stored)?;
    }

    #[test]
    fn npz_reads_back_whole_and_never_in_part(stored in for_numpy(0..4), is_fortran: bool, is_compressed: bool) {
        check(&zip(&[("h.npy", &stored.npy(1, is_fortran))], is_compressed), "h", &stored)?;
    }

    #[test]
    fn rows_in_blocks_are_those_of_the_whole(stored in for_numpy(1..4), skipped in 0..3_usize, block in 1..4_usize) {
        let file = stored.npy(1, false);
        let mut rows = Rows::open(&file[..], None).unwrap();
        rows.skip(skipped).unwrap();
        let blocks = [(); 3].map(|()| rows.read(block).unwrap());
        let found: Vec<_> = blocks.iter().flat_map(Array::values).collect();
        let width = stored.bits.len() / stored.shape[0] as usize;
        let expected: Vec<_> = stored.values().into_iter().skip(skipped * width).collect();
        prop_assert_eq!(format!("{found:?}"), format!("{expected:?}"));
    }

    #[test]
    fn what_the_writer_writes_reads_back(stored in stored(2..5, &[DOUBLE]), is_mat: bool) {
        let output = Cursor::new(Vec::new());
        let mut writer = if is_mat { Writer::mat(output).unwrap() } else { Writer::npz(output) };
        writer.complex("h", &stored.printed().0, stored.values().into_iter().map(Ok)).unwrap();
        let file = read(&writer.finish().unwrap().into_inner()).unwrap();
        prop_assert_eq!(printed(&array(&file, "h")), stored.printed());
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn damage_under_a_checksum_never_changes_a_number(
        stored in for_numpy(2..4),
        is_mat: bool,
        at: Index,
        byte: u8,
    ) {
        let mut file = if is_mat { stored.mat5(true) } else { zip(&[("h.npy", &stored.npy(1, false))], true) };
        *at.get_mut(&mut file) = byte;
        for (_, leaf) in read(&file).iter().flat_map(|contents| contents.leaves("")) {
            if let Value::Numbers(array) = leaf {
                prop_assert_eq!(printed(array), stored.printed());
            }
        }
    }

    #[test]
    fn any_damage_gives_an_error_or_arrays_that_fill_their_shapes(
        file in prop_oneof![
            7 => select(&FIXTURES[..]),
            1 => for_numpy(0..3).prop_map(|stored| stored.npy(1, false)),
        ],
        changes in vec((any::<Index>(), prop_oneof![any::<u8>(), Just(0), Just(255)]), 1..5),
    ) {
        let mut file = file;
        changes.iter().for_each(|(at, byte)| *at.get_mut(&mut file) = *byte);
        for (_, leaf) in read(&file).iter().flat_map(|contents| contents.leaves("")) {
            if let Value::Numbers(array) = leaf {
                prop_assert_eq!(array.count(), array.shape().iter().product::<usize>());
                prop_assert_eq!(array.values().take(100).count(), array.count().min(100));
            }
        }
    }
}
