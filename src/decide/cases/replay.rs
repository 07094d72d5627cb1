//! Finds, for each clause that the solver learned, the clauses that resolve to it: those by which unit propagation
//! refutes its opposite.

use rustc_hash::FxHashMap;

use super::clauses::Source;
use super::{Event, Literal, negated, parts};
use crate::rewrite::{Budget, Reason, Why};

/// The clauses that are looked at in propagation for one step of the budget.
const VISITS_A_STEP: u64 = 32;

enum Proof {
    Given(Source),
    /// These clauses, resolved in turn.
    Resolved(Vec<usize>),
}

struct Clause {
    /// The first two are watched.
    literals: Vec<Literal>,
    proof: Proof,
    forgotten: bool,
}

#[derive(Default)]
struct Replay {
    clauses: Vec<Clause>,
    /// The clauses that watch each literal, each with another literal of it, which is often true.
    watchers: Vec<Vec<(usize, Literal)>>,
    /// Whether each literal is true.
    holds: Vec<bool>,
    /// The clause that gave each variable its value. For one that is fixed, that is a unit clause.
    reasons: Vec<Option<usize>>,
    /// The literals that are true and not yet fixed.
    trail: Vec<Literal>,
    marked: Vec<bool>,
    visits: u64,
}

/// The contradiction that the events lead to, unless the steps run out. `given` proves a clause that was not learned.
pub(super) fn refutation(
    events: Vec<Event>,
    variables: usize,
    budget: &Budget,
    given: &dyn Fn(&Source) -> Why,
) -> Option<Why> {
    let (watchers, holds) = (vec![Vec::new(); 2 * variables], vec![false; 2 * variables]);
    let mut replay =
        Replay { watchers, holds, reasons: vec![None; variables], marked: vec![false; variables], ..Replay::default() };
    let mut learned: FxHashMap<Vec<Literal>, usize> = FxHashMap::default();
    for event in events {
        let clause = match event {
            Event::Given(literals, source) => replay.store(literals, Proof::Given(source)),
            Event::Learned(literals) if literals.iter().any(|&literal| replay.holds[literal]) => continue,
            Event::Learned(mut literals) => {
                let clause = replay.derive(&literals)?;
                literals.sort_unstable();
                // A stronger clause than the solver's may stand for several of its, so it is never dropped.
                learned.extend((replay.clauses[clause].literals.len() == literals.len()).then_some((literals, clause)));
                clause
            }
            Event::Forgotten(mut literals) => {
                literals.sort_unstable();
                learned.remove(&literals).into_iter().for_each(|clause| replay.clauses[clause].forgotten = true);
                continue;
            }
        };
        if let Some(empty) = replay.attach(clause) {
            return Some(replay.why(empty, &mut vec![None; replay.clauses.len()], given));
        }
        budget.spend(replay.visits / VISITS_A_STEP);
        replay.visits %= VISITS_A_STEP;
        (!budget.exhausted()).then_some(())?;
    }
    None
}

impl Replay {
    fn store(&mut self, literals: Vec<Literal>, proof: Proof) -> usize {
        self.clauses.push(Clause { literals, proof, forgotten: false });
        self.clauses.len() - 1
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        (self.holds[literal], self.reasons[parts(literal).0]) = (true, reason);
        self.trail.push(literal);
    }

    /// Puts a clause in force, and fixes all that then follows. Gives the empty clause if that follows.
    fn attach(&mut self, clause: usize) -> Option<usize> {
        let (literals, holds) = (&mut self.clauses[clause].literals, &self.holds);
        if literals.iter().any(|&literal| holds[literal]) {
            return None;
        }
        literals.sort_by_key(|&literal| holds[negated(literal)]);
        let conflict = match literals[..literals.partition_point(|&literal| !holds[negated(literal)])] {
            [] => Some(clause),
            [only] => {
                self.assign(only, Some(clause));
                self.propagate()
            }
            [first, second, ..] => {
                self.watchers[first].push((clause, second));
                self.watchers[second].push((clause, first));
                None
            }
        };
        if let Some(conflict) = conflict {
            return Some(self.resolve(conflict));
        }
        for literal in std::mem::take(&mut self.trail) {
            let reason = self.reasons[parts(literal).0]?;
            let others = self.clauses[reason].literals.iter().filter(|&&other| other != literal);
            let units = others.filter_map(|&other| self.reasons[parts(other).0]);
            let proof = Proof::Resolved([reason].into_iter().chain(units).collect());
            self.reasons[parts(literal).0] = Some(self.store(vec![literal], proof));
        }
        None
    }

