//! Frees the arguments that a recursion changes and a goal fixes: accumulators and the starts of ranges.

use super::clause::{Clause, tidy};
use super::generalize::{Generalizer, RESTRICTIONS};
use super::synthesis::is_flag;
use super::usage::Usage;
use crate::kernel::Rational;
use crate::kernel::types::Type;
use crate::rewrite::{is_arithmetic, polynomial_of};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

impl Generalizer<'_> {
    /// The places where a recursive function changes an argument that is no variable of its own there: a constant
    /// start, a variable that also stands elsewhere in the call, or a step from a variable that the goal has besides.
    fn blocked(&self, clause: &Clause) -> Vec<Place> {
        let (mut found, formula) = (Vec::new(), clause.formula());
        for call in formula.subterms() {
            let Some((function, recursion)) = call.head().and_then(|f| Some((f, self.lab.world.recursion(f)?))) else {
                continue;
            };
            let formals = self.lab.world.definitions().get(function).map_or(&[][..], |defined| &defined.formals);
            for (position, (&arg, &formal)) in call.args().iter().zip(formals).enumerate() {
                let varies = recursion
                    .calls
                    .iter()
                    .any(|each| each.function == function && each.args[position] != Term::var(formal));
                let elsewhere = call.args().iter().enumerate().any(|(at, other)| at != position && other.contains(arg));
                let rest = clause.conclusion.replace(|part| (part == arg).then(Term::nil));
                let is_step = stepped(arg).is_some_and(|(from, _)| rest.contains(from));
                // A list that a loop walks may be one of its globals too.
                let is_given =
                    |name: &Symbol| call.args()[..position].iter().any(|other| other.contains(Term::var(*name)));
                let walked = arg
                    .variables()
                    .into_iter()
                    .find(is_given)
                    .filter(|_| varies && arg.head() == Some(sym!("LOOP$-AS")));
                found.extend(
                    walked.map(|name| (function, position, Term::var(name))).filter(|entry| !found.contains(entry)),
                );
                let entry = (function, position, arg);
                if varies
                    && (arg.as_const().is_some()
                        || arg.as_var().is_some() && elsewhere && !self.is_flag(entry)
                        || is_step)
                    && !found.contains(&entry)
                {
                    found.push(entry);
                }
            }
        }
        found.sort_by_key(|place| stepped(place.2).is_some());
        found
    }

    /// The clause with the weakest restriction on a new variable that tests accept, among those true of `start`.
    fn restricted(&mut self, clause: &Clause, variable: Term, start: Term) -> Option<Clause> {
        let kind = start.as_const().map_or(Type::ANY, Type::of);
        let with = |predicate: Option<Symbol>| {
            predicate.map_or_else(|| clause.clone(), |predicate| clause.assuming(Term::app(predicate, &[variable])))
        };
        let predicates = RESTRICTIONS.iter().filter(|entry| kind.within(entry.1) && entry.0 != sym::POSP);
        let predicates = predicates.chain((start == Term::t()).then_some(&(sym::BOOLEANP, Type::BOOLEAN)));
        let mut options: Vec<Clause> =
            [None].into_iter().chain(predicates.map(|entry| Some(entry.0))).map(with).collect();
        let strongest = options.pop().filter(|strongest| self.accepts(strongest))?;
        Some(options.into_iter().find(|option| self.accepts(option)).unwrap_or(strongest))
    }

    /// Frees a blocked argument: with some other occurrences of the same term, with some part of the conclusion changed
    /// to make up for the new start, or on condition that the conclusion holds of the start itself.
    pub(super) fn unblocked(&mut self, clause: &Clause) -> Option<Clause> {
        let places = self.blocked(clause);
        places.iter().take(5).find_map(|&place| {
            let (mut named, start, mut others) = (clause.clone(), place.2, 0);
            let variable = named.name(start, "V");
            let freed = named.map(|each| mark(each, place, variable, &mut || (false, others += 1).0));
            if let Some((from, rises)) = stepped(start) {
                let order = Term::app(sym::LESS, &if rises { [from, variable] } else { [variable, from] });
                let ordered = freed.assuming(order).assuming(Term::app(sym::INTEGERP, &[variable]));
                return [ordered.assuming(Term::app(sym::NATP, &[variable])), ordered]
                    .into_iter()
                    .rev()
                    .find(|each| self.accepts(each));
            }
            // Functions that take a flag for what they walk are given the same one.
            let flags = places.iter().filter(|&&other| other.2 == start && self.is_flag(place) && self.is_flag(other));
            let tied =
                flags.fold(freed.clone(), |all, &flag| all.map(|each| mark(each, flag, variable, &mut || false)));
            if self.is_flag(place) && tied.formula() != freed.formula() && self.accepts(&tied) {
                return Some(tied);
            }
            // That a counter stays an integer costs a proof nothing, and its lemmas may need it.
            let counter = self.counts(place).then(|| Term::app(sym::INTEGERP, &[variable]));
            let chosen = (0..1_u32 << others.min(4))
                .map(|mut chosen| {
                    named.map(|each| mark(each, place, variable, &mut || (chosen & 1 == 1, chosen >>= 1).0))
                })
                .filter(|general| start.as_const().is_some() || general.formula().contains(start));
            let mut changed = offsets(freed.conclusion, variable, start);
            changed.retain(|&conclusion| !self.walks_a_number(conclusion));
            let offset = changed.into_iter().map(|conclusion| Clause { conclusion, ..freed.clone() });
            let candidates = chosen
                .chain(in_step(&freed, &places, place, variable))
                .chain(invariants(&freed, place, variable))
                .chain(offset)
                .map(|general| counter.map_or(general.clone(), |counter| general.assuming(counter)));
            let found =
                candidates.collect::<Vec<_>>().iter().find_map(|general| self.restricted(general, variable, start));
            found.or_else(|| self.extended(clause, place))
        })
    }

    /// Whether a term gives a sum to a function that wants a list, which would make a claim true for a silly reason.
    fn walks_a_number(&mut self, term: Term) -> bool {
        term.subterms().into_iter().any(|call| {
            let mut sums = call.args().iter().enumerate().filter(|entry| is_arithmetic(*entry.1));
            let function = call.head().filter(|&function| self.lab.world.recursion(function).is_some());
            function.is_some_and(|function| {
                sums.any(|(position, _)| {
                    matches!(self.tester.usage_of(function, position), Usage { list: true, number: false, .. })
                })
            })
        })
    }

    fn is_flag(&self, (function, position, _): Place) -> bool {
        is_flag(self.lab, function, position)
    }

    /// Whether the argument at a place starts at an integer and only ever steps by constants.
    fn counts(&self, (function, position, start): Place) -> bool {
        let calls = self.lab.world.recursion(function).map_or(&[][..], |recursion| &recursion.calls);
        start.as_const().is_some_and(Value::is_integer)
            && calls.iter().all(|call| call.function != function || stepped(call.args[position]).is_some())
    }

    /// Frees a list that the function adds to by putting any other after it, and making up for that in the conclusion.
    fn extended(&mut self, clause: &Clause, place: Place) -> Option<Clause> {
        let (function, position, list) = place;
        let mut calls = self.lab.world.recursion(function)?.calls.iter().filter(|call| call.function == function);
        let adds = calls.any(|call| self.lab.head_of(call.args[position]) == Some(sym::BINARY_APPEND));
        if !adds || list.as_var().is_none() || clause.conclusion.head() != Some(sym::EQUAL) {
            return None;
        }
        let mut named = clause.clone();
        let rest = named.name(Term::nil(), "V");
        let longer = Term::app(sym::BINARY_APPEND, &[list, rest]);
        let freed = Clause { conclusion: mark(named.conclusion, place, longer, &mut || false), ..named };
        let general = |conclusion: Term| self.restricted(&Clause { conclusion, ..freed.clone() }, rest, Term::nil());
        offsets(freed.conclusion, rest, Term::nil()).into_iter().find_map(general)
    }
}

