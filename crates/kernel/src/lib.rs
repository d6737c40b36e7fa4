//! The format of proof certificates, and their checker in exact arithmetic.
//!
//! The checker trusts no search. It derives the obligations from the model's text in the
//! certificate, and accepts a step only if it follows from those before it.
//!
//! ```
//! let text = "\
//! aircomp certificate 1
//! | var x
//! | minimize x^2 - 2*x
//! | solution x = 1
//! show defined
//! qed
//! show feasible
//! qed
//! show kkt
//! qed
//! show global
//!   have any_x^2 - 2*any_x + 1 >= 0; since (any_x - 1)^2
//! qed
//! ";
//! assert_eq!(aircomp_kernel::replay(text)?.obligations(), ["defined", "feasible", "kkt", "global"]);
//! assert!(aircomp_kernel::replay(&text.replace("x = 1", "x = 2")).is_err());
//! # Ok::<(), aircomp_kernel::ReplayError>(())
//! ```

#[doc(hidden)]
pub mod algebra;
mod certificate;
#[doc(hidden)]
pub mod context;
#[doc(hidden)]
pub mod fault;
#[doc(hidden)]
pub mod laws;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod step;
mod work;

pub use certificate::{Certificate, ReplayError, Theorem, replay};
#[doc(hidden)]
pub use work::stoppable;
