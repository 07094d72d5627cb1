//! The kernel's steps in arithmetic. The checker multiplies sums and products out, so any comparison stands for its
//! polynomial, and `Unfold` says nothing to it.

use super::derivation::{Derivation, variable};
use super::script::Line;
use super::support::Method;
use super::types::{not, typing};
use crate::kernel::types::Type;
use crate::kernel::{Fact, Polynomial, Premise, Rational, Relation, Step, number, polynomial};
use crate::term::Term;

type Sum = Polynomial<Term>;

fn monomial(atoms: &[Term], factor: &Rational) -> Term {
    atoms.iter().rev().fold(Term::quote(factor.clone()), |rest, &atom| atom.times(rest))
}

fn term_of(sum: &Sum) -> Term {
    let parts = sum.terms().iter().rev().map(|(atoms, factor)| monomial(atoms, factor));
    parts.reduce(|rest, first| first.plus(rest)).unwrap_or_else(|| Term::quote(0))
}

fn comparing(term: Term, relation: Relation) -> Term {
    let zero = Term::quote(0);
    match relation {
        Relation::Zero => Term::equal(term.plus(zero), zero),
        Relation::NonNegative => not(Term::less(term, zero)),
        Relation::Positive => Term::less(zero, term),
    }
}

fn shown<'d>(writer: &Derivation<'d, '_, '_>, at: Premise) -> (&'d Sum, Relation) {
    let Fact::Compares(sum, relation) = &writer.known.facts[at as usize] else {
        unreachable!("the kernel has checked it")
    };
    (sum, *relation)
}

/// A goal that is a sum of multiples of the comparisons that some steps show.
fn summed(writer: &mut Derivation, goal: Term, parts: &[(Term, Premise)]) -> Line {
    let parts: Vec<(Term, Line)> =
        parts.iter().filter_map(|&(factor, at)| Some((factor, comparison(writer, at)?))).collect();
    writer.script.sum(goal, &parts)
}

fn restated(writer: &mut Derivation, goal: Term, at: Premise) -> Line {
    summed(writer, goal, &[(Term::quote(1), at)])
}

/// A step's comparison with its polynomial multiplied out, and the line that shows it.
pub fn stated(writer: &mut Derivation, at: Premise) -> (Term, Line) {
    let (sum, relation) = shown(writer, at);
    let formula = comparing(term_of(sum), relation);
    (formula, restated(writer, formula, at))
}

/// A line that says what a step does, unless that is nothing.
fn comparison(writer: &mut Derivation, at: Premise) -> Option<Line> {
    if let Some(&line) = writer.written.get(&(at, Type::ANY)) {
        return Some(line);
    }
    let (known, (sum, relation)) = (writer.known, shown(writer, at));
    let goal = comparing(term_of(sum), relation);
    let line = match known.steps[at as usize] {
        Step::Compare(premise) if matches!(known.facts[premise as usize], Fact::Equal(..)) => writer.equation(premise),
        Step::Compare(premise) => writer.truth(premise),
        Step::Bound(premise, lower) => bound(writer, premise, lower),
        Step::Combine(ref parts) => {
            summed(writer, goal, &Vec::from_iter(parts.iter().map(|(factor, at)| (term_of(&polynomial(factor)), *at))))
        }
        Step::Squeeze(first, second) => {
            let (term, zero) = (term_of(sum), Term::quote(0));
            let bounds = [(Term::less(term, zero), first), (Term::less(zero, term), second)];
            let bounds = bounds.map(|(beyond, at)| restated(writer, not(beyond), at));
            writer.script.rule("SQUEEZE", &[], &bounds)
        }
        Step::Product(first, second, _) | Step::Product(second, first, _)
            if shown(writer, first).1 == Relation::Zero =>
        {
            summed(writer, goal, &[(term_of(shown(writer, second).0), first)])
        }
        Step::Product(first, second, ref typings) => {
            let rational = typed(writer, shown(writer, first).0, Type::RATIONAL, typings);
            let [first, second] =
                [first, second].map(|at| restated(writer, comparing(term_of(shown(writer, at).0), relation), at));
            let rule = if relation == Relation::Positive { "POSITIVE" } else { "NOT-NEGATIVE" };
            writer.script.rule(rule, &[], &[rational, first, second])
        }
        Step::Square(ref root, ref typings) => {
            let rational = typed(writer, &polynomial(root), Type::RATIONAL, typings);
            writer.script.rule("SQUARE", &[], &[rational])
        }
        Step::Tighten(premise, ref typings) => tighten(writer, sum, premise, typings),
        _ => return None,
    };
    writer.written.insert((at, Type::ANY), line);
    Some(line)
}

