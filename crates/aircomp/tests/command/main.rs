//! The command, run as a user runs it. One test program keeps the build to one link.

mod bad_input;
mod bench;
mod binary;
mod cases;
mod catalogue;
mod check;
mod complex;
mod data;
mod data_files;
mod help;
mod many;
mod merge;
mod out;
mod plot;
mod process;
mod prove;
mod replay;
mod reproduce;
mod simulate;
mod simulation_statistics;
mod solve;
mod sources;
mod support;
mod units;