/// A function, the position of an argument, and the term that stands there.
type Place = (Symbol, usize, Term);

/// The variable from which a term is a constant step, and whether the step is upwards.
fn stepped(term: Term) -> Option<(Term, bool)> {
    match polynomial_of(term).filter(|_| is_arithmetic(term))?.terms() {
        [(none, step), (atoms, factor)] if none.is_empty() && atoms.len() == 1 && *factor == Rational::ONE => {
            atoms[0].as_var().map(|_| (atoms[0], step.sign().is_gt()))
        }
        _ => None,
    }
}

/// The clause with the other numbers at which the same argument starts kept at their distances from this one.
fn in_step(freed: &Clause, places: &[Place], (function, position, start): Place, variable: Term) -> Option<Clause> {
    let others = places.iter().filter(|other| (other.0, other.1) == (function, position) && other.2 != start);
    let shifted = others.fold(freed.clone(), |clause, &other| {
        let Some(distance) = other.2.as_const().and_then(Value::as_i64).zip(start.as_const().and_then(Value::as_i64))
        else {
            return clause;
        };
        let moved = Term::app(sym::PLUS, &[Term::quote(distance.0.saturating_sub(distance.1)), variable]);
        clause.map(|each| mark(each, other, moved, &mut || false))
    });
    Some(shifted).filter(|shifted| shifted.formula() != freed.formula())
}