fn bound(writer: &mut Derivation, premise: Premise, lower: bool) -> Line {
    let (x, (term, set)) = (Term::var(variable(0)), writer.known.typing(premise));
    let conclusion = match set.bound(lower).filter(|_| set.fixed() != Type::ZERO) {
        None => comparing(x, Relation::Zero),
        Some((limit, strict)) => {
            let (low, high) = if lower { (Term::quote(limit), x) } else { (x, Term::quote(limit)) };
            if strict { Term::less(low, high) } else { not(Term::less(high, low)) }
        }
    };
    let fact = writer.typed(premise, set);
    writer.script.lemma(&[(typing(set, x), fact)], conclusion, &[(variable(0), term)], Method::Plain)
}

/// An integer that is above -1 is not negative.
fn tighten(writer: &mut Derivation, rounded: &Sum, premise: Premise, typings: &[Premise]) -> Line {
    let room = &rounded.minus(shown(writer, premise).0).coefficient(&[]) + &Rational::ONE;
    let mut parts = Vec::from_iter(comparison(writer, premise).map(|line| (Term::quote(1), line)));
    if !room.is_zero() {
        parts.push((Term::quote(room), writer.script.run(Term::less(Term::quote(0), Term::quote(1)))));
    }
    let above = writer.script.sum(Term::less(Term::quote(-1), term_of(rounded)), &parts);
    let integer = typed(writer, rounded, Type::INTEGER, typings);
    writer.script.rule("TIGHTEN", &[], &[integer, above])
}

/// That the term of a polynomial is an integer or a rational, as its atoms are if they are numbers.
fn typed(writer: &mut Derivation, sum: &Sum, kind: Type, typings: &[Premise]) -> Line {
    let (x, y, loosely) = (Term::var(variable(0)), Term::var(variable(1)), kind | !Type::NUMBER);
    let closed = |writer: &mut Derivation, whole: Term, own: Type, first: Line, rest: Line| {
        writer.script.lemma(
            &[(typing(own, x), first), (typing(kind, y), rest)],
            typing(kind, whole),
            &[],
            Method::Plain,
        )
    };
    let mut total = None;
    for (atoms, factor) in sum.terms().iter().rev() {
        let mut product = writer.script.run(typing(kind, Term::quote(factor.clone())));
        for &atom in atoms.iter().rev() {
            let fact = writer.among(atom, typings, loosely);
            product = closed(writer, x.times(y), loosely, fact, product);
        }
        total = Some(total.map_or(product, |rest| closed(writer, x.plus(y), kind, product, rest)));
    }
    total.unwrap_or_else(|| writer.script.run(typing(kind, Term::quote(0))))
}

fn no_difference(left: Term, right: Term) -> Term {
    Term::equal(left.minus(right), Term::quote(0))
}

/// The step `SameNumber`.
pub fn same_number(writer: &mut Derivation, left: Term, right: Term, equation: Premise, typings: &[Premise]) -> Line {
    let (x, y) = (Term::var(variable(0)), Term::var(variable(1)));
    let given = [
        (typing(Type::NUMBER, x), writer.among(left, typings, Type::NUMBER)),
        (typing(Type::NUMBER, y), writer.among(right, typings, Type::NUMBER)),
        (no_difference(x, y), restated(writer, no_difference(left, right), equation)),
    ];
    writer.script.lemma(&given, Term::equal(x, y), &[], Method::Plain)
}

/// The step `Closure`, for a type that is no narrower than the one that it shows.
pub fn closure(writer: &mut Derivation, term: Term, equation: Premise, typings: &[Premise], wanted: Type) -> Line {
    let (x, y) = (Term::var(variable(0)), Term::var(variable(1)));
    let (value, kind) = (
        number(term).minus(shown(writer, equation).0),
        if Type::RATIONAL.within(wanted) { Type::RATIONAL } else { Type::INTEGER },
    );
    let given = [
        (typing(kind, y), typed(writer, &value, kind, typings)),
        (no_difference(x, y), restated(writer, no_difference(term, term_of(&value)), equation)),
    ];
    writer.script.lemma(&given, typing(wanted, x), &[], Method::Plain)
}
