//! Types as formulas.

use crate::kernel::types::Type;
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// `(not term)`, even if the term is a call of `not`.
pub fn not(term: Term) -> Term {
    Term::app(sym::NOT, &[term])
}

/// The formula that says that a term has a type. Where the term stands in it depends on the type alone.
pub fn typing(set: Type, term: Term) -> Term {
    let known = Type::NUMBER | Type::SYMBOL | Type::CONS | Type::STRING | Type::CHARACTER;
    match set {
        Type::TRUE => term,
        Type::NIL => not(term),
        Type::EMPTY => Term::nil(),
        Type::ANY => Term::t(),
        _ if set.within(known) => union(set, term),
        _ => not(union(!set, term)),
    }
}

/// A disjunction of as few tests as will do, the widest first.
fn union(set: Type, x: Term) -> Term {
    let is = |recognizer: Symbol| Term::app(recognizer, &[x]);
    let (both, equals) =
        (|first, second| Term::and(&[first, second]), |value: Value| Term::equal(x, Term::quote(value)));
    let (rational, integer, zero) = (is(sym::RATIONALP), is(sym::INTEGERP), Term::quote(0));
    let (positive, negative, ratio) = (Term::less(zero, x), Term::less(x, zero), both(rational, not(integer)));
    let tests = [
        (Type::NUMBER, is(sym::ACL2_NUMBERP)),
        (Type::RATIONAL, rational),
        (Type::INTEGER, integer),
        (Type::POSITIVE | Type::ZERO, both(rational, not(negative))),
        (Type::NEGATIVE | Type::ZERO, both(rational, not(positive))),
        (Type::POSITIVE, both(rational, positive)),
        (Type::NEGATIVE, both(rational, negative)),
        (Type::NATURAL, both(integer, not(negative))),
        (Type::NEGATIVE_INTEGER | Type::ZERO, both(integer, not(positive))),
        (Type::POSITIVE_INTEGER, both(integer, positive)),
        (Type::POSITIVE_RATIO | Type::NEGATIVE_RATIO, ratio),
        (Type::MANY, both(integer, Term::less(Term::quote(1), x))),
        (Type::NEGATIVE_INTEGER, both(integer, negative)),
        (Type::POSITIVE_RATIO, both(ratio, positive)),
        (Type::NEGATIVE_RATIO, both(ratio, negative)),
        (Type::COMPLEX, is(sym::COMPLEX_RATIONALP)),
        (Type::ZERO, equals(Value::Int(0))),
        (Type::ONE, equals(Value::Int(1))),
        (Type::SYMBOL, is(sym::SYMBOLP)),
        (Type::CONS, is(sym::CONSP)),
        (Type::TRUE_LIST, is(sym::TRUE_LISTP)),
        (Type::OTHER_SYMBOL, Term::and(&[is(sym::SYMBOLP), not(equals(Value::T)), not(equals(Value::NIL))])),
        (Type::PROPER_CONS, both(is(sym::CONSP), is(sym::TRUE_LISTP))),
        (Type::IMPROPER_CONS, both(is(sym::CONSP), not(is(sym::TRUE_LISTP)))),
        (Type::T, equals(Value::T)),
        (Type::NIL, equals(Value::NIL)),
        (Type::STRING, is(sym::STRINGP)),
        (Type::CHARACTER, is(sym::CHARACTERP)),
    ];
    let mut left = set;
    let mut is_needed = |part: Type| {
        let needed = part.within(set) && part.meets(left);
        left = left & !part.when(needed);
        needed
    };
    any(&Vec::from_iter(tests.into_iter().filter(|test| is_needed(test.0)).map(|test| test.1)))
}

/// `(or tests...)`, where only the truth matters.
pub fn any(tests: &[Term]) -> Term {
    tests.iter().rev().copied().reduce(|rest, first| Term::branch(first, Term::t(), rest)).unwrap_or_else(Term::nil)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::{self, Limits};
    use crate::events::{dispatch::dispatch, engine::Engine, startup::start_up};
    use crate::value::read_one;

    #[test]
    fn a_formula_holds_of_just_the_values_of_its_type() {
        let mut engine =
            Engine::new(Default::default(), std::rc::Rc::new(crate::books::shelf::Shelf::default()), dispatch);
        start_up(&mut engine).unwrap();
        let values = read_one(r#"(0 1 2 -1 1/2 -1/2 #c(0 1) nil t a (1) (1 . 2) "s" #\c)"#).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let set = Type::ANY.members().filter(|_| random.bool()).fold(Type::EMPTY, |all, each| all | each);
            for value in values.iter() {
                let formula = typing(set, Term::quote(value.clone()));
                let result =
                    eval::evaluate(engine.state.world.definitions(), formula, &[], &Limits::steps(1000)).unwrap();
                assert_eq!(!result.value.is_nil(), Type::of(value).within(set), "{formula}");
            }
        }
    }
}
