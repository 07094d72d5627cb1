//! Conditions that hold so plainly that they are not worth a call of the prover.

use crate::eval::{self, Definitions, Limits};
use crate::term::{Kind, Operator, ScionCall, Term};
use crate::translate::form::{as_list, as_pair};
use crate::translate::lambda::flatten;
use crate::value::{Symbol, Value, sym};

/// The conjuncts of a hypothesis, with `atom` and `endp` put in terms of `consp`.
pub fn literals(test: Term) -> Vec<Term> {
    let consp = |x: Term| Term::app(sym::CONSP, &[x]);
    let split = |literal: Term| match literal.kind() {
        Kind::App(sym::ATOM | sym::ENDP, &[x]) => vec![consp(x).negate()],
        Kind::App(sym::NOT, &[inner]) => match inner.kind() {
            Kind::App(sym::ATOM | sym::ENDP, &[x]) => vec![consp(x)],
            Kind::App(sym::NOT, &[twice]) => literals(twice),
            Kind::App(sym::IF, &[first, same, rest]) if first == same => {
                [literals(first.negate()), literals(rest.negate())].concat()
            }
            _ => vec![literal],
        },
        _ => vec![literal],
    };
    flatten(test).into_iter().flat_map(split).collect()
}

/// Whether the term is plainly `t` or `nil`.
pub fn is_boolean(term: Term) -> bool {
    match term.kind() {
        Kind::Const(value) => value.is_nil() || *value == Value::T,
        Kind::App(sym::IF, &[_, then, otherwise]) => is_boolean(then) && is_boolean(otherwise),
        _ => crate::translate::untranslate::is_boolean(term),
    }
}

/// The numeric recognizers, each of which implies all that follow it.
const TOWER: [Symbol; 5] = [sym::POSP, sym::NATP, sym::INTEGERP, sym::RATIONALP, sym::ACL2_NUMBERP];

/// What is assumed at some place.
pub struct Facts<'a> {
    definitions: &'a Definitions,
    hypotheses: &'a [Term],
}

impl<'a> Facts<'a> {
    pub fn new(definitions: &'a Definitions, hypotheses: &'a [Term]) -> Facts<'a> {
        Facts { definitions, hypotheses }
    }

    fn assume(&self, recognizer: Symbol, x: Term) -> bool {
        self.hypotheses.iter().any(|known| known.head() == Some(recognizer) && known.args() == [x])
    }

    /// Whether the logical term is sure to be true.
    pub fn hold(&self, claim: Term) -> bool {
        if claim.is_true() || self.hypotheses.contains(&claim) {
            return true;
        }
        if claim.is_ground() {
            let result = eval::evaluate(self.definitions, claim, &[], &Limits::steps(10_000));
            return result.is_ok_and(|result| !result.value.is_nil() && result.warrants.is_empty());
        }
        match claim.kind() {
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                let then_holds = then == test || self.hold(then);
                then_holds && (self.hold(test) || self.hold(otherwise) || self.is_list_test(test, otherwise))
            }
            Kind::App(sym::EQUAL, &[left, right]) => left == right,
            Kind::App(sym::CONSP, &[x]) => as_pair(x).is_some(),
            Kind::App(sym::TRUE_LISTP, &[x]) => self.is_true_list(x),
            Kind::App(head, &[x]) if head == sym!("TRUE-LIST-LISTP") => self.is_list_of_lists(x),
            Kind::App(head, &[x]) if head == sym!("EQLABLEP") => self.assume(sym::SYMBOLP, x) || self.is_number(4, x),
            Kind::App(head, &[x]) => {
                TOWER.iter().position(|&each| each == head).is_some_and(|at| self.is_number(at, x))
            }
            _ => false,
        }
    }

    /// Whether these are the two halves of the guard of `car`, on a true list.
    fn is_list_test(&self, test: Term, otherwise: Term) -> bool {
        matches!(test.kind(), Kind::App(sym::CONSP, &[x]) if otherwise == Term::equal(x, Term::nil()) && self.is_true_list(x))
    }

    /// Whether the recognizer at this height of the [`TOWER`] holds of `x`.
    fn is_number(&self, height: usize, x: Term) -> bool {
        let recognizer = TOWER[height];
        TOWER[..=height].iter().any(|&stronger| self.assume(stronger, x))
            || match x.kind() {
                Kind::Const(_) => self.hold(Term::app(recognizer, &[x])),
                Kind::App(sym::PLUS | sym::TIMES | sym::NEGATE, _) if recognizer == sym::ACL2_NUMBERP => true,
                Kind::App(sym::PLUS | sym::TIMES, args) => args.iter().all(|&arg| self.is_number(height, arg)),
                Kind::App(sym::NEGATE, &[arg]) => height > 1 && self.is_number(height, arg),
                Kind::App(head, _) if [sym!("LEN"), sym!("NFIX"), sym!("ACL2-COUNT")].contains(&head) => height > 0,
                Kind::App(head, _) if [sym!("IFIX"), sym!("FLOOR")].contains(&head) => height > 1,
                _ => height == 4 && ScionCall::of(x).is_some_and(|call| call.operator == Operator::Sum),
            }
    }

    fn is_true_list(&self, x: Term) -> bool {
        let recognizers = [sym!("INTEGER-LISTP"), sym!("NAT-LISTP"), sym!("RATIONAL-LISTP"), sym!("SYMBOL-LISTP")];
        let builders = [sym!("FROM-TO-BY"), sym!("TAILS"), sym!("LOOP$-AS"), sym!("TRUE-LIST-FIX")];
        let builds_list =
            |call: ScionCall| !matches!(call.operator, Operator::Sum | Operator::Always | Operator::Thereis);
        recognizers.into_iter().chain([sym::TRUE_LISTP]).any(|recognizer| self.assume(recognizer, x))
            || match x.kind() {
                Kind::Const(value) => value.is_true_list(),
                Kind::App(sym::CDR, &[rest]) | Kind::App(sym::CONS, &[_, rest]) => self.is_true_list(rest),
                Kind::App(head, _) => builders.contains(&head) || ScionCall::of(x).is_some_and(builds_list),
                _ => false,
            }
    }

    fn is_list_of_lists(&self, x: Term) -> bool {
        match ScionCall::of(x) {
            Some(call) => call.operator.is_filter() && self.is_list_of_lists(call.target),
            None if x.head() == Some(sym!("LOOP$-AS")) => true,
            None => as_list(x).is_some_and(|items| items.into_iter().all(|item| self.is_true_list(item))),
        }
    }
}
