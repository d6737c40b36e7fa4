//! The command: one module for each subcommand, and those that they share. It is part of the
//! library so that the Python package can run it too.

mod bench;
mod check;
mod completions;
mod merge;
mod models;
mod new;
mod prove;
mod replay;
mod reproduce;
mod simulate;
mod solve;
mod sweep;

mod arguments;
mod batch;
mod data;
mod data_file;
mod destinations;
mod estimate_report;
mod estimates;
mod examples;
mod exit;
mod fading;
mod figure;
mod file_flags;
mod generated;
mod globality;
pub mod host;
mod json;
mod limits;
mod load;
mod output;
mod over;
mod plot;
mod progress;
mod proof_files;
mod proof_report;
mod repeat;
mod report;
mod results;
mod rows;
mod setting;
mod snapshot;

pub use arguments::run;
