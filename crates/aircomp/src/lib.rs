//! Numerical optimization with verified closed forms, for over-the-air computation.
