//! The command, run as a user runs it. One test program keeps the build to one link.

mod bad_input;
mod check;
mod data;
mod many;
mod prove;
mod replay;
mod solve;
mod support;
