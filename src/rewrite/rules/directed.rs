//! A rule compiled for the normaliser: an equation whose left side binds all its variables.

use std::rc::Rc;

use super::{Effect, Origin, Relief, Rule, is_interpreted};
use crate::kernel::{PARTS_A_LEVEL, REWRITE_DEPTH, Schema};
use crate::term::Term;

/// The deepest rule that is compiled. The kernel must be able to replay several, one inside another.
const DEEPEST_RULE: usize = REWRITE_DEPTH / 8;

/// A directed rule.
pub struct Directed {
    /// The rule as a formula, without its syntactic hypotheses.
    pub formula: Term,
    /// That formula, laid out as the kernel lays it out.
    pub schema: Schema,
    /// For each of its hypotheses, whether it is smaller than the left side.
    pub smaller: Vec<bool>,
    /// The syntactic hypotheses.
    pub syntactic: Vec<Term>,
    /// The levels of the kernel's depth that one use takes.
    pub depth: usize,
}

impl Rule {
    /// The rule as the normaliser uses it, if it can.
    pub fn directed(&self) -> Option<&Rc<Directed>> {
        self.compiled.get_or_init(|| self.compile().map(Rc::new)).as_ref()
    }

    fn compile(&self) -> Option<Directed> {
        let usable = matches!(self.effect, Effect::Replace(_) | Effect::Open(_));
        (usable && !matches!(self.origin, Origin::Assumed(..))).then_some(())?;
        let with = |syntactic: bool| -> Vec<Term> {
            let chosen = self.hypotheses.iter().filter(|each| (each.1 == Relief::Syntactic) == syntactic);
            chosen.map(|each| each.0).collect()
        };
        let (formula, syntactic) = (Term::implies(&with(false), self.conclusion), with(true));
        let schema = Schema::of(formula)?;
        // The left side is numbered first, so a variable past it is one that matching does not bind.
        let is_bound =
            |term: &Term| term.as_var().is_none() || schema.numbers.get(term).is_some_and(|&n| n < schema.left);
        let tested = syntactic.iter().flat_map(|test| test.subterms());
        schema.parts.iter().map(|part| part.0).chain(tested).all(|term| is_bound(&term)).then_some(())?;
        let mut depths: Vec<usize> = Vec::with_capacity(schema.parts.len());
        schema.parts.iter().for_each(|part| depths.push(1 + part.1.iter().map(|&arg| depths[arg]).max().unwrap_or(0)));
        let depth = 1 + depths.into_iter().max()? + schema.parts.len() / PARTS_A_LEVEL;
        let smaller = schema.hypotheses.iter().map(|&part| is_smaller(schema.parts[part].0, self.trigger)).collect();
        (depth < DEEPEST_RULE).then_some(Directed { formula, schema, smaller, syntactic, depth })
    }
}

/// Whether each call that a hypothesis asks about is smaller than a trigger, whatever the variables stand for.
/// Such hypotheses cannot lead on for ever.
pub fn is_smaller(hypothesis: Term, trigger: Term) -> bool {
    fn occurrences(variable: Term, term: Term) -> usize {
        usize::from(term == variable) + term.args().iter().map(|&arg| occurrences(variable, arg)).sum::<usize>()
    }
    /// Terms are walked as trees here, so a larger one is not looked at.
    const LARGEST: usize = 200;
    let is_rarer = |name| occurrences(Term::var(name), hypothesis) <= occurrences(Term::var(name), trigger);
    match hypothesis.head() {
        _ if hypothesis.is_ground() => true,
        _ if hypothesis.size().max(trigger.size()) > LARGEST => false,
        Some(function) if is_interpreted(function) && trigger.head().is_some_and(|head| !is_interpreted(head)) => {
            hypothesis.args().iter().all(|&arg| is_smaller(arg, trigger))
        }
        _ => hypothesis.size() < trigger.size() && hypothesis.variables().into_iter().all(is_rarer),
    }
}
