//! Complex arrays that were saved as two real ones.

use std::collections::{HashMap, HashSet};

use aircomp_arrays::{Array, Value};
use num_complex::Complex64;

use super::{instances::Block, view::View};

const ENDINGS: [(&str, &str); 4] = [("re", "im"), ("real", "imag"), ("Re", "Im"), ("Real", "Imag")];

/// Makes `H` of `H_re` and `H_im`, and one array of a struct of nothing but `re` and `im`.
pub(super) fn join(value: &mut Value) {
    match value {
        Value::Cells(_, items) | Value::Structs(_, items) => items.iter_mut().for_each(join),
        Value::Fields(fields) => {
            fields.iter_mut().for_each(|(_, value)| join(value));
            join_fields(fields);
            if let [(name, _)] = &fields[..]
                && name == "re+im"
            {
                *value = fields.remove(0).1;
            }
        }
        _ => {}
    }
}

/// A warning, if the view may be a list of pairs, as JSON often holds complex numbers.
pub(super) fn doubt(view: &View, block: &Block) -> Option<String> {
    let has_pairs = view.width() == 2 && view.height() > 1 && !view.is_chosen(1);
    let has_signs = || [-1.0, 1.0].iter().all(|sign| block.values(view).any(|h| h.re * sign > 0.0));
    (has_pairs && !block.is_complex() && has_signs()).then(|| {
        "its 2 columns were read as real gains; if they are real and imaginary parts, \
         save them as `h_re` and `h_im`; --column 1:2 confirms that they are not"
            .to_owned()
    })
}

fn join_fields(fields: &mut Vec<(String, Value)>) {
    let by_name: HashMap<_, _> = fields.iter().map(|(name, value)| (&**name, value)).collect();
    let (mut joined, mut parts) = (Vec::new(), HashSet::new());
    for ((name, real), (re, im)) in fields.iter().flat_map(|field| ENDINGS.map(|it| (field, it))) {
        let Some(stem) = name.strip_suffix(re) else { continue };
        let other = format!("{stem}{im}");
        let stem = if stem.is_empty() { "re+im" } else { stem.trim_end_matches(['_', ' ']) };
        if let (Value::Numbers(real), Some(Value::Numbers(imaginary))) =
            (real, by_name.get(&*other))
            && !by_name.contains_key(stem)
            && let Some(array) = complex(real, imaginary)
        {
            joined.push((stem.to_owned(), Value::Numbers(array)));
            parts.extend([name.clone(), other]);
        }
    }
    fields.retain(|(name, _)| !parts.contains(name));
    fields.extend(joined);
}

fn complex(re: &Array, im: &Array) -> Option<Array> {
    let values = re.values().zip(im.values()).map(|(re, im)| Complex64::new(re.re, im.re));
    let are_parts = re.shape() == im.shape() && !re.is_complex() && !im.is_complex();
    are_parts.then(|| Array::new(re.shape().to_vec(), values))?
}
