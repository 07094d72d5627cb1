//! Conjectures of which a stuck goal is an instance.
//!
//! The goal's equations are used and thrown away, its lists are named by their parts, and then terms become
//! variables and hypotheses go for as long as testing finds nothing wrong.

use super::fresh;
use super::testing::{Evidence, Tester};
use crate::kernel::Rational;
use crate::kernel::types::Type;
use crate::prover::arithmetic::{is_arithmetic, normalized, polynomial_of, term_of};
use crate::prover::context::Context;
use crate::prover::goal::{Checkpoint, Role};
use crate::prover::rules::is_interpreted;
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// A formula to prove, and the instance of it that closes a goal.
pub struct Conjecture {
    /// The formula.
    pub formula: Term,
    /// What its variables stand for in the goal.
    pub instance: Substitution,
}

/// The most conjectures for one goal, and the most ways of using its equations.
const MOST_CONJECTURES: usize = 6;
const MOST_VARIANTS: usize = 6;
/// The most tests from a goal's background that are added to its hypotheses.
const MOST_BACKGROUND: usize = 8;
/// A goal larger than this is only offered as it stands.
const LARGEST_GOAL: usize = 500;

#[derive(Clone)]
struct Clause {
    hypotheses: Vec<(Term, Role)>,
    conclusion: Term,
    instance: Substitution,
}

impl Clause {
    fn of(checkpoint: &Checkpoint) -> Clause {
        let mut hypotheses: Vec<(Term, Role)> = checkpoint.literals.iter().map(|each| (each.term, each.role)).collect();
        let denied = hypotheses.iter().rposition(|each| each.1 == Role::Conclusion);
        let denied = denied.or_else(|| (0..hypotheses.len()).max_by_key(|&at| hypotheses[at].0.size()));
        let conclusion = denied.map_or_else(Term::nil, |at| hypotheses.remove(at).0.negate());
        Clause { hypotheses, conclusion, instance: Substitution::new() }
    }

    fn terms(&self) -> Vec<Term> {
        self.hypotheses.iter().map(|each| each.0).collect()
    }

    fn formula(&self) -> Term {
        Term::implies(&self.terms(), self.conclusion)
    }

    fn map(&self, mut change: impl FnMut(Term) -> Term) -> Clause {
        let mut hypotheses: Vec<(Term, Role)> = Vec::new();
        for &(term, role) in &self.hypotheses {
            let term = change(term);
            if !term.is_true() && hypotheses.iter().all(|each| each.0 != term) {
                hypotheses.push((term, role));
            }
        }
        Clause { hypotheses, conclusion: change(self.conclusion), instance: self.instance.clone() }
    }

    fn without(&self, position: usize) -> Clause {
        let mut clause = self.clone();
        clause.hypotheses.remove(position);
        clause
    }

    /// A new variable that stands for a term.
    fn name(&mut self, term: Term, stem: &str) -> Term {
        let taken: Vec<Symbol> =
            self.formula().variables().into_iter().chain(self.instance.iter().map(|e| e.0)).collect();
        let name = fresh(stem, &taken);
        self.instance.push((name, term.substitute(&self.instance)));
        Term::var(name)
    }

    fn test(&self, tester: &mut Tester) -> Evidence {
        tester.test(&self.terms(), self.conclusion)
    }

    /// The clause without what stands in the way of generalising it.
    fn prepared(self) -> Clause {
        let clause = self.substituted().eliminated();
        // Stray instances of the induction hypothesis tie terms together that would be better apart.
        let mut lean = clause.clone();
        lean.hypotheses.retain(|each| each.1 != Role::Generalized);
        if lean.hypotheses.len() < clause.hypotheses.len()
            && lean.fertilized().len() >= clause.fertilized().len().min(1)
        {
            lean
        } else {
            clause
        }
    }

