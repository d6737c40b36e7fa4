//! `--plot`, and the flags that go with it.

pub mod simulation;
pub mod sweep;

use std::path::{Path, PathBuf};

use aircomp::CHANNEL;
use aircomp::channels::parse_quantity;
use aircomp::crosscheck::figures::significant;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::exit::Failure;
use super::figure::{Axis, Figure, Format, Scale, Series};
use super::output::Output;

#[derive(clap::Args)]
#[command(next_help_heading = "Plot")]
pub struct PlotFlags {
    /// Draw the results in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    #[arg(value_parser = PathBufValueParser::new().try_map(|it| Format::of(&it).map(|_| it)))]
    plot: Option<PathBuf>,
    /// The scale of the horizontal axis [default: to suit --over]
    #[arg(long, value_name = "SCALE", requires = "plot", ignore_case = true)]
    x_scale: Option<Scale>,
    /// The scale of the vertical axis [default: linear or log, to suit the results]
    #[arg(long, value_name = "SCALE", requires = "plot", ignore_case = true)]
    y_scale: Option<Scale>,
    /// The label of the horizontal axis
    #[arg(long, value_name = "TEXT", requires = "plot")]
    x_label: Option<String>,
    /// The label of the vertical axis
    #[arg(long, value_name = "TEXT", requires = "plot")]
    y_label: Option<String>,
}

/// Results along one parameter, before the flags have their say.
pub struct Curves {
    pub swept: String,
    pub quantity: String,
    pub series: Vec<Series>,
    /// What the bands are.
    pub notes: Vec<String>,
    /// Why there are gaps, from [`gap_note`].
    pub gaps: Vec<String>,
}

impl PlotFlags {
    pub fn path(&self) -> Option<&Path> {
        self.plot.as_deref()
    }

    /// Writes the plot if one is asked for. `over` is the text of `--over`.
    pub fn draw(
        &self,
        over: Option<&str>,
        curves: impl FnOnce() -> Result<Curves, Failure>,
        out: &mut Output,
    ) -> Result<(), Failure> {
        let Some(path) = &self.plot else { return Ok(()) };
        let Curves { mut swept, quantity, mut series, notes, gaps } = curves()?;
        series.iter_mut().for_each(|it| it.points.sort_by(|one, other| one.x.total_cmp(&other.x)));
        let across = series.iter().take(1).flat_map(|it| &it.points).map(|point| point.x);
        let x_scale = self.x_scale.or_else(|| decibels(over?));
        let x_scale = x_scale.unwrap_or_else(|| Scale::suiting(across));
        // As in `--over`, a channel in decibels is a power gain.
        if swept == CHANNEL && matches!(x_scale, Scale::Db | Scale::Dbm) {
            series.iter_mut().flat_map(|it| &mut it.points).for_each(|point| point.x *= point.x);
            swept.push('²');
        }
        let heights = series.iter().flat_map(|it| &it.points).map(|point| point.y);
        let y_scale = self.y_scale.unwrap_or_else(|| Scale::suiting(heights));
        let x = Axis::new(self.x_label.clone().unwrap_or(swept), x_scale);
        let y = Axis::new(self.y_label.clone().unwrap_or(quantity), y_scale);
        let mut figure = Figure::new(x, y, series);
        figure.notes = notes.into_iter().chain(gaps.iter().map(|gap| format!("× {gap}"))).collect();
        figure.save(path)?;
        for gap in gaps {
            out.warn(format_args!("{} has gaps: {gap}", path.display()));
        }
        figure.warnings().iter().for_each(|it| out.warn(format_args!("{}: {it}", path.display())));
        Ok(())
    }
}

/// The scale for an `--over` that starts in decibels.
fn decibels(over: &str) -> Option<Scale> {
    let first = over.split_once('=')?.1.split([':', ',']).next()?.trim_matches([' ', '[', ']']);
    parse_quantity(first).ok()?.filter(|quantity| quantity.was_in_decibels())?;
    Some(if first.to_ascii_lowercase().ends_with('m') { Scale::Dbm } else { Scale::Db })
}

/// Such as `infeasible at eps = 0.5, 1`, unless there are no `values`.
pub fn gap_note(cause: &str, swept: &str, values: impl Iterator<Item = f64>) -> Option<String> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let shown: Vec<String> = values.into_iter().map(|value| significant(value, 4)).collect();
    match &shown[..] {
        [] => None,
        [least, _, _, _, _, .., most] => {
            Some(format!("{cause} at {} values of {swept} from {least} to {most}", shown.len()))
        }
        few => Some(format!("{cause} at {swept} = {}", few.join(", "))),
    }
}
