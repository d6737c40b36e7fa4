//! Records the compiler, which `aircomp bench` reports beside its times.

use std::env;
use std::process::Command;

fn main() {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let output = Command::new(rustc).arg("--version").output().map(|it| it.stdout);
    let version = String::from_utf8(output.unwrap_or_default()).unwrap_or_default();
    let version = version.split_whitespace().nth(1).unwrap_or("unknown");
    println!("cargo::rustc-env=AIRCOMP_RUSTC={version}");
    println!("cargo::rerun-if-changed=build.rs");
}