    /// Substitutes the hypotheses that define a variable.
    fn substituted(self) -> Clause {
        for (position, &(hypothesis, role)) in self.hypotheses.iter().enumerate() {
            let Kind::App(sym::EQUAL, &[left, right]) = hypothesis.kind() else { continue };
            for (variable, value) in [(left, right), (right, left)] {
                if let Some(name) = variable
                    .as_var()
                    .filter(|_| !value.contains(variable) && !matches!(role, Role::Inductive | Role::Generalized))
                {
                    return self.without(position).map(|term| term.substitute(&[(name, value)])).substituted();
                }
            }
        }
        self
    }

    /// Writes each variable that is a cons and is taken apart as a `cons` of new variables.
    fn eliminated(mut self) -> Clause {
        let formula = self.formula();
        let taken_apart = |&(hypothesis, _): &(Term, Role)| match hypothesis.kind() {
            Kind::App(sym::CONSP, &[list]) if list.as_var().is_some() => {
                [sym::CAR, sym::CDR].iter().any(|&accessor| formula.contains(Term::app(accessor, &[list])))
            }
            _ => false,
        };
        let Some(position) = self.hypotheses.iter().position(taken_apart) else { return self };
        let list = self.hypotheses[position].0.args()[0];
        let (car, cdr) = (Term::app(sym::CAR, &[list]), Term::app(sym::CDR, &[list]));
        let (first, rest) = (self.name(car, "E"), self.name(cdr, "L"));
        let change = |term: Term| match term {
            _ if term == car => Some(first),
            _ if term == cdr => Some(rest),
            _ => (term == list).then(|| Term::app(sym::CONS, &[first, rest])),
        };
        self.without(position).map(|term| term.replace(change)).substituted().eliminated()
    }

    /// The clauses that come of using one equation in the conclusion and throwing it away.
    fn fertilized(&self) -> Vec<Clause> {
        let mut found = Vec::new();
        let mut order: Vec<usize> = (0..self.hypotheses.len()).collect();
        order.sort_by_key(|&at| self.hypotheses[at].1 != Role::Inductive);
        for position in order {
            for (from, to) in orientations(self.hypotheses[position].0) {
                let swap = |term: Term| tidy(term.replace(|part| (part == from).then_some(to)));
                let mut conclusions = Vec::new();
                if let Kind::App(sym::EQUAL, &[left, right]) = self.conclusion.kind() {
                    conclusions.extend([Term::equal(left, swap(right)), Term::equal(swap(left), right)].map(tidy));
                }
                conclusions.push(swap(self.conclusion));
                conclusions.retain(|&conclusion| conclusion != self.conclusion && self.conclusion.contains(from));
                found.extend(conclusions.into_iter().map(|conclusion| Clause { conclusion, ..self.without(position) }));
            }
        }
        found
    }

    /// The clause with the context that both sides of its conclusion share taken off.
    fn cancelled(&self) -> Option<Clause> {
        let Kind::App(sym::EQUAL, &[left, right]) = self.conclusion.kind() else { return None };
        let mut differing = left.args().iter().zip(right.args()).filter(|pair| pair.0 != pair.1);
        let (&one, &other) = differing.next().filter(|_| left.head() == right.head() && differing.next().is_none())?;
        Some(Clause { conclusion: Term::equal(one, other), ..self.clone() })
    }

    /// Names one of two numbers that a function is given, and writes the other as that plus the difference.
    fn differenced(&self) -> Option<Clause> {
        let calls = self.conclusion.subterms();
        let mut pairs = calls.iter().flat_map(|one| calls.iter().map(move |other| (one, other)));
        pairs.find_map(|(one, other)| {
            let same = one != other && one.head() == other.head() && !is_interpreted(one.head()?);
            let (&small, &large) = one
                .args()
                .iter()
                .zip(other.args())
                .find(|pair| same && is_arithmetic(*pair.0) && is_arithmetic(*pair.1))?;
            let difference = polynomial_of(large)?.minus(&polynomial_of(small)?);
            let difference = term_of(&difference);
            let (mut clause, variable) = self.abstracted(small);
            clause.hypotheses.push((Term::app(sym::NATP, &[variable]), Role::Hypothesis));
            let sum = Term::app(sym::PLUS, &[difference, variable]);
            difference.as_var().map(|_| clause.map(|each| each.replace(|part| (part == large).then_some(sum))))
        })
    }

