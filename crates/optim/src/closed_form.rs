//! A formula for the optimum, which is to be judged and never shown to a solver.

/// A formula that claims to give the optimum of one problem.
///
/// Any closure `Fn() -> Candidate` is one, and so is a [`Candidate`] computed elsewhere.
pub trait ClosedForm {
    /// The point that the formula gives, or why it gives none.
    fn candidate(&self) -> Result<Candidate, NoCandidate>;
}

impl<F: Fn() -> Candidate> ClosedForm for F {
    fn candidate(&self) -> Result<Candidate, NoCandidate> {
        Ok(self())
    }
}

impl ClosedForm for Candidate {
    fn candidate(&self) -> Result<Candidate, NoCandidate> {
        Ok(self.clone())
    }
}

/// A point that is claimed to be optimal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Every variable, in the order of the problem's layout.
    pub x: Vec<f64>,
    /// The optimal value that the formula states, if it states one.
    pub objective: Option<f64>,
    /// How far rounding may have moved each entry of `x`. Empty if that is not known.
    pub x_rounding: Vec<f64>,
    /// How far rounding may have moved the stated value.
    pub objective_rounding: f64,
}

impl Candidate {
    /// A point with no stated value.
    pub fn new(x: impl Into<Vec<f64>>) -> Self {
        Self { x: x.into(), objective: None, x_rounding: Vec::new(), objective_rounding: 0.0 }
    }

    /// Adds the optimal value that the formula states.
    #[must_use]
    pub fn with_objective(mut self, value: f64) -> Self {
        self.objective = Some(value);
        self
    }

    /// Adds absolute bounds on the rounding errors, so that they are not taken for a slip.
    #[must_use]
    pub fn with_rounding(mut self, x: Vec<f64>, objective: f64) -> Self {
        self.x_rounding = x;
        self.objective_rounding = objective;
        self
    }
}

/// Why a closed form gives no point.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoCandidate {
    /// The problem has no closed form.
    #[error("there is no closed form")]
    Absent,
    /// The data is outside the conditions under which the formula is stated.
    #[error("the closed form does not apply: {0}")]
    NotApplicable(String),
    /// The formula has no value although it applies, which is a fault of the formula.
    #[error("the closed form is undefined: {0}")]
    Undefined(String),
    /// Rounding, overflow or underflow leaves it open whether the formula has a value.
    #[error("rounding swamps the closed form: {0}")]
    Rounding(String),
}
