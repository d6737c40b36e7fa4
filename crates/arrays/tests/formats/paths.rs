//! Picking from a file.

use crate::*;

fn workspace() -> Value {
    read(&fixture("v7.mat")).unwrap()
}

#[test]
fn one_subscript_counts_down_the_columns() {
    assert_eq!(real(&workspace(), "cells{2}").1, [4.0]);
}

#[test]
fn a_colon_stacks_along_a_new_first_dimension() {
    let file = workspace();
    assert_eq!(real(&file, "cells{:}"), (vec![6], vec![1.0, 4.0, 2.0, 5.0, 3.0, 6.0]));
    assert_eq!(real(&file, "users(:).h"), real(&file, "table"));
    assert_eq!(real(&file, "users.h"), real(&file, "table"));
}

#[test]
fn every_leaf_is_picked_by_its_path() {
    let file = workspace();
    let leaves = file.leaves("");
    assert!(leaves.iter().any(|(path, _)| path == "cells{2,3}"));
    for (path, leaf) in leaves {
        assert_eq!(*file.pick(&path).unwrap(), *leaf, "{path}");
    }
}

#[test]
fn a_name_with_a_dot_wins_over_a_field() {
    let text = |text: &str| Value::Text(text.into());
    let inner = Value::Fields(vec![("5".into(), text("field"))]);
    let file = Value::Fields(vec![("h0".into(), inner), ("h0.5".into(), text("name"))]);
    assert_eq!(*file.pick("h0.5").unwrap(), text("name"));
}

#[test]
fn a_path_to_nothing_says_why() {
    let file = workspace();
    for (path, cause) in [
        ("tab", ""),
        ("cells{0}", ": `0` is not among 2 × 3 cells, counted from 1"),
        ("cells{3,1}", ": `3,1` is not among 2 × 3 cells, counted from 1"),
        ("table(1)", ": `(1)` does not pick from 2 × 3 numbers"),
        ("survey.x", ": it is within a MATLAB table, which is not read"),
    ] {
        assert_eq!(file.pick(path).unwrap_err().to_string(), format!("has no `{path}`{cause}"));
    }
}

#[test]
fn an_endless_path_is_refused() {
    assert!(workspace().pick(&format!("s{}", "(1)".repeat(100_000))).is_err());
}