    /// How often each call occurs, largest first. The literals themselves do not count.
    fn occurrences(&self) -> Vec<(Term, usize)> {
        fn count(term: Term, inside: bool, found: &mut Vec<(Term, usize)>) {
            let Some(function) = term.head() else { return };
            if inside {
                match found.iter_mut().find(|entry| entry.0 == term) {
                    Some(entry) => return entry.1 += 1,
                    None => found.push((term, 1)),
                }
            }
            term.args().iter().for_each(|&arg| count(arg, inside || function != sym::NOT, found));
        }
        let mut found = Vec::new();
        self.terms().into_iter().chain([self.conclusion]).for_each(|term| count(term, false, &mut found));
        found.sort_by_key(|entry| std::cmp::Reverse(entry.0.size()));
        found
    }

    /// The clause with a variable for a term, and that variable.
    fn abstracted(&self, term: Term) -> (Clause, Term) {
        let mut clause = self.clone();
        let variable = clause.name(term, "V");
        (clause.map(|each| each.replace(|part| (part == term).then_some(variable))), variable)
    }
}

fn tidy(term: Term) -> Term {
    term.rebuild(|part| normalized(part, &|_| false))
}

/// The ways to read an equation as the replacement of one term by another.
fn orientations(equation: Term) -> Vec<(Term, Term)> {
    let Kind::App(sym::EQUAL, &[left, right]) = equation.kind() else { return Vec::new() };
    let mut found = vec![(left, right), (right, left)];
    if let Some((one, other)) =
        polynomial_of(left).zip(polynomial_of(right)).filter(|_| is_arithmetic(left) || is_arithmetic(right))
    {
        let zero = one.minus(&other);
        for (atoms, factor) in zero.terms().iter().filter(|term| term.0.len() == 1 && term.0[0].head().is_some()) {
            let value =
                crate::kernel::Polynomial::atom(atoms[0]).plus(&(&Rational::MINUS_ONE * &factor.reciprocal()), &zero);
            if atoms[0] != left && atoms[0] != right {
                found.push((atoms[0], term_of(&value)));
            }
        }
    }
    found.retain(|pair| pair.0.as_const().is_none() && !pair.1.contains(pair.0) || pair.0.as_var().is_some());
    found
}

/// Predicates that may restrict a variable, each with the type that it recognises, weakest first.
const RESTRICTIONS: [(Symbol, Type); 7] = [
    (sym::TRUE_LISTP, Type::TRUE_LIST),
    (sym::CONSP, Type::CONS),
    (sym::ACL2_NUMBERP, Type::NUMBER),
    (sym::RATIONALP, Type::RATIONAL),
    (sym::INTEGERP, Type::INTEGER),
    (sym::NATP, Type::NATURAL),
    (sym::POSP, Type::POSITIVE_INTEGER),
];

struct Generalizer<'a> {
    context: &'a Context,
    checkpoint: &'a Checkpoint,
    tester: Tester<'a>,
    /// Whether testing can say anything about this goal.
    testable: bool,
}

