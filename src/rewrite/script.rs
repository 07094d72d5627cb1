//! The record of what the normaliser did, and its writing out as `Rewrite` steps.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use egg::Id;

use super::justify::Justifier;
use super::{Origin, Reason, Rule, Why};
use crate::kernel::{Move, Premise, REWRITE_DEPTH, Step};
use crate::value::Symbol;

/// One of the kernel's moves, before there are steps to cite.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Keep,
    /// Goes from one node of a class to another.
    Same(Id, Id),
    /// Cites the reason at this position.
    Cite(u32),
    /// Does what the reduction at this position did.
    Reduce(u32),
}

/// How a call came to its normal form.
pub(super) struct Reduction {
    function: Symbol,
    args: Range<u32>,
    /// The rule that rewrote it. Without one, there is just one choice.
    rule: Option<Rc<Rule>>,
    choices: Range<u32>,
    pub result: Id,
    /// Whether it has been asked for again, so that its proof should be a step of its own.
    pub shared: bool,
    step: Cell<Option<Premise>>,
}

/// Reductions, stored flat, since there may be millions.
#[derive(Default)]
pub(super) struct Scripts {
    pub reductions: Vec<Reduction>,
    args: Vec<Id>,
    choices: Vec<Choice>,
    cited: Vec<Why>,
}

fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Range<u32> {
    all.extend_from_slice(more);
    (all.len() - more.len()) as u32..all.len() as u32
}

fn slice<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

impl Scripts {
    /// The choice that cites a reason.
    pub fn cite(&mut self, why: Why) -> Choice {
        self.cited.push(why);
        Choice::Cite(self.cited.len() as u32 - 1)
    }

    /// Adds a reduction, and gives its position.
    pub fn record(&mut self, call: (Symbol, &[Id]), rule: Option<Rc<Rule>>, choices: &[Choice], result: Id) -> u32 {
        let (args, choices) = (append(&mut self.args, call.1), append(&mut self.choices, choices));
        let step = Cell::new(None);
        self.reductions.push(Reduction { function: call.0, args, rule, choices, result, shared: false, step });
        self.reductions.len() as u32 - 1
    }

    /// The call that a reduction starts from.
    pub fn call(&self, reduction: u32) -> (Symbol, &[Id]) {
        let reduction = &self.reductions[reduction as usize];
        (reduction.function, slice(&self.args, &reduction.args))
    }
}

/// The step that shows the call of a reduction equal to its result.
pub(super) fn justify(justifier: Justifier, reduction: u32) -> Premise {
    Writer { justifier, scripts: &justifier.graph.scripts.borrow() }.step(reduction)
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    justifier: Justifier<'a>,
    scripts: &'a Scripts,
}

impl Writer<'_> {
    fn step(self, position: u32) -> Premise {
        let (reduction, graph) = (&self.scripts.reductions[position as usize], self.justifier.graph);
        let step = reduction.step.get().unwrap_or_else(|| {
            let (mut moves, (function, args)) = (Vec::new(), self.scripts.call(position));
            self.write(reduction, 0, &mut moves);
            graph.env.push(Step::Rewrite(graph.call_term(function, args), moves))
        });
        reduction.step.set(Some(step));
        step
    }

    fn write(self, reduction: &Reduction, mut depth: usize, moves: &mut Vec<Move>) {
        if let Some(rule) = &reduction.rule {
            moves.push(Move::Rule(self.statement(rule)));
            depth += rule.directed().map_or(0, |directed| directed.depth);
        }
        for &choice in slice(&self.scripts.choices, &reduction.choices) {
            let cited = match choice {
                Choice::Keep => None,
                Choice::Same(from, to) => Some(self.justifier.justify(&Reason::Same(from, to).into())),
                Choice::Cite(position) => Some(self.justifier.justify(&self.scripts.cited[position as usize])),
                Choice::Reduce(position) => {
                    let inner = &self.scripts.reductions[position as usize];
                    if (!inner.shared || self.is_trivial(inner)) && depth < REWRITE_DEPTH / 2 {
                        self.write(inner, depth, moves);
                        continue;
                    }
                    Some(self.step(position))
                }
            };
            moves.push(cited.map_or(Move::Keep, Move::Cite));
        }
    }

    /// Whether a reduction costs less to repeat than to cite.
    fn is_trivial(self, reduction: &Reduction) -> bool {
        let choices = slice(&self.scripts.choices, &reduction.choices);
        choices.len() <= 2 && !choices.iter().any(|choice| matches!(choice, Choice::Reduce(_)))
    }

    /// The step that states a rule as a conditional equation.
    fn statement(self, rule: &Rule) -> Premise {
        let env = &self.justifier.graph.env;
        let formula = rule.directed().expect("only a directed rule is recorded").formula;
        let mut log = env.log.borrow_mut();
        if let Some(&step) = log.rules.get(&(rule.rune, formula)) {
            env.meter.count(rule.rune, |counts| counts.uses += 1);
            return step;
        }
        let theorem = match rule.origin {
            Origin::Known(source) => log.known(source),
            Origin::Proved(premise) => premise,
            Origin::Assumed(..) => unreachable!("an induction hypothesis is no directed rule"),
        };
        let step = log.push_using(Step::Tautology(formula, true, vec![theorem]), rule.rune);
        log.rules.insert((rule.rune, formula), step);
        step
    }
}
