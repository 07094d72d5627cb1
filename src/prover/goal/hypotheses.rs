//! The induction hypotheses of a goal, each assumed once its tests hold.

use std::rc::Rc;

use egg::Id;

use crate::kernel::Premise;
use crate::rewrite::{Bindings, Inference, Need, Partial, Reach, Rewriter, Role, Rule, matches};
use crate::term::Term;

/// How many guesses deep a term may be to set off a hypothesis at other values.
const MOST_GUESSES: u8 = 2;

/// The induction hypotheses for one recursive call, or with nothing but a test, one case of a `:cases` hint.
#[derive(Default)]
pub struct InductionCase {
    /// What must hold for them to apply.
    pub tests: Vec<Term>,
    /// Instances to assume outright, each with its step.
    pub instances: Vec<(Premise, Term)>,
    /// The hypothesis as rules over the variables that the measure leaves free.
    pub rules: Vec<Rc<Rule>>,
    /// The terms in those rules that stand for themselves.
    pub fixed: Vec<Term>,
    /// The call whose recursion the induction follows.
    pub call: Option<Term>,
}

impl InductionCase {
    /// The first test that is not known to be true.
    fn open_test(&self, rewriter: &mut Rewriter) -> Option<Id> {
        let mut bindings = Bindings::default();
        self.tests.iter().find_map(|&test| {
            let node = rewriter.graph.build(test, &mut bindings);
            if rewriter.graph.truth(node).is_none() {
                rewriter.simplify(node, 0, Need::Truth);
            }
            (rewriter.graph.truth(node) != Some(true)).then_some(node)
        })
    }
}

/// The cases of a goal.
#[derive(Clone, Default)]
pub struct Hypotheses {
    /// Those whose tests are not yet decided.
    open: Vec<Rc<InductionCase>>,
    /// Those whose tests hold.
    assumed: Vec<Rc<InductionCase>>,
}

fn state(rewriter: &Rewriter) -> (usize, u64) {
    (rewriter.roots().len(), rewriter.graph.version())
}

impl Hypotheses {
    /// Adds cases.
    pub fn add(&mut self, cases: impl IntoIterator<Item = InductionCase>) {
        self.open.extend(cases.into_iter().map(Rc::new));
    }

    /// The test on which the first undecided case turns.
    pub(super) fn open_test(&self, rewriter: &mut Rewriter) -> Option<Id> {
        self.open.first()?.open_test(rewriter)
    }

    /// Assumes those whose tests now hold. Returns whether anything changed.
    pub(super) fn admit(&mut self, rewriter: &mut Rewriter) -> bool {
        let before = state(rewriter);
        for case in std::mem::take(&mut self.open) {
            match case.open_test(rewriter).map(|test| rewriter.graph.truth(test)) {
                Some(None) => self.open.push(case),
                Some(Some(_)) => {}
                None => {
                    case.instances
                        .iter()
                        .for_each(|&(step, formula)| rewriter.assert(step, formula, true, Role::Inductive));
                    rewriter.favoured.extend(case.call);
                    self.assumed.push(case);
                }
            }
        }
        state(rewriter) != before
    }

    /// Uses those that are assumed at other values of their free variables. Returns whether anything changed.
    pub(super) fn generalize(&self, rewriter: &mut Rewriter) -> bool {
        let before = state(rewriter);
        for case in self.assumed.iter().filter(|case| !case.rules.is_empty()) {
            let mut fixed = Bindings::default();
            case.fixed.iter().for_each(|&term| _ = rewriter.graph.build(term, &mut fixed));
            for rule in &case.rules {
                for node in rule.trigger.head().map_or_else(Vec::new, |function| rewriter.graph.calls_of(function)) {
                    let info = rewriter.graph.info(node);
                    if info.level > 1
                        || info.descent.guesses > MOST_GUESSES
                        || info.descent.assumed
                        || rewriter.graph.halted()
                    {
                        continue;
                    }
                    for bindings in matches(&mut rewriter.graph, rule.trigger, node, fixed.clone(), Reach::All) {
                        rewriter.take_up(Partial {
                            retires: false,
                            ..Partial::new(rule, node, bindings, Inference::Speculative)
                        });
                    }
                }
            }
        }
        state(rewriter) != before
    }
}