impl Generalizer<'_> {
    fn accepts(&mut self, clause: &Clause) -> bool {
        match clause.test(&mut self.tester) {
            Evidence::Lacking => !self.testable,
            evidence => evidence == Evidence::Supported,
        }
    }

    /// The clause with a variable for a term, restricted to the term's type if need be.
    fn abstraction(&mut self, clause: &Clause, term: Term) -> Option<Clause> {
        let (general, variable) = clause.abstracted(term);
        let known = self.checkpoint.types.get(&term.substitute(&clause.instance)).copied().unwrap_or(Type::ANY);
        let restricted = |&(predicate, _): &(Symbol, Type)| {
            let mut clause = general.clone();
            clause.hypotheses.insert(0, (Term::app(predicate, &[variable]), Role::Hypothesis));
            clause
        };
        let strongest = RESTRICTIONS.iter().rev().find(|entry| known.within(entry.1)).map(restricted);
        if !self.testable {
            return Some(strongest.unwrap_or(general));
        }
        if !self.accepts(strongest.as_ref().unwrap_or(&general)) {
            return None;
        }
        let weaker = RESTRICTIONS.iter().filter(|entry| known.within(entry.1)).map(restricted);
        let mut options =
            strongest.is_some().then(|| [general.clone()].into_iter().chain(weaker)).into_iter().flatten();
        Some(options.find(|option| self.accepts(option)).or(strongest).unwrap_or(general.clone()))
    }

    /// Replaces calls that occur at least `least` times by variables.
    fn abstract_calls(&mut self, mut clause: Clause, least: usize) -> Clause {
        let mut refused = Vec::new();
        loop {
            let wanted = |&(term, count): &(Term, usize)| {
                let structural = term.head().is_some_and(|function| is_interpreted(function) || function == sym::CONS);
                // Without tests, a part is named only if the whole is not spoken of besides.
                let whole = term.args().first().filter(|_| matches!(term.head(), Some(sym::CAR | sym::CDR)));
                let selects =
                    !self.testable && whole.is_some_and(|&whole| clause.abstracted(term).0.conclusion.contains(whole));
                let is_side = self.conclusion_side(&clause, term) && count == 1;
                // A lone term whose variables are in a hypothesis carries a link that tests may not miss.
                let linked = count == 1
                    && term
                        .variables()
                        .into_iter()
                        .any(|name| Term::list(&clause.abstracted(term).0.terms()).contains(Term::var(name)));
                let is_tuple = std::iter::successors(Some(term), |rest| {
                    rest.args().get(1).copied().filter(|_| rest.head() == Some(sym::CONS))
                })
                .last()
                .is_some_and(Term::is_nil);
                count >= least
                    && !linked
                    && !is_tuple
                    && !refused.contains(&term)
                    && !is_side
                    && !selects
                    && (!structural || self.testable && count > 1)
            };
            let Some((term, _)) = clause.occurrences().into_iter().find(wanted).filter(|_| !self.context.exhausted())
            else {
                return clause;
            };
            match self.abstraction(&clause, term) {
                Some(general) => clause = general,
                None => refused.push(term),
            }
        }
    }

    /// Names the parts of lists that stand in a call.
    fn abstract_selectors(&mut self, clause: Clause, call: Term) -> Clause {
        let selectors =
            call.subterms().into_iter().rev().filter(|part| matches!(part.head(), Some(sym::CAR | sym::CDR)));
        selectors.fold(clause, |clause, part| {
            let general = clause.conclusion.contains(part).then(|| self.abstraction(&clause, part));
            general.flatten().unwrap_or(clause)
        })
    }

    fn conclusion_side(&self, clause: &Clause, term: Term) -> bool {
        clause.conclusion.head() == Some(sym::EQUAL) && clause.conclusion.args().contains(&term)
    }

    /// Drops the hypotheses that are not needed, or without tests, those that have nothing to do with the conclusion.
    fn weakened(&mut self, mut clause: Clause) -> Clause {
        let mut linked = clause.conclusion.variables();
        for _ in 0..clause.hypotheses.len() {
            let touches = |term: &Term| linked.iter().any(|&name| term.contains(Term::var(name)));
            let more: Vec<Symbol> = clause.terms().into_iter().filter(touches).flat_map(Term::variables).collect();
            linked.extend(more.into_iter().filter(|name| !linked.contains(name)).collect::<Vec<_>>());
        }
        let mut connected = clause.clone();
        connected
            .hypotheses
            .retain(|each| each.0.is_ground() || linked.iter().any(|&name| each.0.contains(Term::var(name))));
        if connected.hypotheses.len() < clause.hypotheses.len() && self.accepts(&connected) {
            clause = connected;
        }
        let mut order = clause.hypotheses.clone();
        order.sort_by_key(|each| {
            (each.1 != Role::Generalized, each.1 != Role::Inductive, std::cmp::Reverse(each.0.size()))
        });
        // A variable's type costs a proof little, and tests are bad at showing that it matters.
        let is_type = |term: Term| {
            matches!(term.args(), &[arg] if arg.as_var().is_some() && clause.conclusion.contains(arg))
                && !matches!(term.head(), Some(sym::NOT | sym::CONSP))
        };
        order.retain(|each| self.testable && !is_type(each.0));
        for hypothesis in order {
            let Some(position) = clause.hypotheses.iter().position(|each| *each == hypothesis) else { continue };
            if self.accepts(&clause.without(position)) {
                clause = clause.without(position);
            }
        }
        clause
    }

    /// The places where a recursive function changes an argument that is no variable of its own there:
    /// a constant start, or a variable that also stands elsewhere in the call.
    fn blocked(&self, clause: &Clause) -> Vec<(Symbol, usize, Term)> {
        let mut found = Vec::new();
        for call in clause.formula().subterms() {
            let Some((function, recursion)) = call.head().and_then(|f| Some((f, self.context.world.recursion(f)?)))
            else {
                continue;
            };
            let formals = self.context.world.definitions().get(function).map_or(&[][..], |defined| &defined.formals);
            for (position, (&arg, &formal)) in call.args().iter().zip(formals).enumerate() {
                let varies = recursion
                    .calls
                    .iter()
                    .any(|each| each.function == function && each.args[position] != Term::var(formal));
                let elsewhere = call.args().iter().enumerate().any(|(at, other)| at != position && other.contains(arg));
                let entry = (function, position, arg);
                if varies
                    && (arg.as_const().is_some() || arg.as_var().is_some() && elsewhere)
                    && !found.contains(&entry)
                {
                    found.push(entry);
                }
            }
        }
        found
    }

    /// The clause with the weakest restriction on a new variable that tests accept, among those true of `start`.
    fn restricted(&mut self, clause: &Clause, variable: Term, start: Term) -> Option<Clause> {
        let kind = start.as_const().map_or(Type::ANY, Type::of);
        let with = |predicate: Option<Symbol>| {
            let restriction = predicate.map(|predicate| (Term::app(predicate, &[variable]), Role::Hypothesis));
            Clause { hypotheses: restriction.into_iter().chain(clause.hypotheses.clone()).collect(), ..clause.clone() }
        };
        let predicates = RESTRICTIONS.iter().filter(|entry| kind.within(entry.1) && entry.0 != sym::POSP);
        let mut options: Vec<Clause> =
            [None].into_iter().chain(predicates.map(|entry| Some(entry.0))).map(with).collect();
        let strongest = options.pop().filter(|strongest| self.accepts(strongest))?;
        Some(options.into_iter().find(|option| self.accepts(option)).unwrap_or(strongest))
    }

    /// Frees a blocked argument: with some other occurrences of the same term, or with some part
    /// of the conclusion changed to make up for the new start.
    fn unblocked(&mut self, clause: &Clause) -> Option<Clause> {
        for place in self.blocked(clause).into_iter().take(4) {
            let (mut named, start, mut others) = (clause.clone(), place.2, 0);
            let variable = named.name(start, "V");
            let freed = named.map(|each| mark(each, place, variable, &mut || (false, others += 1).0));
            for mut chosen in 0..1_u32 << others.min(4) {
                let general = named.map(|each| mark(each, place, variable, &mut || (chosen & 1 == 1, chosen >>= 1).0));
                let differs = start.as_const().is_some() || general.formula().contains(start);
                if let Some(general) = differs.then(|| self.restricted(&general, variable, start)).flatten() {
                    return Some(general);
                }
            }
            for conclusion in offsets(freed.conclusion, variable, start) {
                if let Some(general) = self.restricted(&Clause { conclusion, ..freed.clone() }, variable, start) {
                    return Some(general);
                }
            }
        }
        None
    }

    /// The clause with few enough hypotheses that samples can satisfy them, if it still seems true.
    fn focused(&mut self, clause: &Clause) -> Option<Clause> {
        let parts = clause.conclusion.subterms();
        let shared = |term: Term| {
            term.subterms().into_iter().filter(|part| parts.contains(part) && !part.is_ground()).map(Term::size).max()
        };
        let mut order = clause.hypotheses.clone();
        order.sort_by_key(|each| {
            (matches!(each.1, Role::Inductive | Role::Generalized), std::cmp::Reverse(shared(each.0)), each.0.size())
        });
        let needed =
            self.tester.needed_hypotheses(&order.iter().map(|each| each.0).collect::<Vec<_>>(), clause.conclusion)?;
        let mut focused = clause.clone();
        focused.hypotheses.retain(|each| needed.contains(&each.0));
        Some(focused)
    }

    /// More and more general forms of a clause.
    fn generalizations(&mut self, clause: Clause) -> Vec<Clause> {
        if !self.testable {
            let blind = self.abstract_calls(clause.clone(), 2);
            let Some(focused) = self.focused(&blind).or_else(|| self.focused(&clause)) else {
                let refuted = blind.test(&mut self.tester) == Evidence::Refuted;
                return vec![self.weakened(if refuted { clause } else { blind })];
            };
            self.testable = true;
            let found = self.generalizations(focused);
            self.testable = false;
            return found;
        }
        let common = self.abstract_calls(clause, 2);
        let mut found = vec![common.clone()];
        let mut clause = common;
        for _ in 0..2 {
            let Some(freed) = self.unblocked(&clause) else { break };
            clause = freed;
        }
        clause = self.weakened(clause);
        while let Some(inner) = clause.cancelled().filter(|inner| self.accepts(inner)) {
            clause = inner;
        }
        let general = self.abstract_calls(clause.clone(), 1);
        if general.formula() != clause.formula() {
            clause = self.weakened(general);
        }
        found.push(clause);
        found
    }
}

