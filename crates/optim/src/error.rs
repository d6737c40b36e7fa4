//! Faults in the statement of a problem.

/// A problem that cannot be worked on as it is stated. "Infeasible" is a [`crate::Status`] instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// A bound or a start is NaN, or infinite on the wrong side.
    #[error("the {what} of `{variable}` is not a usable number")]
    NotANumber {
        /// "lower bound", "upper bound" or "start".
        what: &'static str,
        /// The variable's name.
        variable: String,
    },
    /// A point or a start has the wrong number of entries.
    #[error("{what} has {found} entries, but {expected} are needed")]
    WrongLength {
        /// What was given.
        what: String,
        /// The number that the problem calls for.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// Derivatives cannot be checked at a point outside the bounds or the domain.
    #[error("`{0}` is out of bounds or undefined at the point; choose another")]
    BadPoint(String),
    /// A tolerance is not a finite number above zero.
    #[error("`{name}` is {value}, but must be a finite number above 0")]
    BadTolerance {
        /// Which tolerance.
        name: &'static str,
        /// The value given, in print.
        value: String,
    },
    /// Two blocks have one name.
    #[error("the name `{0}` is used twice")]
    DuplicateName(String),
    /// An entry of a [`crate::Sparsity`] lies outside the problem, or an intermediate depends on
    /// itself or on a later one.
    #[error("the sparsity pattern has an impossible entry at ({0}, {1})")]
    BadSparsity(u32, u32),
    /// A method for continuous variables was given a binary one, and would have relaxed it.
    #[error(
        "`{0}` is binary, and this method is for continuous variables; use milp or enumeration"
    )]
    Binary(String),
    /// [`crate::Solver::Milp`] was given a problem that is not linear.
    #[error("milp needs an objective and constraints that are linear in the variables")]
    NotLinear,
    /// No method here is exact for such a problem.
    #[error(
        "a nonlinear problem in both binary and continuous variables cannot be solved exactly; \
         state it linearly, or make the choices parameters and solve for each"
    )]
    MixedNonlinear,
    /// There are too many choices to try them all.
    #[error("{count} binary variables are too many to enumerate; the limit for {kind} is {limit}")]
    #[non_exhaustive]
    TooManyChoices {
        /// The number of binary variables.
        count: usize,
        /// The kind of problem, in words.
        kind: &'static str,
        /// The most that it may have.
        limit: usize,
    },
    /// A coefficient of a linear problem is infinite or undefined.
    #[error("a coefficient of {0} is not a finite number; does it divide by a datum that is zero?")]
    Coefficient(String),
    /// The problem is too large for a method that needs dense matrices.
    #[error("{size} variables and constraints are too many for {method}; the limit is {limit}")]
    TooLarge {
        /// What was asked for.
        method: &'static str,
        /// The number of variables and constraints.
        size: usize,
        /// The most that the method takes.
        limit: usize,
    },
}
