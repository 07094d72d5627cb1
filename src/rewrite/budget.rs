//! The steps that an attempt may spend. They are counted, not timed, so a verdict does not depend on the machine.

use std::cell::Cell;
use std::time::Instant;

use crate::eval;

/// Steps between looks at the clock.
const CLOCK_INTERVAL: u64 = 512;

/// One budget, of which each job may spend a part.
#[derive(Default)]
pub struct Budget {
    total: u64,
    /// When to give up, whatever the count.
    pub deadline: Option<Instant>,
    spent: Cell<u64>,
    /// The steps held against the jobs under way at which the innermost must stop.
    limit: Cell<u64>,
    /// The steps not held against any job: those whose results are shared, and those that were sure work.
    shared: Cell<u64>,
    worked: Cell<u64>,
    /// Whether work is exempt, and whether that is what is being done.
    exempts_work: Cell<bool>,
    working: Cell<bool>,
    next_clock: Cell<u64>,
    late: Cell<bool>,
}

impl Budget {
    /// A budget of so many steps.
    pub fn new(total: u64, deadline: Option<Instant>) -> Budget {
        Budget { total, deadline, limit: Cell::new(total), ..Budget::default() }
    }

    /// Spends steps.
    pub fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.working.get() {
            self.worked.set((self.worked.get() + steps).min(self.total / 2));
        }
        if self.spent.get() >= self.next_clock.get() {
            self.next_clock.set(self.spent.get().saturating_add(CLOCK_INTERVAL));
            self.is_late();
        }
    }

    /// The whole budget.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    fn exempt(&self) -> u64 {
        self.shared.get() + self.worked.get()
    }

    /// The steps that the current job may still spend.
    pub fn remaining(&self) -> u64 {
        if self.late.get() {
            0
        } else {
            (self.limit.get() + self.exempt()).min(self.total).saturating_sub(self.spent())
        }
    }

    /// Whether the current job must give up.
    pub fn exhausted(&self) -> bool {
        self.remaining() == 0
    }

    /// Whether the deadline has passed or the user has interrupted.
    pub fn is_late(&self) -> bool {
        if eval::interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.late.set(true);
        }
        self.late.get()
    }

    /// Runs a job that may spend at most `steps`.
    pub fn within<T>(&self, steps: u64, job: impl FnOnce() -> T) -> T {
        let outer = self.limit.get();
        self.limit.set(outer.min(self.spent().saturating_sub(self.exempt()).saturating_add(steps)));
        let result = job();
        self.limit.set(outer);
        result
    }

    /// Runs a job that may spend a fraction of the remaining steps.
    pub fn within_share<T>(&self, (parts, whole): (u64, u64), job: impl FnOnce() -> T) -> T {
        self.within(self.remaining() / whole * parts, job)
    }

    /// Runs a job whose result later ones will use too. Up to a quarter of the budget goes so without being held
    /// against the jobs that are under way.
    pub fn sharing<T>(&self, job: impl FnOnce() -> T) -> T {
        let before = self.spent();
        let result = job();
        self.shared.set((self.shared.get() + self.spent() - before).min(self.total / 4));
        result
    }

    /// Runs a job in which [`Budget::work`] is exempt.
    pub fn exempting_work<T>(&self, job: impl FnOnce() -> T) -> T {
        let outer = self.exempts_work.replace(true);
        let result = job();
        self.exempts_work.set(outer);
        result
    }

    /// Runs a job that guesses nothing. If work is exempt, up to half the budget goes so without being held against the
    /// jobs that are under way.
    pub fn work<T>(&self, job: impl FnOnce() -> T) -> T {
        let outer = self.working.replace(self.exempts_work.get());
        let result = job();
        self.working.set(outer);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::Budget;

    #[test]
    fn a_job_stops_at_its_own_limit_and_leaves_the_rest() {
        let budget = Budget::new(1000, None);
        budget.within(100, || {
            budget.within(500, || assert_eq!(budget.remaining(), 100));
            budget.spend(100);
            assert!(budget.exhausted());
        });
        assert_eq!(budget.remaining(), 900);
        budget.within_share((2, 3), || assert_eq!(budget.remaining(), 600));
    }

    #[test]
    fn work_is_exempt_only_where_that_is_asked_and_never_past_the_total() {
        let budget = Budget::new(1000, None);
        budget.within(600, || {
            budget.work(|| budget.spend(10));
            assert_eq!(budget.remaining(), 590);
            budget.exempting_work(|| budget.work(|| budget.spend(300)));
            assert_eq!(budget.remaining(), 590);
            budget.exempting_work(|| budget.work(|| budget.spend(690)));
            assert!(budget.exhausted());
        });
    }
}
