//! One module for each subcommand, and those that they share.

pub mod check;
pub mod models;
pub mod solve;

mod batch;
mod data;
mod data_file;
pub mod exit;
mod generated;
mod json;
mod load;
pub mod output;
mod report;
mod rows;
mod setting;
