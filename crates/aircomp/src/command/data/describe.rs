//! The line of a report that says what the data is, and where it was read.

use aircomp::CHANNEL;

use super::{Case, Inputs, units};
use crate::command::report;
use crate::command::setting::{Given, Notation, Setting};

impl Inputs {
    /// The line that says how the data of `case`, the model's first, was read.
    pub fn describe(&self, case: &Case) -> String {
        self.describe_along(case, None)
    }

    /// As [`describe`](Self::describe), where one name may take a range of values, given in words.
    pub fn describe_along(&self, case: &Case, swept: Option<(&str, &str)>) -> String {
        let model = case.instance.model();
        let data = model.declared_data(case.instance.data());
        let from_file = self.description.as_ref().filter(|_| case.place.is_some());
        let described = |name: &str| {
            let value = data.get(name)?;
            let value = report::value(value, if value.shape().is_empty() { 12 } else { 6 });
            Some(match self.setting(name) {
                _ if swept.is_some_and(|(swept, _)| swept == name) => return None,
                _ if self.stack.has(name) => format!("{name} varies"),
                None if name == CHANNEL && from_file.is_some() => return None,
                None => format!("{name} = {value} (default)"),
                Some(Setting { given: Given::Value(given, _), .. })
                    if given.as_formula().is_some() =>
                {
                    // A formula may have another value for each instance.
                    let value = if self.count(model) > 1 || swept.is_some() {
                        ""
                    } else {
                        &format!(" = {value}")
                    };
                    format!("{name} = {}{value}", given.as_formula()?)
                }
                Some(Setting { origin, .. }) if origin != "--set" => {
                    format!("{name} = {value} ({origin})")
                }
                Some(_) => format!("{name} = {value}"),
            })
        };
        let fixed = model.declared_parameters().iter().filter_map(|p| described(p.name()));
        let values: Vec<_> =
            fixed.chain(swept.map(|(name, range)| format!("{name} {range}"))).collect();
        let values = Some(values.join(", ")).filter(|values| !values.is_empty());
        let is_root =
            self.setting(CHANNEL).is_some_and(|h| h.given.notation() == Notation::Decibels)
                && data.get(CHANNEL).is_some()
                && !units::is_built_in(model);
        let root =
            is_root.then(|| "h is the amplitude: the root of the power gain in dB".to_owned());
        let parts: Vec<_> = from_file.cloned().into_iter().chain(values).chain(root).collect();
        format!("data: {}", if parts.is_empty() { "none".to_owned() } else { parts.join("; ") })
    }
}
