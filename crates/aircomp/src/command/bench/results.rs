//! A benchmark's results, as a report, JSON, CSV, LaTeX and curves.

use aircomp::crosscheck::figures::{csv_text, duration, exact, magnitude, significant, table};
use aircomp::model::latex;
use serde_json::{Value, json};

use super::machine::Machine;
use super::measure::Row;
use crate::command::figure::{Point, Series, Style};
use crate::command::plot::{Curves, gap_note};

const HEADINGS: [&str; 7] =
    ["solver", "time", "quartiles", "iterations", "error", "worst error", "success"];
/// The report gives the cause of this many rows' failures.
const MOST_FAILURES: usize = 5;

pub struct Results<'a> {
    pub model: &'a str,
    pub swept: Option<&'a str>,
    /// Of the data.
    pub description: String,
    pub seed: u64,
    pub tolerance: f64,
    pub machine: Machine,
    pub rows: Vec<Row>,
}

impl Results<'_> {
    pub fn report(&self) -> String {
        let (successes, solves) = (self.rows.iter())
            .fold((0, 0), |(good, all), row| (good + row.successes, all + row.seconds.count()));
        let mut text = format!(
            "bench  {}, {successes} of {solves} solves optimal within {}\n",
            self.model,
            exact(self.tolerance)
        );
        text += &format!("data: {}; seed {}\n", self.description, self.seed);
        text += &format!("machine: {}\n\n{}", self.machine, table(&self.cells()));
        let failure = |row: &Row| {
            let setting = self.swept.zip(row.value);
            let place =
                setting.map(|(name, value)| format!(" at {name} = {}", significant(value, 6)));
            Some(format!(
                "{}{}: {}\n",
                row.solver,
                place.unwrap_or_default(),
                row.failure.as_ref()?
            ))
        };
        let failures: String = self.rows.iter().filter_map(failure).take(MOST_FAILURES).collect();
        if failures.is_empty() { text } else { format!("{text}\n{failures}") }
    }

    /// The headings, and a line for each row. A value is shown on the first of its lines.
    fn cells(&self) -> Vec<Vec<String>> {
        let line = |row: &Row| {
            let [low, time, high] = [0.25, 0.5, 0.75].map(|it| duration(row.seconds.quantile(it)));
            let is_first = row.solver == self.rows[0].solver;
            let value =
                row.value.map(|it| if is_first { significant(it, 6) } else { String::new() });
            let iterations = Some(row.iterations.quantile(0.5)).filter(|count| count.is_finite());
            let cells = [
                row.solver.to_owned(),
                time,
                format!("{low} to {high}"),
                iterations.map_or_else(|| "-".to_owned(), |count| count.round().to_string()),
                magnitude(row.errors.quantile(0.5)),
                magnitude(row.errors.quantile(1.0)),
                format!("{}/{}", row.successes, row.seconds.count()),
            ];
            value.into_iter().chain(cells).collect()
        };
        let headings = self.swept.into_iter().chain(HEADINGS).map(String::from).collect();
        [headings].into_iter().chain(self.rows.iter().map(line)).collect()
    }

    /// What JSON and CSV both hold of a row.
    fn fields(row: &Row) -> Value {
        json!({
            "solver": row.solver,
            "seconds": row.seconds.quantile(0.5),
            "seconds_min": row.seconds.quantile(0.0),
            "seconds_q1": row.seconds.quantile(0.25),
            "seconds_q3": row.seconds.quantile(0.75),
            "seconds_max": row.seconds.quantile(1.0),
            "iterations": row.iterations.quantile(0.5),
            "error": row.errors.quantile(0.5),
            "error_max": row.errors.quantile(1.0),
            "instances": row.seconds.count(),
            "successes": row.successes,
            "success_rate": row.successes as f64 / row.seconds.count() as f64,
            "failure": row.failure,
        })
    }

    pub fn objects(&self) -> impl Iterator<Item = Value> {
        self.rows.iter().map(|row| {
            let mut object = Self::fields(row);
            object["parameters"] = self.swept.zip(row.value).into_iter().collect();
            object["model"] = self.model.into();
            object["data"] = self.description.as_str().into();
            object["seed"] = self.seed.into();
            object["tolerance"] = self.tolerance.into();
            object["machine"] = json!(self.machine);
            object
        })
    }

    /// Every line has the machine too, so that files from several can be joined.
    pub fn csv(&self) -> String {
        let named = |row: &Row| {
            let mut fields = Self::fields(row);
            fields["data"] = self.description.as_str().into();
            fields["seed"] = self.seed.into();
            fields["machine"] = self.machine.to_string().into();
            let setting = self.swept.zip(row.value).map(|(name, it)| (name.to_owned(), exact(it)));
            let cell = |(name, value): (&String, &Value)| match value {
                Value::Null => (name.clone(), String::new()),
                Value::String(text) => (name.clone(), csv_text(text)),
                number => (name.clone(), number.to_string()),
            };
            let cells = fields.as_object().into_iter().flatten().map(cell);
            setting.into_iter().chain(cells).unzip()
        };
        let lines: Vec<(Vec<String>, Vec<String>)> = self.rows.iter().map(named).collect();
        let all = lines.iter().take(1).map(|it| &it.0).chain(lines.iter().map(|it| &it.1));
        all.map(|cells| cells.join(",") + "\n").collect()
    }

    /// A `table` that needs no package.
    pub fn latex(&self) -> String {
        let (cells, mut body) = (self.cells(), String::new());
        for (at, line) in cells.iter().enumerate() {
            if at < 2 || (self.swept.is_some() && !line[0].is_empty()) {
                body += "\\hline\n";
            }
            body += &line.iter().map(|cell| typeset(cell)).collect::<Vec<_>>().join(" & ");
            body += " \\\\\n";
        }
        let caption = format!(
            "The solvers on {}: medians over the instances, and the solves that are optimal within {}. \
             Data: {}; seed {}. Machine: {}.",
            latex::code(self.model),
            typeset(&format!("{:e}", self.tolerance)),
            latex::text(&self.description),
            self.seed,
            latex::text(&self.machine.to_string()),
        );
        let columns = format!("{}lrrrrrr", if self.swept.is_some() { "r" } else { "" });
        format!(
            "\\begin{{table}}\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\
             \\caption{{{caption}}}\n\\smallskip\n\\begin{{tabular}}{{{columns}}}\n\
             {body}\\hline\n\\end{{tabular}}\n\\end{{table}}\n"
        )
    }

    /// The time against the value. The time of a solver that never succeeded is a gap.
    pub fn curves(&self) -> Curves {
        let swept = self.swept.unwrap_or_default();
        let (mut series, mut gaps) = (Vec::new(), Vec::new());
        let at_first_value = self.rows.iter().take_while(|row| row.value == self.rows[0].value);
        for (at, solver) in at_first_value.map(|row| row.solver).enumerate() {
            let point = |row: &Row| {
                let [low, y, high] = [0.25, 0.5, 0.75].map(|level| row.seconds.quantile(level));
                let point = Point { x: row.value?, y, interval: Some([low, high]) };
                Some(if row.successes == 0 { Point::gap(point.x) } else { point })
            };
            let own = self.rows.iter().filter(|row| row.solver == solver);
            let failed = own.clone().filter(|row| row.successes == 0).filter_map(|row| row.value);
            gaps.extend(gap_note(&format!("{solver} fails"), swept, failed));
            series.push(Series::new(solver, Style::nth(at), own.filter_map(point)));
        }
        let notes = vec!["Medians and quartiles over the instances".to_owned()];
        Curves { swept: swept.to_owned(), quantity: "time (s)".to_owned(), series, notes, gaps }
    }
}

/// A cell of the table, with its powers of ten and its units set as mathematics.
fn typeset(cell: &str) -> String {
    match cell.split_once('e') {
        Some(("1", exponent)) => format!("$10^{{{exponent}}}$"),
        Some((digits, exponent)) if cell.parse::<f64>().is_ok() => {
            format!("${digits}\\cdot10^{{{exponent}}}$")
        }
        _ if cell == "-" => "--".to_owned(),
        _ => cell.split('µ').map(latex::text).collect::<Vec<_>>().join("$\\mu$"),
    }
}
