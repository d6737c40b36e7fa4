//! Checks closed forms for over-the-air computation against two numerical solvers, and proves
//! them optimal for every K.
//!
//! ```
//! use aircomp::prelude::*;
//!
//! // Least error under a sum-power budget, with gains and noise in physical units.
//! let model = find_model("sum-power")?;
//! let data = Data::new().with("h", [1e-5, 2e-5]).with("sigma2", 1e-11).with("P", 0.1);
//! let instance = model.instance(&data)?;
//!
//! // An instance of a model is both the problem and its closed form.
//! assert_agrees(&instance, &instance);
//! let answer = solve(&instance, &instance)?;
//! assert!((answer.objective - 0.7).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! State a problem of your own with closures ([`ClosureProblem`]), with the [`Builder`], or in an
//! `.air` file ([`Model::load`]). The modules hold the whole interface of each part.
//!
//! Agreement is evidence. [`prove`] settles a [`Model`] for all sizes and data, and [`replay`] checks
//! the text of its certificate with no search:
//!
//! ```
//! use aircomp::{Model, find_model, prove, prover::Verdict, replay};
//!
//! let model = find_model("sum-power")?;
//! let proof = prove(&model);
//! let text = proof.certificate().expect("it is proved").to_string();
//! assert!(replay(&text)?.is_about(&model));
//!
//! let slip = prove(&Model::parse("slip", &model.text().replace("w[k] / g", "w[k] * g"))?);
//! assert_eq!(slip.verdict(), Verdict::Refuted);
//! for counterexample in slip.obligations().iter().filter_map(|it| it.counterexample()) {
//!     println!("{counterexample}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The command uses the library as any other program would.
extern crate self as aircomp;

mod answer;
#[doc(hidden)]
pub mod command;
mod find;
mod gains;
mod globally;
mod method;
pub mod simulation;

pub use aircomp_channels as channels;
pub use aircomp_crosscheck as crosscheck;
pub use aircomp_kernel as kernel;
pub use aircomp_model as model;
pub use aircomp_optim as optim;
pub use aircomp_policies as policies;
pub use aircomp_prover as prover;

pub use aircomp_channels::Channels;
pub use aircomp_crosscheck::{Check, Report, Verdict, assert_agrees, check};
pub use aircomp_crosscheck::{Family, Survey, assert_always_agrees};
pub use aircomp_kernel::{Certificate, ReplayError, Theorem, replay};
pub use aircomp_model::{Builder, Data, Model, sum};
pub use aircomp_optim::{Candidate, ClosedForm, ClosureProblem, Problem, Solver, Status};
pub use aircomp_prover::{Proof, Prover, prove};

pub use answer::Answer;
pub use find::{FindError, find_model, find_models};
#[doc(hidden)]
pub use gains::{CHANNEL, set_channel_array};
pub use gains::{NoChannel, set_channels};
pub use method::{Method, solve};

/// What most programs need, for `use aircomp::prelude::*`.
pub mod prelude {
    pub use crate::{
        Builder, Candidate, Channels, Check, ClosedForm, ClosureProblem, Data, Model, Problem,
        Solver, Status, Verdict, assert_agrees, check, find_model, prove, replay, set_channels,
        solve, sum,
    };
}
