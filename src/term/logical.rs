//! The logical content of a term: what is left without `let` and the wrappers that only guide tools.

use super::{Kind, Term};
use crate::value::sym;

impl Term {
    /// An equal term with no `Let`, no guard holder, no `force` or `syntaxp`, and one spelling for `equal`,
    /// `consp` and `not`.
    pub fn logical(self) -> Term {
        if let Some(known) = self.0.logical.get() {
            return known;
        }
        let result = match self.kind() {
            Kind::App(sym::RETURN_LAST | sym::THE_CHECK, &[_, _, value])
            | Kind::App(sym::MV_LIST, &[_, value])
            | Kind::App(sym::FORCE | sym::CASE_SPLIT | sym::DOUBLE_REWRITE, &[value]) => value.logical(),
            Kind::App(sym::ATOM | sym::ENDP, &[arg]) => Term::app(sym::NOT, &[Term::app(sym::CONSP, &[arg.logical()])]),
            Kind::App(sym::NULL, &[arg]) => Term::app(sym::NOT, &[arg.logical()]),
            Kind::App(sym::SYNP, [_, _, _]) => Term::t(),
            Kind::App(sym::CONS_WITH_HINT, &[car, cdr, _]) => Term::app(sym::CONS, &[car.logical(), cdr.logical()]),
            Kind::App(sym::EQ | sym::EQL | sym::NUMBER_EQUAL, &[left, right]) => {
                Term::equal(left.logical(), right.logical())
            }
            Kind::Let(formals, body, _) => body.logical().instantiate(formals, self.map_args(Term::logical).args()),
            _ => self.map_args(Term::logical),
        };
        self.0.logical.set(Some(result));
        result
    }

    /// An equal term with no `Let`, and all else kept.
    pub fn expand_lets(self) -> Term {
        self.rebuild(|term| match term.kind() {
            Kind::Let(formals, body, args) => body.expand_lets().instantiate(formals, args),
            _ => term,
        })
    }
}