/// The clause on condition that its conclusion holds of the start in place of the result, or of a part of the result.
fn invariants(freed: &Clause, place: Place, variable: Term) -> Vec<Clause> {
    let parts = freed.conclusion.subterms();
    let Some(&call) = parts.iter().find(|&&part| is_freed(part, place, variable)) else { return Vec::new() };
    let selected = |whole: &Term| {
        parts.iter().copied().find(|part| matches!(part.head(), Some(sym::CAR | sym::CDR)) && part.args()[0] == *whole)
    };
    let invariant = |result: Term| freed.conclusion.replace(|part| (part == result).then_some(variable));
    let invariants = std::iter::successors(Some(call), selected).map(invariant);
    // An equation would only pin the start down again.
    invariants
        .filter(|invariant| !matches!(invariant.head(), Some(sym::EQUAL | sym::IFF)))
        .map(|invariant| freed.assuming(invariant))
        .collect()
}

fn is_freed(call: Term, (function, position, _): Place, variable: Term) -> bool {
    call.head() == Some(function) && call.args()[position] == variable
}

/// The most places in a conclusion at which a new start is made up for.
const MOST_PLACES: usize = 24;

/// The ways to change one part of a term by `variable` so that nothing changes when that is the start.
fn offsets(term: Term, variable: Term, start: Term) -> Vec<Term> {
    let call = |name: Symbol, first: Term, second: Term| Term::app(name, &[first, second]);
    let shift = tidy(call(sym::PLUS, variable, Term::app(sym::NEGATE, &[start])));
    let shift = if start == Term::quote(0) { variable } else { shift };
    // A flag that starts the other way turns a truth around.
    let (is_flag, flipped) =
        (start == Term::t() || start.is_nil(), if start.is_nil() { variable } else { variable.negate() });
    let turned = |part: Term| Term::app(sym::IF, &[flipped, part.negate(), part]);
    let compared = if is_flag && matches!(term.head(), Some(sym::EQUAL | sym::IFF)) { term.args() } else { &[] };
    let sides = compared.iter().filter(|side| !side.contains(variable));
    let flags = sides.map(|&side| term.map_args(|arg| if arg == side { turned(arg) } else { arg }));
    let changes = |part: Term| match start.as_const() {
        Some(value) if value.is_nil() => {
            vec![
                call(sym!("BINARY-APPEND"), part, variable),
                call(sym!("REVAPPEND"), variable, part),
                call(sym!("BINARY-APPEND"), variable, part),
            ]
        }
        Some(value) if value.is_integer() => {
            let mut changes = vec![call(sym::PLUS, shift, part), call(sym!("NTHCDR"), shift, part)];
            changes.extend((start == Term::quote(1)).then(|| call(sym::TIMES, variable, part)));
            changes
        }
        _ => Vec::new(),
    };
    fn places(term: Term, changes: &dyn Fn(Term) -> Vec<Term>, variable: Term, left: &mut usize) -> Vec<Term> {
        let mut found = Vec::new();
        for (position, &arg) in term.args().iter().enumerate().rev().filter(|entry| !entry.1.is_ground()) {
            let own = if *left > 0 && !arg.contains(variable) { changes(arg) } else { Vec::new() };
            *left = left.saturating_sub(1);
            found.extend(own.into_iter().chain(places(arg, changes, variable, left)).map(|changed| {
                let mut args = term.args().to_vec();
                args[position] = changed;
                term.head().map_or(term, |function| Term::app(function, &args))
            }));
        }
        found
    }
    let mut found = places(term, &changes, variable, &mut { MOST_PLACES });
    found.extend(flags);
    // A result that counts from the start is brought back.
    let counts =
        term.subterms().into_iter().filter(|part| part.head().is_some() && part.contains(variable) && *part != term);
    let lessened = |count: Term| {
        term.replace(|part| (part == count).then(|| call(sym::PLUS, part, Term::app(sym::NEGATE, &[shift]))))
    };
    found.extend(counts.take(if start.as_const().is_some_and(Value::is_integer) { 3 } else { 0 }).map(lessened));
    found
}

/// Puts a variable for a term where it is the given argument of the given function, and where `choose` says.
fn mark(term: Term, place: Place, variable: Term, choose: &mut dyn FnMut() -> bool) -> Term {
    let (function, position, wanted) = place;
    if term == wanted {
        return if choose() { variable } else { term };
    }
    let mut at = 0;
    term.map_args(|arg| {
        at += 1;
        let is_walked = arg.head() == Some(sym!("LOOP$-AS")) && wanted.as_var().is_some();
        let fixed = term.head() == Some(function) && at - 1 == position && (arg == wanted || is_walked);
        if fixed {
            arg.replace(|part| (part == wanted).then_some(variable))
        } else {
            mark(arg, place, variable, choose)
        }
    })
}
