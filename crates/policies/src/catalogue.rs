//! The models that are compiled in, so that an installed copy needs no files.

use std::sync::OnceLock;

use aircomp_model::Model;

/// A model of the [`catalogue`].
#[derive(Debug)]
pub struct Builtin {
    name: &'static str,
    text: &'static str,
    model: OnceLock<Model>,
}

macro_rules! builtin {
    ($name:literal $(in $folder:literal)?) => {
        Builtin {
            name: $name,
            text: include_str!(concat!("../models/", $($folder, "/",)? $name, ".air")),
            model: OnceLock::new(),
        }
    };
}

static CATALOGUE: [Builtin; 12] = [
    builtin!("sum-power"),
    builtin!("min-power"),
    builtin!("peak-power"),
    builtin!("sum-and-peak"),
    builtin!("interference"),
    builtin!("imperfect-csi"),
    builtin!("channel-inversion"),
    builtin!("ofdm"),
    builtin!("fading-average-power"),
    builtin!("beamforming"),
    builtin!("uniform-forcing"),
    builtin!("device-selection"),
];

static REMARKS: [Builtin; 5] = [
    builtin!("theorem-1-trends" in "remarks"),
    builtin!("theorem-1-scaling" in "remarks"),
    builtin!("theorem-2-trends" in "remarks"),
    builtin!("theorem-2-scaling" in "remarks"),
    builtin!("duality" in "remarks"),
];

/// The paper's remarks on its theorems, true or not, as claims. The comment before each claim puts
/// it in words.
#[doc(hidden)]
pub fn remarks() -> &'static [Builtin] {
    &REMARKS
}

/// Every built-in model.
pub fn catalogue() -> &'static [Builtin] {
    &CATALOGUE
}

/// The built-in model of that name, such as `sum-power`.
pub fn builtin(name: &str) -> Option<&'static Builtin> {
    CATALOGUE.iter().find(|builtin| builtin.name == name)
}

impl Builtin {
    /// The name by which the command knows it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in one line: the first comment of its file.
    pub fn summary(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix('#')).unwrap_or_default().trim()
    }

    /// Its `.air` file.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// The model, which is compiled on first use.
    pub fn model(&self) -> Model {
        let parse = || Model::parse(self.name, self.text).expect("a test parses every built-in");
        self.model.get_or_init(parse).clone()
    }
}
