//! Proves what the user's functions are, from the bottom up, and then tries the goal with that in hand.

use super::{Problem, Search};
use crate::conjecture;
use crate::kernel::Premise;
use crate::prover::limits::{self, Effort, Keep};
use crate::term::Term;

impl Search<'_> {
    /// Proves a problem with summaries of its functions, which are then rules. Without any, there is nothing new to try.
    pub(super) fn by_summaries(&mut self, problem: &Problem, effort: Effort, keep: Keep) -> Option<Premise> {
        let (context, before) = (self.context.clone(), self.learned.clone());
        let book = context.env.rules.book().clone();
        let (lab, env) = (&context.lab, &context.env);
        let recognizers = conjecture::recognizers(lab, problem.formula);
        let loops = Vec::from_iter(self.loops.equations().map(|equation| equation.1));
        let mut adopt = |guess: &dyn Fn() -> Option<Vec<Term>>| {
            let variants = (!env.budget.exhausted()).then(|| env.meter.timed("conjecturing", guess)).flatten();
            let variants = variants.unwrap_or_default();
            variants.iter().any(|guess| {
                let steps =
                    if Some(guess) == variants.last() { limits::SUMMARY_STEPS } else { limits::BOLD_SUMMARY_STEPS };
                self.learned.contains(guess) || env.budget.within(steps, || self.adopt(*guess, effort))
            })
        };
        let calls =
            if context.hints.do_not_induct { Vec::new() } else { conjecture::users_calls(lab, problem.formula) };

        for &call in loops.iter().chain(&calls) {
            adopt(&|| conjecture::resumption(lab, call));
            adopt(&|| conjecture::reversal(lab, call));
        }
        for &call in &calls {
            if !adopt(&|| conjecture::synonym(lab, call, problem.formula)) {
                adopt(&|| conjecture::listing(lab, call));
                adopt(&|| conjecture::accumulation(lab, call));
                adopt(&|| conjecture::members(lab, call, problem.formula));
                recognizers.iter().for_each(|&each| _ = adopt(&|| conjecture::closure(lab, call, each, &recognizers)));
            }
        }
        let same_bag = (!calls.is_empty()).then(|| conjecture::sorted_sides(lab, problem.formula)).flatten();
        if same_bag.is_some() || conjecture::is_about_contents(lab, problem.formula) {
            let claims = |&call: &Term| {
                env.meter.timed("conjecturing", || conjecture::contents(lab, call, &calls, problem.formula))
            };
            calls.iter().filter_map(claims).flatten().for_each(|variants| _ = adopt(&|| Some(variants.clone())));
        }
        for (&call, &observer) in calls.iter().flat_map(|call| calls.iter().map(move |observer| (call, observer))) {
            adopt(&|| conjecture::homomorphism(lab, call, observer, &recognizers));
        }
        // A `DO` loop is better served by the search for its invariant, which comes next.
        (self.learned.len() > before.len() && self.loops.equations().next().is_none()).then_some(())?;
        let cases = problem.cases.iter().copied().chain(same_bag).collect();
        let problem = &Problem { uses: problem.uses.clone(), cases, ..*problem };
        let by_cells = || self.rewritten(problem, limits::CELLS).refute(&mut |_| None);
        let has_cells = conjecture::reaches(lab, problem.formula, sym!("UPDATE-NTH"));
        let absurd = has_cells.then(|| env.budget.within_share(limits::BEFORE_INDUCTION, by_cells)).flatten();
        let proved = absurd.map(|absurd| self.proved(problem, absurd)).or_else(|| self.solve(problem, effort));
        if proved.is_none() && keep == Keep::IfProved {
            env.rules.restore(book);
            self.learned = before;
            self.resistant.clear();
        }
        proved
    }
}
