//! The positions and values of an instance's derivatives.

use aircomp_optim::{Derivatives, Problem, Remainder, Sparsity};

use super::Instance;
use crate::graph::{Column, Pattern};
use crate::program::{Inputs, address, next_place};

impl Instance {
    fn positions(&self, pattern: &Pattern, first_starts: &[usize]) -> Vec<(u32, u32)> {
        let mut positions = Vec::with_capacity(pattern.program.output_count(&self.sizes));
        let mut place = [0; _];
        for ((first, second), axes) in pattern.families.iter().zip(pattern.program.output_axes()) {
            loop {
                // The limits on a problem's size keep every position within 32 bits.
                let position = |starts: &[usize], column: &Column| {
                    (starts[column.family] + address(&column.axes, &self.sizes, &place, None).0)
                        as u32
                };
                positions
                    .push((position(first_starts, first), position(&self.column_starts, second)));
                if !next_place(axes, &self.sizes, &mut place) {
                    break;
                }
            }
        }
        positions
    }
}

impl Derivatives for Instance {
    fn sparsity(&self) -> &Sparsity {
        self.sparsity.get_or_init(|| {
            let compiled = self.model.compiled();
            let jacobian = self.positions(&compiled.jacobian, &self.row_starts);
            let hessian = self.positions(&compiled.hessian, &self.column_starts);
            let columns = self.column_starts[compiled.columns.len()];
            Sparsity::new(jacobian, hessian)
                .with_intermediates(columns - self.layout().variable_count())
        })
    }

    fn jacobian(&self, x: &[f64], values: &mut [f64]) {
        self.model.compiled().jacobian.program.run(&self.at(x), values);
    }

    fn jacobian_remainders(&self, x: &[f64], remainders: &mut [Remainder]) {
        self.find_remainders(&self.model.compiled().jacobian.program, x, remainders);
    }

    fn hessian(&self, x: &[f64], weights: &[f64], values: &mut [f64]) {
        self.model.compiled().hessian.program.run(&Inputs { weights, ..self.at(x) }, values);
    }
}
