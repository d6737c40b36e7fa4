//! The three ways to call a closed form.

use aircomp_channels::Channels;

use crate::{BatchError, NoOptimum, Optimum, Outcome, Solution, batch, pass};

/// What each closed form supplies. It cannot be named outside the crate, which seals [`Policy`].
pub trait Formula: Sync {
    /// The optimum for valid amplitudes `h`. Fills `b`, which is as long as `h`, if it is given.
    fn optimum(&self, h: &[f64], b: Option<&mut [f64]>) -> Outcome;

    fn multipliers(&self, _h: &[f64], optimum: Optimum, multipliers: &mut Vec<f64>) {
        multipliers.clear();
        multipliers.push(optimum.multiplier);
    }
}

/// A closed form with its settings.
///
/// Large instances and batches run on rayon's current pool. On one instruction set, the answer is
/// the same to the bit whatever the number of threads, and whichever method is called.
pub trait Policy: Formula {
    /// The optimum of one instance.
    fn solve(&self, channels: &Channels) -> Result<Solution, NoOptimum> {
        let mut solution = Solution::default();
        self.solve_into(channels, &mut solution)?;
        Ok(solution)
    }

    /// Like [`solve`](Self::solve), reusing the memory of `solution`, which a failure leaves empty.
    fn solve_into(&self, channels: &Channels, solution: &mut Solution) -> Result<(), NoOptimum> {
        let h = channels.amplitudes();
        pass::set_length(&mut solution.b, h.len());
        solution.phases.clear();
        solution.phases.extend_from_slice(channels.phases().unwrap_or_default());
        let outcome = pass::in_pool(h.len(), || {
            solution.optimum = self.optimum(h, Some(&mut solution.b))?;
            self.multipliers(h, solution.optimum, &mut solution.multipliers);
            Ok(())
        });
        outcome.inspect_err(|_| solution.clear())
    }

    /// Solves one instance for each entry of `outcomes`, and allocates nothing for any of them.
    ///
    /// `amplitudes` holds the `sensors` values of |h| of each instance in turn. `b`, if given, is
    /// filled in the same order, with NaN for an instance that has no optimum.
    ///
    /// ```
    /// use aircomp_policies::{MinPower, Optimum, Policy};
    ///
    /// let mut outcomes = [Ok(Optimum::default()); 2];
    /// MinPower::new(1.0, 1.0)?.solve_batch(&[1.0, 1.0, 0.0, 1.0], 2, None, &mut outcomes)?;
    /// assert_eq!(outcomes[0]?.objective, 1.0);
    /// assert!(outcomes[1].is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn solve_batch(
        &self,
        amplitudes: &[f64],
        sensors: usize,
        b: Option<&mut [f64]>,
        outcomes: &mut [Outcome],
    ) -> Result<(), BatchError> {
        batch::solve(self, amplitudes, sensors, b, outcomes)
    }
}
