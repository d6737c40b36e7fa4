//! The problem of least violation: minimize Σ eⱼ² subject to cⱼ(x) − sizeⱼ·eⱼ ≤ 0, or = 0.

use crate::local::Local;
use crate::standard::Standard;
use crate::{Derivatives, Layout, Problem, Relation, Sense, Sparsity};

pub(super) struct Elastic<'a> {
    inner: &'a Standard<'a>,
    layout: Layout,
    sparsity: Sparsity,
    sizes: Vec<f64>,
}

impl<'a> Elastic<'a> {
    /// Violations are measured against the constraints' sizes at `local`.
    pub fn new(inner: &'a Standard<'a>, local: &Local) -> Self {
        let (n, m) = (inner.n as u32, inner.m as u32);
        let mut layout = Layout::new(Sense::Minimize);
        for block in inner.layout.variables() {
            layout.add_variables(block.name(), block.shape());
        }
        layout.lower_mut().copy_from_slice(inner.layout.lower());
        layout.upper_mut().copy_from_slice(inner.layout.upper());
        layout.add_variables("violation", &[inner.m]);
        for block in inner.layout.constraints() {
            let equal = block.range().next().is_some_and(|first| inner.is_equality(first));
            layout.add_constraints(
                block.name(),
                block.shape(),
                if equal { Relation::Equal } else { Relation::AtMost },
            );
        }
        let moved = |column: u32| if column < n { column } else { column + m };
        let own = inner.sparsity();
        let jacobian = own.jacobian.iter().map(|&(row, column)| (row, moved(column)));
        let jacobian = jacobian.chain((0..m).flat_map(|j| [(0, n + j), (1 + j, n + j)])).collect();
        let hessian = own
            .hessian
            .iter()
            .map(|&(i, k)| (moved(i), moved(k)))
            .chain((n..n + m).map(|e| (e, e)))
            .collect();
        let sparsity = Sparsity::new(jacobian, hessian).with_intermediates(own.intermediates);
        Self { inner, layout, sparsity, sizes: local.row_scale[1..=inner.m].to_vec() }
    }

    /// The point of `local`, with violations that make it feasible.
    pub fn start(&self, local: &Local) -> Vec<f64> {
        let violation = |j: usize| {
            let value = local.values[1 + j] / self.sizes[j];
            if self.inner.is_equality(j) { value } else { value.max(0.0) + 0.01 }
        };
        local.x.iter().copied().chain((0..self.inner.m).map(violation)).collect()
    }
}

impl Problem for Elastic<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn objective(&self, x: &[f64]) -> f64 {
        x[self.inner.n..].iter().map(|e| e * e).sum()
    }

    fn constraints(&self, x: &[f64], values: &mut [f64]) {
        let (x, violations) = x.split_at(self.inner.n);
        let mut rows = vec![0.0; 1 + self.inner.m];
        // A point at which the true objective is undefined is not feasible either.
        let defined = self.inner.values(x, &mut rows);
        for (j, value) in values.iter_mut().enumerate() {
            *value = if defined { rows[1 + j] - self.sizes[j] * violations[j] } else { f64::NAN };
        }
    }

    fn term_sizes(&self, x: &[f64], sizes: &mut [f64]) {
        self.inner.problem.term_sizes(&x[..self.inner.n], sizes);
        sizes[0] = 0.0;
    }

    fn constant_sizes(&self, sizes: &mut [f64]) {
        sizes.copy_from_slice(self.inner.constants());
        sizes[0] = 0.0;
    }

    fn derivatives(&self) -> Option<&dyn Derivatives> {
        Some(self)
    }
}

impl Derivatives for Elastic<'_> {
    fn sparsity(&self) -> &Sparsity {
        &self.sparsity
    }

    fn jacobian(&self, x: &[f64], values: &mut [f64]) {
        let (x, violations) = x.split_at(self.inner.n);
        let positions = &self.inner.sparsity().jacobian;
        let (own, added) = values.split_at_mut(positions.len());
        self.inner.jacobian(x, own);
        own.iter_mut()
            .zip(positions)
            .filter(|(_, (row, _))| *row == 0)
            .for_each(|(value, _)| *value = 0.0);
        for ((pair, violation), size) in added.chunks_exact_mut(2).zip(violations).zip(&self.sizes)
        {
            pair.copy_from_slice(&[2.0 * violation, -size]);
        }
    }

    fn hessian(&self, x: &[f64], weights: &[f64], values: &mut [f64]) {
        let (own, added) = values.split_at_mut(self.inner.sparsity().hessian.len());
        self.inner.hessian(&x[..self.inner.n], &[&[0.0], &weights[1..]].concat(), own);
        added.fill(2.0 * weights[0]);
    }
}
