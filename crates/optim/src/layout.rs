//! The names, sizes and bounds of a problem's variables and constraints.

use std::ops::Range;

use crate::ProblemError;

/// Whether the objective is to be made small or large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The least value is sought.
    Minimize,
    /// The greatest value is sought.
    Maximize,
}

impl Sense {
    /// The factor, 1 or −1, that turns the objective into one to minimize.
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// How the left side of a constraint relates to its right side, the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// left ≤ right
    AtMost,
    /// left ≥ right
    AtLeast,
    /// left = right
    Equal,
}

impl Relation {
    /// By how much a constraint is broken, given its left side less its right. NaN stays NaN.
    pub fn violation(self, value: f64) -> f64 {
        let excess = match self {
            Self::AtMost => value,
            Self::AtLeast => -value,
            Self::Equal => value.abs(),
        };
        if excess < 0.0 { 0.0 } else { excess }
    }
}

/// A named scalar or array of variables or of constraints, stored with its last index fastest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    name: String,
    shape: Vec<usize>,
    range: Range<usize>,
    is_complex: bool,
}

impl Block {
    fn new(name: &str, shape: &[usize], start: usize) -> Self {
        let len: usize = shape.iter().product();
        Self {
            name: name.to_owned(),
            shape: shape.to_vec(),
            range: start..start + len,
            is_complex: false,
        }
    }

    /// The name that the problem gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size of each index; empty for a scalar.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// Its place among all the variables, or among all the constraints.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Whether it is a complex variable of [`Layout::declared_variables`]. Its range then holds
    /// all the real parts, and after them all the imaginary parts.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// The name of the entry `offset` places into the block, such as `b[3]`, counted from 1.
    pub fn entry_name(&self, offset: usize) -> String {
        if self.shape.is_empty() {
            return self.name.clone();
        }
        let mut rest = offset;
        let mut subscripts = Vec::new();
        for &size in self.shape.iter().rev() {
            subscripts.insert(0, (rest % size.max(1) + 1).to_string());
            rest /= size.max(1);
        }
        format!("{}[{}]", self.name, subscripts.join(", "))
    }
}

/// Everything about a problem but its functions.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    sense: Sense,
    variables: Vec<Block>,
    declared: Vec<Block>,
    constraints: Vec<Block>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    start: Vec<Option<f64>>,
    relations: Vec<Relation>,
    binaries: Vec<usize>,
}

impl Layout {
    /// A layout with no variables and no constraints yet.
    pub fn new(sense: Sense) -> Self {
        Self {
            sense,
            variables: Vec::new(),
            declared: Vec::new(),
            constraints: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            start: Vec::new(),
            relations: Vec::new(),
            binaries: Vec::new(),
        }
    }

    /// Appends a block of free variables, and returns its place. A scalar has the shape `&[]`.
    ///
    /// Variables of one block should be in the same unit: the solvers look for their common
    /// magnitude first.
    pub fn add_variables(&mut self, name: &str, shape: &[usize]) -> Range<usize> {
        let block = Block::new(name, shape, self.lower.len());
        let range = block.range();
        self.lower.resize(range.end, f64::NEG_INFINITY);
        self.upper.resize(range.end, f64::INFINITY);
        self.start.resize(range.end, None);
        self.declared.push(block.clone());
        self.variables.push(block);
        range
    }

    /// Makes the block `real_part` and the next, of the same shape, one complex variable.
    #[doc(hidden)]
    pub fn join_complex(&mut self, name: &str, real_part: &str) {
        let are_parts =
            |pair: &[Block]| pair[0].name == real_part && pair[0].shape == pair[1].shape;
        if let Some(at) = self.declared.windows(2).position(are_parts) {
            let end = self.declared.remove(at + 1).range.end;
            let whole = &mut self.declared[at];
            (whole.name, whole.range.end, whole.is_complex) = (name.to_owned(), end, true);
        }
    }

