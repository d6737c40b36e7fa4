//! HDF5's ways to lay out a dataset, against what h5py reads. See `fixtures/layouts.py`.

use std::{env, fs};

use crate::*;

#[test]
fn every_layout_of_chunks_gives_what_h5py_reads() {
    let own = format!("{}/tests/fixtures/layouts.h5", env!("CARGO_MANIFEST_DIR")).into();
    let more = env::var_os("AIRCOMP_HDF5").into_iter().flat_map(|it| fs::read_dir(it).unwrap());
    let mut count = 0;
    for path in more.map(|entry| entry.unwrap().path()).chain([own]) {
        let Ok(Value::Fields(cases)) = read(&fs::read(&path).unwrap()) else {
            panic!("{}: {}", path.display(), refusal(&fs::read(&path).unwrap()));
        };
        for (name, case) in &cases {
            assert_eq!(array(case, "stored"), array(case, "plain"), "{}, {name}", path.display());
        }
        count += cases.len();
    }
    println!("{count} datasets");
    assert!(count >= 30);
}

#[test]
fn a_dataset_that_cannot_be_parsed_does_not_hide_the_others_in_any_form_of_group() {
    let file = read(&fixture("unparsed.h5")).unwrap();
    for group in ["", "compact.", "dense."] {
        assert_eq!(real(&file, &format!("{group}h")).1, [0.3, 0.5]);
        assert_eq!(real(&file, &format!("{group}inner.h")).1, [0.3, 0.5]);
        let kind = |name| kind(&file, &format!("{group}{name}"));
        assert_eq!(kind("native"), "HDF5 data that uses the native complex type");
        assert_eq!(kind("virtual"), "a virtual HDF5 dataset");
        assert_eq!(kind("external"), "HDF5 data in another file");
    }
}
