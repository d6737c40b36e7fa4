//! One module for each subcommand, and those that they share.

pub mod bench;
pub mod check;
pub mod merge;
pub mod models;
pub mod new;
pub mod prove;
pub mod replay;
pub mod reproduce;
pub mod simulate;
pub mod solve;
pub mod sweep;

mod batch;
mod data;
mod data_file;
mod estimate_report;
mod estimates;
pub mod exit;
mod fading;
mod figure;
mod file_flags;
mod generated;
mod globality;
mod json;
mod limits;
mod load;
pub mod output;
mod over;
mod plot;
mod progress;
mod proof_files;
mod proof_report;
mod repeat;
mod report;
mod rows;
mod setting;
mod snapshot;
