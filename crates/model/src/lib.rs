//! Indexed optimization models: the .air language, a builder, and exact sparse derivatives.
