//! The nested object of one result, as flat fields.

use aircomp::channels::Complex64;
use serde_json::{Map, Value};

use super::cell::{Cell, MISSING};

/// Fields that are text even where they are `null` or an empty list.
const TEXTS: [&str; 8] =
    ["reason", "source", "repeat", "conflict", "notes", "warnings", "faults", "never_reached"];
/// Fields that are a number even where they are `null`. Any other `null` leaves no field.
const NUMBERS: [&str; 6] =
    ["objective", "global_bound", "residual", "gap", "mean", "standard_error"];
/// Objects whose keys are the model's own names, with the word that their fields begin with.
const OWN_NAMES: [(&str, &str); 4] = [
    ("variables", ""),
    ("parameters", ""),
    ("multipliers", "multiplier_"),
    ("counterexample", "counterexample_"),
];

pub struct Field {
    pub name: String,
    /// For a name of the model's own, the object that holds it, such as `variables`.
    pub group: Option<&'static str>,
    pub cell: Cell,
}

pub fn flatten(object: &Value) -> Vec<Field> {
    let mut fields = Vec::new();
    object.as_object().into_iter().for_each(|object| add_object("", object, &mut fields));
    fields
}

fn add_object(prefix: &str, object: &Map<String, Value>, fields: &mut Vec<Field>) {
    for (key, value) in object {
        let own = OWN_NAMES.iter().find(|(group, _)| group == key);
        if let (Some(&(group, word)), Value::Object(values)) = (own, value) {
            fields.extend(values.iter().filter_map(|(name, value)| {
                let cell = numbers(value).or_else(|| text(value))?;
                Some(Field { name: format!("{prefix}{word}{name}"), group: Some(group), cell })
            }));
        } else {
            add(prefix, key, value, fields);
        }
    }
}

fn add(prefix: &str, key: &str, value: &Value, fields: &mut Vec<Field>) {
    let name = prefix.to_owned() + &key.replace(|c: char| !c.is_alphanumeric(), "_");
    let cell = match value {
        _ if TEXTS.contains(&key) => text(value).or(Some(Cell::Text(String::new()))),
        // Its reason is a sentence for each result, and would be most of the file.
        _ if key == "global" => {
            add(prefix, "global_bound", &value["bound"], fields);
            Some(Cell::number(f64::from(u8::from(value.is_object()))))
        }
        Value::Null if NUMBERS.contains(&key) => Some(Cell::number(f64::NAN)),
        Value::Object(object) => return add_object(&(name + "_"), object, fields),
        Value::Array(list) if list.first().is_some_and(Value::is_object) => {
            return add_list(prefix, key, list, fields);
        }
        _ => text(value).or_else(|| numbers(value)),
    };
    fields.extend(cell.map(|cell| Field { name, group: None, cell }));
}

/// The results of a check go by their solvers, and claims by their names. Any other list of objects
/// becomes one list for each key.
fn add_list(prefix: &str, key: &str, list: &[Value], fields: &mut Vec<Field>) {
    let (label, word) = match key {
        "results" => ("solver", ""),
        "claims" => ("name", "claim_"),
        _ => {
            let keys = list[0].as_object().into_iter().flat_map(Map::keys);
            let across =
                |key: &String| (key.clone(), list.iter().map(|it| it[key].clone()).collect());
            return add(prefix, key, &Value::Object(keys.map(across).collect()), fields);
        }
    };
    for mut object in list.iter().filter_map(Value::as_object).cloned() {
        if let Some(Value::String(name)) = object.shift_remove(label) {
            add(prefix, &format!("{word}{name}"), &Value::Object(object), fields);
        }
    }
}

/// A string, or a list of strings as one.
fn text(value: &Value) -> Option<Cell> {
    let one = value.as_str().map(str::to_owned);
    let list = || {
        let lines = value.as_array().filter(|list| !list.is_empty())?.iter().map(Value::as_str);
        Some(lines.collect::<Option<Vec<_>>>()?.join("; "))
    };
    one.or_else(list).map(Cell::Text)
}

/// A number, or nested lists of them. Strings must be complex numbers, as `--json` writes them.
fn numbers(value: &Value) -> Option<Cell> {
    let lists = std::iter::successors(value.as_array(), |list| list.first()?.as_array());
    let shape: Vec<usize> = lists.map(Vec::len).collect();
    let (mut values, mut is_complex) = (Vec::new(), false);
    gather(value, &mut values, &mut is_complex)?;
    let is_whole =
        !value.is_null() && !values.is_empty() && values.len() == shape.iter().product::<usize>();
    is_whole.then_some(Cell::Numbers { shape, values, is_complex })
}

fn gather(value: &Value, values: &mut Vec<Complex64>, is_complex: &mut bool) -> Option<()> {
    let number = match value {
        Value::Array(list) => return list.iter().try_for_each(|it| gather(it, values, is_complex)),
        Value::Null => MISSING,
        Value::Bool(truth) => f64::from(u8::from(*truth)).into(),
        Value::String(text) if text.ends_with('j') && text.len() > 1 => {
            *is_complex = true;
            text.parse().ok()?
        }
        _ => value.as_f64()?.into(),
    };
    values.push(number);
    Some(())
}
