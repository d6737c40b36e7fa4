//! Finds the instance behind a `&dyn Problem`, whose formulas a check can then evaluate exactly.
//!
//! A `Problem` need not be `'static`, so it cannot be downcast. It is asked for its derivatives
//! instead, and an instance that is asked while its own address is sought leaves a copy of itself.

use std::cell::{Cell, RefCell};

use aircomp_optim::Problem;

use super::Instance;

thread_local! {
    static SOUGHT: Cell<usize> = const { Cell::new(0) };
    static FOUND: RefCell<Option<Instance>> = const { RefCell::new(None) };
}

impl Instance {
    /// The instance that `problem` is, if it is one. A problem that merely holds one is not.
    #[doc(hidden)]
    pub fn behind(problem: &dyn Problem) -> Option<Self> {
        (size_of_val(problem) == size_of::<Self>()).then_some(())?;
        SOUGHT.set(std::ptr::from_ref(problem).addr());
        problem.derivatives();
        SOUGHT.set(0);
        FOUND.take()
    }

    pub(super) fn answer_if_sought(&self) {
        if SOUGHT.get() == std::ptr::from_ref(self).addr() {
            FOUND.set(Some(self.clone()));
        }
    }
}