    /// Makes these variables choices between 0 and 1, and sets their bounds so.
    ///
    /// # Panics
    ///
    /// If the layout has no such variables.
    pub fn make_binary(&mut self, variables: Range<usize>) {
        self.lower[variables.clone()].fill(0.0);
        self.upper[variables.clone()].fill(1.0);
        self.binaries.extend(variables);
        self.binaries.sort_unstable();
        self.binaries.dedup();
    }

    /// The places of the binary variables, in order.
    pub fn binaries(&self) -> &[usize] {
        &self.binaries
    }

    /// The same with no variable binary, and the bounds as they are.
    pub(crate) fn relaxed(&self) -> Self {
        Self { binaries: Vec::new(), ..self.clone() }
    }

    /// Appends a block of constraints, and returns its place.
    pub fn add_constraints(
        &mut self,
        name: &str,
        shape: &[usize],
        relation: Relation,
    ) -> Range<usize> {
        let block = Block::new(name, shape, self.relations.len());
        let range = block.range();
        self.relations.resize(range.end, relation);
        self.constraints.push(block);
        range
    }

    /// The sense of the objective.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The blocks of variables, in order.
    pub fn variables(&self) -> &[Block] {
        &self.variables
    }

    /// As [`variables`](Self::variables), but with the two parts of a complex variable as one block.
    pub fn declared_variables(&self) -> &[Block] {
        &self.declared
    }

    /// Whether any variable is complex.
    pub fn has_complex_variables(&self) -> bool {
        self.declared.iter().any(Block::is_complex)
    }

    /// The blocks of constraints, in order.
    pub fn constraints(&self) -> &[Block] {
        &self.constraints
    }

    /// The number of scalar variables.
    pub fn variable_count(&self) -> usize {
        self.lower.len()
    }

    /// The number of scalar constraints, bounds apart.
    pub fn constraint_count(&self) -> usize {
        self.relations.len()
    }

    /// The point within the bounds that is nearest to the origin.
    #[doc(hidden)]
    pub fn nearest_to_origin(&self) -> Vec<f64> {
        let bounds = self.lower().iter().zip(self.upper());
        bounds.map(|(lower, upper)| lower.max(0.0).min(*upper)).collect()
    }

    /// The lower bound of each variable; −∞ where it has none.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The lower bounds, to be set.
    pub fn lower_mut(&mut self) -> &mut [f64] {
        &mut self.lower
    }

    /// The upper bound of each variable; ∞ where it has none.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The upper bounds, to be set.
    pub fn upper_mut(&mut self) -> &mut [f64] {
        &mut self.upper
    }

    /// The value at which each variable starts, where the problem gives a hint.
    pub fn start(&self) -> &[Option<f64>] {
        &self.start
    }

    /// The hints, to be set.
    pub fn start_mut(&mut self) -> &mut [Option<f64>] {
        &mut self.start
    }

    /// The relation of each scalar constraint.
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    /// The name of the scalar variable at `index`, such as `b[3]`.
    pub fn variable_name(&self, index: usize) -> String {
        entry_name(&self.variables, index)
    }

    /// The name of the scalar constraint at `index`, such as `peak[3]`.
    pub fn constraint_name(&self, index: usize) -> String {
        entry_name(&self.constraints, index)
    }

    /// What the multiplier of a scalar constraint means: the change in the optimal value for one
    /// more unit of the constraint's right side.
    pub fn price(&self, constraint: usize, multiplier: f64) -> f64 {
        let loosens = self.relations.get(constraint) != Some(&Relation::AtLeast);
        let gain = if loosens { multiplier } else { -multiplier };
        0.0 - self.sense.sign() * gain
    }

    /// Refuses a point that has not one entry for each variable.
    pub fn check_length(&self, what: &str, x: &[f64]) -> Result<(), ProblemError> {
        let (expected, found) = (self.variable_count(), x.len());
        if expected == found {
            return Ok(());
        }
        Err(ProblemError::WrongLength { what: what.to_owned(), expected, found })
    }
}

fn entry_name(blocks: &[Block], index: usize) -> String {
    match blocks.iter().find(|block| block.range.contains(&index)) {
        Some(block) => block.entry_name(index - block.range.start),
        None => format!("#{}", index + 1),
    }
}
