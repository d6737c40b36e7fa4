//! The sizes past which a model or its data is refused.

/// Bytes in a model file.
pub const FILE_BYTES: usize = 1 << 20;
/// Levels in an expression once its definitions are written out. It bounds every recursion.
pub const DEPTH: usize = 256;
/// Distinct sizes of indices.
pub const SIZES: usize = 16;
/// Indices of one size in use at once, and subscripts of one name.
pub const RANK: usize = 8;
/// Roots in a model.
pub const ROOTS: usize = 64;
/// Steps spent on compiling a model and its derivatives.
pub const COMPILE_STEPS: usize = 3_000_000;
/// Numbers in the data, and likewise variables, and constraints.
pub const ENTRIES: usize = 20_000_000;
/// First derivatives, second derivatives, or partial sums held at once.
pub const DERIVATIVES: usize = 100_000_000;
/// Terms in one nest of sums.
pub const TERMS: usize = 1_000_000_000;
/// Operations written out when complex values are split into their parts.
pub const COMPLEX_STEPS: usize = 300_000;
