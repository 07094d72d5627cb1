//! Macros that are defined in ACL2 source, and expanded by evaluation.

use std::cell::OnceCell;

use super::lambda_list::LambdaList;
use crate::eval::{self, Limits, TopLevel};
use crate::term::Term;
use crate::translate::binding::require_closed;
use crate::translate::declare::{Binder, Declarations};
use crate::translate::expression::{Outputs, Pass};
use crate::translate::form::{brief, elements, quoted};
use crate::translate::{Result, Translator, names, untranslate_test};
use crate::value::{Symbol, Value};

/// A macro that `defmacro` or `defabbrev` defined.
pub struct Macro {
    /// The macro's name.
    pub name: Symbol,
    /// Its `defmacro` form.
    pub source: Value,
    /// Whether it is one of a built-in book, which gives its name up to any other definition.
    pub yields: bool,
    code: OnceCell<Code>,
}

struct Code {
    parameters: LambdaList,
    guard: Term,
    body: Term,
}

impl Code {
    fn translate(translator: Translator, source: &Value) -> Result<Code> {
        let parts = elements(source)?;
        let [_, name, parameters, declarations @ .., body] = parts.as_slice() else {
            illegal!("{} needs a name, a list of parameters and a body", brief(source));
        };
        let parameters = LambdaList::parse(parameters)?;
        let variables = parameters.variables();
        let declarations = Declarations::parse(declarations, &variables, Binder::Defmacro)?;
        declarations.allow_xargs(&["GUARD"])?;
        let mut pass = Pass::new(translator).without_lambdas("DEFMACRO");
        let guard = pass.term(&declarations.guard()?, Outputs::ONE)?;
        let body = pass.term(body, Outputs::ONE)?;
        for term in [guard, body] {
            require_closed(term, &variables, || format!("the macro {name}"))?;
            pass.check_no_lambdas(term)?;
        }
        pass.check_use(&variables, &declarations, &[body])?;
        Ok(Code { parameters, guard, body })
    }
}

impl Macro {
    /// The expansion of a call.
    pub(in crate::translate) fn expand(
        &self,
        translator: Translator,
        call: &Value,
        allowance: &mut u64,
    ) -> Result<Value> {
        let code = match self.code.get() {
            Some(code) => code,
            None => {
                let code = Code::translate(translator.builtin(), &self.source)?;
                self.code.get_or_init(|| code)
            }
        };
        let bindings = code.parameters.bind(call)?;
        let mut run = |term| {
            let options = TopLevel { limits: Limits::steps(*allowance), ..TopLevel::default() };
            match eval::execute_with(translator.definitions, term, &bindings, &options) {
                Ok((value, steps)) => {
                    *allowance = allowance.saturating_sub(steps);
                    Ok(value)
                }
                Err(error) => illegal!("while expanding {}: {error}", brief(call)),
            }
        };
        if !code.guard.is_true() && run(code.guard)?.is_nil() {
            illegal!("{} breaks the macro's guard, {}", brief(call), brief(&untranslate_test(code.guard)));
        }
        run(code.body)
    }
}

impl Translator<'_> {
    /// Translates a `defmacro` form.
    pub fn defmacro(self, form: &Value) -> Result<Macro> {
        let Some(name) = form.nth(1).as_symbol() else { illegal!("{} cannot name a macro", brief(form.nth(1))) };
        let code = if self.builtin { OnceCell::new() } else { Code::translate(self, form)?.into() };
        Ok(Macro { name, source: form.clone(), yields: false, code })
    }

    /// Translates a `defabbrev` form: a macro that binds its arguments with `let`.
    pub fn defabbrev(self, form: &Value) -> Result<Macro> {
        let formals = names::variables(form.nth(2))?;
        let mut rest: Vec<Value> = elements(form)?.into_iter().skip(3).collect();
        match rest.as_slice() {
            [] => illegal!("{} has no body", brief(form)),
            [Value::String(_), _, ..] => _ = rest.remove(0),
            _ => {}
        }
        let bindings = call!("LIST"; formals.iter().map(|&name| call!("LIST", quoted(name), name)));
        let body = call!("LIST", quoted(sym!("LET")), bindings; rest.iter().map(quoted));
        self.defmacro(&call!("DEFMACRO", form.nth(1), form.nth(2), body))
    }
}
