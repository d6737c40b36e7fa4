//! Proves a closed form globally optimal for every K, or refutes it.
//!
//! ```
//! use aircomp_model::Model;
//! use aircomp_prover::{Verdict, prove};
//!
//! let text = "
//! index k = 1..K
//! param h[k] > 0
//! var b[k]
//! minimize sum(k, b[k]^2)
//! constraint mean: sum(k, h[k]*b[k]) == K
//! solution b[k] = K*h[k] / sum(k, h[k]^2)
//! ";
//! let proof = prove(&Model::parse("unbiased", text)?);
//! assert_eq!(proof.verdict(), Verdict::Proved);
//!
//! let slip = prove(&Model::parse("slip", &text.replace("h[k]^2", "h[k]"))?);
//! assert_eq!(slip.verdict(), Verdict::Refuted);
//! # Ok::<(), aircomp_model::ModelError>(())
//! ```

mod algebra;
mod domains;
mod draft;
mod egraph;
mod exprs;
mod latex;
mod obligations;
mod proof;
mod prover;
mod prune;
mod samples;
mod signs;
mod witnesses;

#[doc(hidden)]
pub use aircomp_crosscheck::refute;
#[doc(hidden)]
pub use domains::domain_notes;
pub use proof::{Outcome, Proof, Verdict};
pub use prover::{Prover, prove};
#[doc(inline)]
pub use refute::Counterexample;
#[doc(hidden)]
pub use witnesses::trend_notes;
