//! From source to terms and back: macros, `loop$`, `lambda$` and ilks, and the guard obligations of the result.
//!
//! Lambda objects come out exactly as ACL2 8.5 builds them, because without warrants two objects that differ in any
//! way have unrelated values.

#[macro_use]
mod form;
mod binding;
mod declare;
mod defun;
mod error;
mod expression;
mod guards;
mod lambda;
mod loops;
mod macros;
mod names;
mod relevance;
mod syntax;
#[cfg(test)]
mod tests;
mod type_spec;
mod untranslate;

use crate::eval::Definitions;
use crate::term::Term;
use crate::value::{Symbol, Value};

pub use defun::Defun;
pub use error::{TranslateError, Wanted};
use expression::{Outputs, Pass};
pub use guards::Obligation;
pub use loops::extended::with_plain_loops;
pub use macros::Macro;
pub use names::{is_book_rule, is_builtin_rule, is_constant_name, is_variable, reserved};
pub use relevance::require_relevant;
pub use syntax::Syntax;
pub use untranslate::{untranslate, untranslate_test};

type Result<T> = std::result::Result<T, Box<TranslateError>>;

/// Translates forms against the functions, macros and constants of one world.
#[derive(Clone, Copy)]
pub struct Translator<'a> {
    definitions: &'a Definitions,
    syntax: &'a Syntax,
    builtin: bool,
}

impl<'a> Translator<'a> {
    /// A translator for users' source.
    pub fn new(definitions: &'a Definitions, syntax: &'a Syntax) -> Translator<'a> {
        Translator { definitions, syntax, builtin: false }
    }

    /// A translator for the built-in source, whose guards mention functions that are defined later.
    /// It checks no names, ilks or numbers of values, and translates a macro when it is first used.
    pub fn builtin(self) -> Translator<'a> {
        Translator { builtin: true, ..self }
    }

    /// A formula or a term in a hint. It may have free variables, and its multiple values are lists.
    pub fn theorem(self, form: &Value) -> Result<Term> {
        let mut pass = Pass::new(self);
        let term = pass.term(form, Outputs::Unchecked)?;
        pass.require_logic()?;
        Ok(term)
    }

    /// The body of a functional substitution or of `defchoose`, which may have free variables besides `formals`.
    pub fn lambda(self, formals: &[Symbol], body: &Value) -> Result<Term> {
        names::variables(&Value::list(formals.iter().map(|&formal| formal.into())))?;
        self.theorem(body)
    }

    /// A form to evaluate, and how many values it returns.
    pub fn top_level(self, form: &Value) -> Result<(Term, usize)> {
        let mut pass = Pass::new(self);
        let outputs = pass.unknown_outputs();
        let term = pass.term(form, outputs)?;
        binding::require_closed(term, &[], || "a form to evaluate".into()).map_err(|error| self.blame(error, form))?;
        Ok((term, pass.count(outputs)))
    }

    /// The body of a `defconst`.
    pub fn constant(self, form: &Value) -> Result<Term> {
        let mut pass = Pass::new(self).without_lambdas("DEFCONST");
        let term = pass.term(form, Outputs::ONE)?;
        pass.check_no_lambdas(term)?;
        binding::require_closed(term, &[], || "the body of a constant".into())
            .map_err(|error| self.blame(error, form))?;
        Ok(term)
    }
}