    /// A clause that follows from those in force, and has no literal but these.
    fn derive(&mut self, literals: &[Literal]) -> Option<usize> {
        for &literal in literals {
            if !self.holds[negated(literal)] {
                self.assign(negated(literal), None);
            }
        }
        let clause = self.propagate().map(|conflict| self.resolve(conflict));
        self.trail.drain(..).for_each(|literal| self.holds[literal] = false);
        clause
    }

    /// Assigns what the trail implies. Gives a clause that it falsifies, if there is one.
    fn propagate(&mut self) -> Option<usize> {
        let mut next = 0;
        while let Some(falsified) = self.trail.get(next).copied().map(negated) {
            let (mut watchers, mut conflict) = (std::mem::take(&mut self.watchers[falsified]), None);
            self.visits += 1 + watchers.len() as u64;
            watchers.retain(|&(clause, blocker)| {
                if conflict.is_some() || self.holds[blocker] {
                    return true;
                }
                let Clause { literals, forgotten: false, .. } = &mut self.clauses[clause] else { return false };
                if literals[0] == falsified {
                    literals.swap(0, 1);
                }
                let other = literals[0];
                if self.holds[other] {
                    return true;
                }
                if let Some(free) = (2..literals.len()).find(|&at| !self.holds[negated(literals[at])]) {
                    literals.swap(1, free);
                    self.watchers[literals[1]].push((clause, other));
                    return false;
                }
                if self.holds[negated(other)] {
                    conflict = Some(clause)
                } else {
                    self.assign(other, Some(clause))
                }
                true
            });
            self.watchers[falsified] = watchers;
            if conflict.is_some() {
                return conflict;
            }
            next += 1;
        }
        None
    }

    /// Resolves a falsified clause with the reasons of its literals, latest first, until only assumptions are left.
    fn resolve(&mut self, conflict: usize) -> usize {
        let (mut used, mut met, mut left) = (Vec::new(), Vec::new(), Vec::new());
        let mut take = |clause: usize, marked: &mut [bool]| {
            let variables = self.clauses[clause].literals.iter().map(|&literal| parts(literal).0);
            met.extend(variables.filter(|&variable| !std::mem::replace(&mut marked[variable], true)));
            used.push(clause);
        };
        take(conflict, &mut self.marked);
        for &literal in self.trail.iter().rev() {
            match (self.marked[parts(literal).0], self.reasons[parts(literal).0]) {
                (true, Some(reason)) => take(reason, &mut self.marked),
                (true, None) => left.push(negated(literal)),
                _ => {}
            }
            self.marked[parts(literal).0] = false;
        }
        // What is still marked is fixed.
        let fixed = met.into_iter().filter(|&variable| std::mem::take(&mut self.marked[variable]));
        used.extend(fixed.filter_map(|variable| self.reasons[variable]));
        self.visits += 8 * used.len() as u64;
        self.store(left, Proof::Resolved(used))
    }

    fn why(&self, clause: usize, done: &mut [Option<Why>], given: &dyn Fn(&Source) -> Why) -> Why {
        if let Some(known) = &done[clause] {
            return known.clone();
        }
        let why = match &self.clauses[clause].proof {
            Proof::Given(source) => given(source),
            Proof::Resolved(clauses) if clauses.len() == 1 => self.why(clauses[0], done, given),
            Proof::Resolved(clauses) => {
                Reason::Resolve(clauses.iter().map(|&each| self.why(each, done, given)).collect()).into()
            }
        };
        done[clause].insert(why).clone()
    }
}