/// The most places in a conclusion at which a new start is made up for.
const MOST_PLACES: usize = 24;

/// The ways to change one part of a term by `variable` so that nothing changes when that is `start`.
fn offsets(term: Term, variable: Term, start: Term) -> Vec<Term> {
    let call = |name: Symbol, first: Term, second: Term| Term::app(name, &[first, second]);
    let shift = tidy(call(sym::PLUS, variable, Term::app(sym::NEGATE, &[start])));
    let shift = if start == Term::quote(0) { variable } else { shift };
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
    places(term, &changes, variable, &mut { MOST_PLACES })
}

/// Puts a variable for a term where it is the given argument of the given function, and where `choose` says.
fn mark(term: Term, place: (Symbol, usize, Term), variable: Term, choose: &mut dyn FnMut() -> bool) -> Term {
    let (function, position, wanted) = place;
    if term == wanted {
        return if choose() { variable } else { term };
    }
    let mut at = 0;
    term.map_args(|arg| {
        at += 1;
        let fixed = term.head() == Some(function) && at - 1 == position && arg == wanted;
        if fixed { variable } else { mark(arg, place, variable, choose) }
    })
}

/// Facts about the types and signs of a goal's recursive calls, each under the hypotheses that it seems to need.
pub fn properties(context: &Context, checkpoint: &Checkpoint) -> Vec<Term> {
    let clause = Clause::of(checkpoint);
    let formula = clause.formula();
    let mut generalizer = Generalizer { context, checkpoint, tester: Tester::new(context, formula), testable: true };
    let parts = formula.subterms();
    let mut found = Vec::new();
    for &call in
        parts.iter().filter(|call| call.head().is_some_and(|f| f != sym::APPLY && context.world.recursion(f).is_some()))
    {
        let known = checkpoint.types.get(&call).copied().unwrap_or(Type::ANY);
        let mut claims = Vec::new();
        if known.within(Type::NUMBER) {
            let types = RESTRICTIONS.iter().rev().skip(1).take(3).take_while(|entry| !known.within(entry.1));
            claims.push(types.map(|entry| Term::app(entry.0, &[call])).collect());
            claims.extend(
                known.bound(true).is_none().then(|| vec![Term::app(sym::LESS, &[call, Term::quote(0)]).negate()]),
            );
        } else if !known.within(Type::BOOLEAN)
            && parts
                .iter()
                .any(|outer| outer.args().contains(&call) && outer.head().is_some_and(|f| !is_interpreted(f)))
        {
            // What the goal says of an argument may hold of the result.
            let inherited = clause
                .terms()
                .into_iter()
                .filter(|each| matches!(each.args(), &[arg] if call.contains(arg) && arg != call));
            let predicates = inherited.filter_map(|each| each.head().filter(|&f| context.world.recursion(f).is_some()));
            claims.extend(predicates.map(|predicate| vec![Term::app(predicate, &[call])]));
        }
        for strongest_first in claims
            .into_iter()
            .filter(|_| found.len() < MOST_CONJECTURES && !context.exhausted())
            .collect::<Vec<Vec<Term>>>()
        {
            let mut claims = strongest_first.into_iter().filter(|claim| !parts.contains(claim));
            let claim = claims.find_map(|conclusion| generalizer.focused(&Clause { conclusion, ..clause.clone() }));
            let general = claim.map(|claim| generalizer.abstract_selectors(claim, call).formula());
            found.extend(general.filter(|general| !found.contains(general)));
        }
    }
    found
}

