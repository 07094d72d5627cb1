//! `DO` loops. The variables live in an alist, and three lambda objects over it give the measure, the body and the
//! `FINALLY` clause.

use super::do_body::{self, Compiler, Statements};
use super::parse::{Clause, DoLoop};
use crate::term::Term;
use crate::translate::binding::{close, other_variables};
use crate::translate::expression::{Outputs, Pass};
use crate::translate::form::{brief, elements};
use crate::translate::lambda::flatten;
use crate::translate::{Result, type_spec};
use crate::value::{Symbol, Value, sym};

/// The value of a loop's variable in `alist`.
pub fn lookup(variable: Symbol, alist: Term) -> Term {
    Term::app(sym::CDR, &[Term::app(sym!("ASSOC-EQ-SAFE"), &[Term::quote(variable), alist])])
}

/// How many values a loop's `:values` stands for.
fn value_count(values: Option<&Value>) -> Result<usize> {
    let Some(values) = values else { return Ok(1) };
    let items = elements(values)?;
    if items.iter().any(|item| item.as_symbol().is_none()) {
        illegal!("the :VALUES of a DO loop is a list such as (NIL NIL), not {}", brief(values));
    }
    if items.iter().any(|item| !item.is_nil()) {
        unsupported!("stobjs, which :VALUES {} names", brief(values));
    }
    Ok(items.len())
}

impl Pass<'_> {
    pub(super) fn do_loop(&mut self, form: &Value, parsed: &DoLoop, wanted: Outputs) -> Result<Term> {
        let count = value_count(parsed.values)?;
        self.returns(form, wanted, Outputs::Exactly(count))?;
        let default = if count == 1 { Term::nil() } else { Term::quote(list![; vec![false; count]]) };
        let settable: Vec<Symbol> = parsed.variables.iter().map(|variable| variable.name).collect();
        let mut types = Vec::new();
        for variable in &parsed.variables {
            if let Some(spec) = variable.spec {
                let predicate = self.term(&type_spec::predicate(spec, &variable.name.into())?, wanted.part(1))?;
                types.push(do_body::Type { variable: variable.name, spec: spec.clone(), predicate });
            }
        }

        let context = Statements { variables: settable.clone(), outputs: count };
        let (guard, body) = self.do_clause(parsed.body, &context, wanted)?;
        let finishes = do_body::finishes(body);
        let (final_guard, finally) = match parsed.finally {
            Some(clause) => self.do_clause(clause, &context, wanted)?,
            None if count == 1 => (Term::t(), Term::nil()),
            None if !finishes => (Term::t(), do_body::returning(default)),
            None => illegal!("a DO loop with several :VALUES that calls LOOP-FINISH needs a FINALLY clause"),
        };
        do_body::check(body, &settable)?;
        do_body::check_finally(finally, &settable, count)?;
        let given = parsed.measure.map(|measure| self.inside_lambda(|pass| pass.term(measure, wanted.part(1))));
        let given = given.transpose()?;
        // With no variable to change, a second turn would be the first again.
        let only_turn = || settable.is_empty().then(|| Term::quote(0));
        let Some(measure) = given.or_else(|| do_body::guess_measure(body)).or_else(only_turn) else {
            illegal!("no variable is both tested and changed on each path of {}; give it a :MEASURE", brief(form));
        };

        let others = other_variables(&[given.unwrap_or_else(Term::nil), body, finally], &settable);
        let compiler = Compiler::new([settable, others.clone()].concat(), types);
        let mut initial: Vec<(Symbol, Term)> = Vec::new();
        for variable in &parsed.variables {
            let value = self.term(&variable.form, wanted.part(1))?;
            initial.push((variable.name, self.substitute_folding(value, &initial)));
        }
        initial.extend(others.iter().map(|&name| (name, Term::var(name))));
        let args = [
            self.do_lambda(&compiler, guard, measure)?,
            do_body::alist(initial),
            self.do_lambda(&compiler, guard, compiler.compile(body)?)?,
            self.do_lambda(&compiler, final_guard, compiler.compile(finally)?)?,
            default,
            Term::quote(measure.to_value()),
            Term::quote(form.clone()),
        ];
        Ok(Term::app(sym::DO, &args))
    }

    /// A call of `do$` in code that may be run. Only the very translation of the loop that it records is allowed,
    /// since that loop says how many values it returns.
    pub fn do_call(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let call = self.term(form, Outputs::Unchecked)?;
        if let Some(recorded) = call.args()[6].as_const().filter(|source| source.car().is(sym!("LOOP$")))
            && self.term(recorded, wanted)?.args()[2] == call
        {
            return Ok(call);
        }
        illegal!("DO$ cannot be called in code that may be run; write a DO loop with LOOP$")
    }

    /// The guard and the statements of a clause.
    fn do_clause(&mut self, clause: Clause, context: &Statements, wanted: Outputs) -> Result<(Term, Term)> {
        self.inside_lambda(|pass| {
            let guard = pass.term(clause.guard.unwrap_or(&Value::T), wanted.part(1))?;
            pass.statements = Some(context.clone());
            Ok((guard, pass.term(clause.body, wanted.part(1))?))
        })
    }

    /// The lambda object that binds the loop's variables from an alist and then computes `body`.
    fn do_lambda(&mut self, compiler: &Compiler, guard: Term, body: Term) -> Result<Term> {
        let (formal, variables) = (sym!("ALIST"), &compiler.variables);
        if let Some(name) = guard.variables().into_iter().find(|name| !variables.contains(name) && *name != formal) {
            illegal!("the :GUARD of a DO loop mentions {name}, which the loop does not otherwise use");
        }
        let places: Vec<Term> = variables.iter().map(|&name| lookup(name, Term::var(formal))).collect();
        let bindings: Vec<(Symbol, Term)> = variables.iter().copied().zip(places.iter().copied()).collect();
        let types: Vec<Term> = compiler.types.iter().map(|each| each.predicate).filter(|&p| p != Term::t()).collect();
        let stated = flatten(guard).into_iter().filter(|conjunct| !types.contains(conjunct));
        let conjuncts: Vec<Term> =
            types.iter().copied().chain(stated).map(|each| self.substitute_folding(each, &bindings)).collect();
        let shape = call!("ALISTP", formal);
        let guard = if conjuncts.is_empty() { shape } else { call!("AND", shape; conjuncts) };
        let pairs = Value::list(bindings.iter().map(|&(name, place)| list![name, place]));
        let source = call!(
            "LAMBDA$",
            list![formal],
            call!("DECLARE", call!("XARGS", sym!(":GUARD"), guard)),
            call!("LET", pairs, call!("DECLARE", call!("IGNORABLE"; variables)), body)
        );
        self.lambda_object(&source, close(variables, &places, body), Outputs::Unchecked)
    }
}
