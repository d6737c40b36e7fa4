//! The machine and the build that a time belongs to.

use std::env::{self, consts};
use std::process::Command;
use std::{fmt, fs, thread};

#[derive(serde::Serialize)]
pub struct Machine {
    processor: String,
    cores: usize,
    system: &'static str,
    architecture: &'static str,
    aircomp: &'static str,
    rustc: &'static str,
    build: &'static str,
}

impl Machine {
    pub fn this() -> Self {
        let processor = processor().map(|name| name.trim().to_owned()).filter(|it| !it.is_empty());
        Self {
            processor: processor.unwrap_or_else(|| "unknown processor".to_owned()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            system: consts::OS,
            architecture: consts::ARCH,
            aircomp: env!("CARGO_PKG_VERSION"),
            rustc: env!("AIRCOMP_RUSTC"),
            build: if cfg!(debug_assertions) { "debug" } else { "release" },
        }
    }
}

fn processor() -> Option<String> {
    match consts::OS {
        "windows" => env::var("PROCESSOR_IDENTIFIER").ok(),
        "macos" => {
            let asked = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
            String::from_utf8(asked.ok()?.stdout).ok()
        }
        _ => {
            let info = fs::read_to_string("/proc/cpuinfo").ok()?;
            let line = info.lines().find(|line| line.starts_with("model name"))?;
            Some(line.split_once(':')?.1.to_owned())
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { processor, cores, system, architecture, aircomp, rustc, build } = self;
        write!(f, "{processor}, 1 of {cores} cores, {system} {architecture}; ")?;
        write!(f, "aircomp {aircomp}, rustc {rustc}, {build} build")
    }
}