/// The conjectures that would close a stuck goal, likeliest first; none if testing shows the goal false.
pub fn conjectures(context: &Context, checkpoint: &Checkpoint) -> Vec<Conjecture> {
    let whole = Clause::of(checkpoint);
    if whole.formula().size() > LARGEST_GOAL {
        let workable = whole.formula().size() < 20 * LARGEST_GOAL;
        return Vec::from_iter(workable.then(|| Conjecture { formula: whole.formula(), instance: whole.instance }));
    }
    let mut tester = Tester::new(context, whole.formula());
    let mut base = whole.clone().prepared();
    let mut evidence = base.test(&mut tester);
    if evidence != Evidence::Supported && !checkpoint.background.is_empty() {
        let mut whole = whole;
        whole.hypotheses.extend(checkpoint.background.iter().take(MOST_BACKGROUND).map(|each| (each.term, each.role)));
        base = whole.prepared();
        evidence = base.test(&mut tester);
    }
    if evidence == Evidence::Refuted {
        return Vec::new();
    }
    let mut generalizer = Generalizer { context, checkpoint, tester, testable: evidence == Evidence::Supported };
    let mut variants = Vec::new();
    for mut variant in base.fertilized() {
        while let Some(further) = variant.fertilized().into_iter().next().filter(|next| {
            next.hypotheses.iter().filter(|h| h.1 == Role::Inductive).count()
                < variant.hypotheses.iter().filter(|h| h.1 == Role::Inductive).count()
        }) {
            variant = further;
        }
        if variants.len() < MOST_VARIANTS && variants.iter().all(|known: &Clause| known.formula() != variant.formula())
        {
            variants.push(variant);
        }
    }
    variants.extend(variants.iter().find_map(Clause::differenced));
    variants.retain(|variant| variant.test(&mut generalizer.tester) != Evidence::Refuted);
    let (mut general, mut cautious) = (Vec::new(), Vec::new());
    for variant in variants.iter().chain([&base]) {
        let mut forms = generalizer.generalizations(variant.clone());
        general.extend(forms.pop());
        cautious.extend(forms);
    }
    general.sort_by_key(|clause| clause.formula().size());
    cautious.sort_by_key(|clause| clause.formula().size());
    let ordered = general
        .iter()
        .take(3)
        .chain(cautious.iter().take(2))
        .chain(variants.first())
        .take(MOST_CONJECTURES - 1)
        .chain([&base]);
    let mut found: Vec<Conjecture> = Vec::new();
    for clause in ordered {
        if found.iter().all(|known| super::canonical(known.formula) != super::canonical(clause.formula())) {
            found.push(Conjecture { formula: clause.formula(), instance: clause.instance.clone() });
        }
    }
    found
}
