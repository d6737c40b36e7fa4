//! Each root exists, by a change of sign, and is unique, by its slope.

use aircomp_kernel::algebra::Sign;
use aircomp_kernel::step::Step;
use aircomp_model::syntax::{Expr, Operator, Root};

use crate::draft::{Draft, Found, Stuck};

impl Draft {
    /// One root's equation may use another, so they are taken in whatever order works.
    pub(super) fn establish_roots(&mut self) -> Found<()> {
        let mut left = self.model.statements().roots.clone();
        while !left.is_empty() {
            let (before, mut first) = (left.len(), None);
            for root in std::mem::take(&mut left) {
                if let Err(stuck) = self.tentatively(|draft| draft.establish_root(&root)) {
                    first.get_or_insert(stuck);
                    left.push(root);
                }
            }
            if let Some(stuck) = first.filter(|_| left.len() == before) {
                return Err(stuck);
            }
        }
        Ok(())
    }

    fn establish_root(&mut self, root: &Root) -> Found<()> {
        self.take(Step::Root(root.name.text.clone()))?;
        self.evaluate(&Expr::binary(Operator::Sub, root.left.clone(), root.right.clone()))?;
        let crosses = |draft: &mut Self, rising: bool| {
            draft.near(false, !rising).and_then(|()| draft.near(true, rising))
        };
        if !self.attempt(|draft| crosses(draft, false))?
            && !self.attempt(|draft| crosses(draft, true))?
        {
            let name = &root.name;
            return Err(Stuck::At(format!(
                "could not show that the equation of `{name}` has opposite signs near the ends of its range"
            )));
        }
        self.take(Step::OnRoot)?;
        if self.attempt(|draft| draft.apply(Step::Qed))? {
            return self.use_equations();
        }
        self.use_equations()?;
        self.close()
    }

    fn near(&mut self, upper: bool, positive: bool) -> Found<()> {
        self.in_block(|draft| {
            draft.take(Step::Near { upper, positive })?;
            if let Some(end) = draft.proof.at_end() {
                let sign = if positive { Sign::POSITIVE } else { Sign::NEGATIVE };
                draft.attempt(|draft| draft.one_of(&end, &[sign]).map(drop))?;
            }
            draft.unsettle();
            draft.close()
        })
    }
}
