//! `loop$`: `FOR` loops become calls of scions, and `DO` loops calls of `do$`.

mod do_body;
mod do_loop;
pub mod extended;
mod for_loop;
mod parse;

use super::Result;
use super::expression::{Outputs, Pass};
use super::form::sequence;
use crate::eval::{self, Body, Limits};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

pub use do_body::Statements;
pub use do_loop::lookup;

impl Pass<'_> {
    /// Translates a `loop$`. As in ACL2, the result carries the source in a `return-last`, which has no meaning.
    pub fn loop_form(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        if let Some(local) = self.local_functions.last() {
            illegal!("a LOOP$ cannot stand in the scope of an FLET, such as that of {}", local.name);
        }
        if let Some(local) = self.local_macros.last() {
            illegal!("a LOOP$ cannot stand in the scope of a MACROLET, such as that of {}", local.0.name);
        }
        let statements = self.statements.take();
        let meaning = match parse::parse(form, self.translator.syntax.more_loop_words)? {
            parse::Loop::Extended(plain) => {
                let term = self.term(&plain, wanted);
                self.statements = statements;
                return term;
            }
            parse::Loop::For(parsed) => self.for_loop(form, &parsed, wanted)?,
            parse::Loop::Do(parsed) => self.do_loop(form, &parsed, wanted)?,
        };
        self.statements = statements;
        Ok(sequence(Term::quote(form.clone()), meaning))
    }

    /// Substitutes as ACL2 does when it builds a loop's guard: a primitive on constants that meet its guard is evaluated.
    fn substitute_folding(&self, term: Term, substitution: &[(Symbol, Term)]) -> Term {
        let definitions = self.translator.definitions;
        let fold = |call: Term| {
            let function = definitions.get(call.head()?)?;
            let is_basic = matches!(function.body, Body::Primitive) || function.name == sym::NOT;
            let excepted = ["PKG-", "APPLY$-", "BADGE-"].iter().any(|start| function.name.name().starts_with(start));
            (is_basic && !excepted && call.args().iter().all(|arg| arg.as_const().is_some())).then_some(())?;
            let value = |term| Some(eval::evaluate(definitions, term, &[], &Limits::steps(100_000)).ok()?.value);
            value(function.guard.instantiate(&function.formals, call.args())).filter(|holds| !holds.is_nil())?;
            value(call).map(Term::quote)
        };
        term.substitute(substitution).rebuild(|part| fold(part).unwrap_or(part))
    }
}
