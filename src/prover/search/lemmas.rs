//! What is done at a goal that stays stuck: guessing lemmas, proving them, and using them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Found, Problem, Search};
use crate::conjecture::{self, Checkpoint, Conjecture, Lab};

use crate::kernel::{Premise, Source, Step};
use crate::prover::context::Context;
use crate::prover::goal::Goal;
use crate::prover::limits::{self, Effort};
use crate::prover::trace::Method;
use crate::rewrite::{Class, Origin, Role, local_rune, rules_of};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

impl Search<'_> {
    /// Closes a stuck goal by speculation or with lemmas.
    pub(super) fn unstick(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let closed = self.speculate(stuck, effort);
        if closed.is_some() || effort.lemmas == 0 || context.env.budget.exhausted() {
            return closed;
        }
        // Lemmas for a lemma are costly, and in vain if it is false.
        if self.guessed.last().copied().is_some_and(|guess| self.is_refuted(guess)) {
            return None;
        }
        // A goal of the forcing round may need an induction of its own.
        let forced = stuck.forced.map(Conjecture::plain);
        if let Some(closed) = self.by(Method::ForcedGoal, stuck, forced.as_slice(), effort) {
            return Some(closed);
        }
        let checkpoint = stuck.checkpoint();
        // These apply to few goals, and are then the likeliest.
        let mut by = |method, guess: fn(&Lab, &Checkpoint) -> Vec<Conjecture>| {
            self.by(method, stuck, &guess(&context.lab, &checkpoint), effort)
        };
        let closed =
            by(Method::Size, conjecture::smaller_parts).or_else(|| by(Method::Slack, conjecture::bounds_with_slack));
        let closed = closed.or_else(|| {
            context.env.budget.within_share(limits::ALIGNMENT, || self.by_addends(stuck, &checkpoint, effort))
        });
        if closed.is_some() {
            return closed;
        }
        if let Some(closed) = self.by_constraints(stuck, &checkpoint, effort) {
            return Some(closed);
        }
        let find = || conjecture::conjectures(&context.lab, &checkpoint);
        let conjectures = remembered(&context, &mut self.conjectures, checkpoint.formula(), find);
        if conjectures.is_empty() || context.env.budget.exhausted() {
            // Testing shows that the goal is false, so no lemma can close it.
            self.falsified |= !context.env.budget.exhausted();
            return None;
        }
        let (likely, others) = (&conjectures[..1], if effort.wide { &conjectures[1..] } else { &[] });
        let (before, after) = if effort.laws_first { (&[][..], likely) } else { (likely, &[][..]) };
        self.by(Method::Generalization, stuck, before, effort)
            .or_else(|| {
                (0..limits::SECOND_GUESSES).find_map(|_| {
                    let is_withdrawn =
                        !self.conjectures.contains_key(&checkpoint.formula()) && !context.env.budget.exhausted();
                    let again = is_withdrawn
                        .then(|| remembered(&context, &mut self.conjectures, checkpoint.formula(), find))?;
                    self.by(Method::Generalization, stuck, &again[..again.len().min(1)], effort)
                })
            })
            .or_else(|| context.by(Method::Equations, || self.by_equations(stuck, &checkpoint, effort)))
            .or_else(|| self.by(Method::Generalization, stuck, after, effort))
            .or_else(|| context.by(Method::Properties, || self.by_properties(stuck, &checkpoint, effort)))
            .or_else(|| self.by(Method::Generalization, stuck, others, effort))
    }

    /// Closes a stuck goal with an instance of a constraint of one of its functions.
    fn by_constraints(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let (context, env) = (self.context.clone(), self.context.env.clone());
        let premises = Some(conjecture::premises(&context.lab, checkpoint)).filter(|all| !all.is_empty())?;
        let mut attempt = |(name, values): (Symbol, Substitution)| {
            let (source, mut goal) = (Source::Theorem(name), stuck.copy());
            let (formula, known) =
                (source.formula(&env.world)?.substitute(&values), env.log.borrow_mut().known(source));
            goal.rewriter.assert(env.push(Step::Instance(known, values)), formula, true, Role::Lemma);
            goal.refute(&mut |stuck| self.speculate(stuck, effort))
        };
        context.by(Method::Constraints, || {
            env.budget.within_share(limits::BEFORE_INDUCTION, || premises.into_iter().find_map(&mut attempt))
        })
    }

    /// Closes a stuck goal with one of the conjectures that a method has made.
    fn by(&mut self, method: Method, stuck: &Goal, conjectures: &[Conjecture], effort: Effort) -> Option<Premise> {
        conjectures.first()?;
        self.context.clone().by(method, || self.by_conjectures(stuck, conjectures, effort))
    }

    pub(super) fn by_conjectures(
        &mut self,
        stuck: &Goal,
        conjectures: &[Conjecture],
        effort: Effort,
    ) -> Option<Premise> {
        conjectures.iter().find_map(|conjecture| {
            let wanted = || conjecture.conditions.iter().chain([&conjecture.formula]);
            let proved: Vec<_> = wanted().map(|&each| self.lemma(each, effort)).collect::<Option<_>>()?;
            let mut goal = stuck.clone();
            for ((step, formula), &wanted) in proved.into_iter().zip(wanted()) {
                let mut renaming = Substitution::new();
                formula.matches(wanted, &mut renaming);
                renaming.iter_mut().for_each(|entry| entry.1 = entry.1.substitute(&conjecture.instance));
                let instance = formula.substitute(&renaming);
                goal.rewriter.assert(
                    self.context.env.push(Step::Instance(step, renaming)),
                    instance,
                    true,
                    Role::Lemma,
                );
            }
            goal.refute(&mut |stuck| self.speculate(stuck, effort))
        })
    }

    /// Guesses equations for the calls at which a goal is stuck, and rewrites it with those that can be proved.
    fn by_equations(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let fitted = conjecture::numeric_calls(&context.lab, checkpoint).into_iter().map(|call| (call, true));
        let mut stuck_calls = conjecture::stuck_calls(&context.lab, checkpoint);
        // The library has the laws of appending, so a search for more is costly and seldom of use.
        let appends = [Some(sym::BINARY_APPEND), Some(sym!("REVAPPEND"))];
        stuck_calls.retain(|call| effort.wide || !appends.contains(&call.head()));
        for (call, fit) in fitted.chain(stuck_calls.into_iter().map(|call| (call, false))) {
            let guess = || {
                if fit {
                    conjecture::closed_forms(&context.lab, call)
                } else {
                    conjecture::equations(&context.lab, checkpoint, call)
                }
            };
            for &equation in remembered(&context, &mut self.guesses, call, guess).iter() {
                if self.learned.contains(&equation) {
                    break;
                }
                if self.adopt(equation, effort) {
                    return self.retry(stuck, effort);
                }
            }
        }
        None
    }

    /// Guesses which of a goal's loops are the same, and the types and signs of its calls, and goes on with those that can be proved.
    fn by_properties(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let kinds =
            [conjecture::equal_loops, conjecture::properties, conjecture::coincidences, conjecture::linear_forms];
        let guess = || kinds.iter().flat_map(|find| find(&context.lab, checkpoint)).collect();
        let guesses = remembered(&context, &mut self.guesses, checkpoint.formula(), guess);
        let adopted = guesses.iter().filter(|&&guess| {
            !self.learned.contains(&guess)
                && self.adopt(guess, Effort { lemmas: effort.lemmas.min(limits::PROPERTY_LEMMAS), ..effort })
        });
        (adopted.count() > 0).then(|| self.retry(stuck, effort))?
    }

    /// Proves a guess and makes it a rule. Returns whether it could.
    pub(super) fn adopt(&mut self, guess: Term, effort: Effort) -> bool {
        let Some((step, formula)) = self.lemma(guess, effort) else { return false };
        self.learned.insert(guess);
        self.learn(formula, step);
        true
    }

    /// Goes on with a stuck goal now that there are new rules.
    fn retry(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let mut goal = stuck.clone();
        goal.rewriter.graph.revisit();
        goal.refute(&mut |stuck| self.unstick(stuck, effort))
    }

    pub(super) fn learn(&self, formula: Term, step: Premise) {
        let (context, rune) = (&self.context, local_rune(Class::Rewrite));
        let rules = rules_of(&context.env.rules.book(), rune, &Origin::Proved(step), formula, &[]);
        context.env.rules.learn(rules.unwrap_or_default().into_iter().map(conjecture::guarded).collect());
    }

    /// Tests a guess at length. If it is false, the guesses that it was among are made again without it.
    fn is_refuted(&mut self, guess: Term) -> bool {
        let is_false = conjecture::is_false(&self.context.lab, guess);
        for known in [&mut self.conjectures, &mut self.freed].into_iter().filter(|_| is_false) {
            known.retain(|_, all| all.iter().all(|each| each.formula != guess));
        }
        is_false
    }

    /// Proves a conjecture, and gives it as it was proved: perhaps earlier, with other names for its variables.
    fn lemma(&mut self, formula: Term, effort: Effort) -> Option<(Premise, Term)> {
        let (context, key) = (self.context.clone(), conjecture::canonical(formula));
        if let Some(found) = self.lemmas.iter().find(|found| conjecture::canonical(found.formula) == key) {
            return Some((found.step, found.formula));
        }
        if self.open.contains(&key)
            || self.failed.get(&(key, effort.manner())).is_some_and(|&allowed| allowed >= effort.lemmas)
        {
            return None;
        }
        self.open.push(key);
        self.guessed.push(formula);
        let below = effort.below();
        let shallow = (below.lemmas > 0 && effort.wide && !self.failed.contains_key(&(key, effort.manner())))
            .then_some(Effort { lemmas: 0, ..below });
        let mut efforts = shallow.into_iter().chain([below]);
        let outer = std::mem::replace(&mut self.falsified, false);
        let solve = || efforts.find_map(|effort| self.solve(&Problem::of(formula), effort));
        let step = context
            .named(Method::Lemma.name(), Some(formula), || context.env.budget.within_share(limits::LEMMA, solve));
        self.open.pop();
        self.guessed.pop();
        if std::mem::replace(&mut self.falsified, outer) && step.is_none() {
            self.is_refuted(formula);
        }
        match step {
            Some(step) => self.lemmas.push(Found { formula, step }),
            None => _ = self.failed.insert((key, effort.manner()), effort.lemmas),
        }
        step.map(|step| (step, formula))
    }
}

/// The guesses for a key. Those made with too few steps left may be incomplete, so they are not kept.
pub(super) fn remembered<T>(
    context: &Context,
    known: &mut FxHashMap<Term, Rc<[T]>>,
    key: Term,
    guess: impl FnOnce() -> Vec<T>,
) -> Rc<[T]> {
    if let Some(guesses) = known.get(&key) {
        return guesses.clone();
    }
    let (guesses, complete) = context
        .env
        .budget
        .sharing(|| (context.env.meter.timed("conjecturing", guess), !context.env.budget.exhausted()));
    let guesses: Rc<[T]> = guesses.into();
    known.extend(complete.then(|| (key, guesses.clone())));
    guesses
}
