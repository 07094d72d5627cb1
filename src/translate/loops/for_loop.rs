//! `FOR` loops, plain and fancy.

use super::parse::{Clause, ForLoop, Variable};
use crate::term::Term;
use crate::translate::binding::{close, free_variables, with_type_checks};
use crate::translate::expression::{Outputs, Pass};
use crate::translate::form::{conjunction, element, variable_terms};
use crate::translate::lambda::flatten;
use crate::translate::{Result, type_spec};
use crate::value::{Symbol, Value, sym};

/// A clause with its translation.
struct Translated<'a> {
    source: Clause<'a>,
    guard: Term,
    body: Term,
    globals: Vec<Symbol>,
}

impl Pass<'_> {
    pub(super) fn for_loop(&mut self, form: &Value, parsed: &ForLoop, wanted: Outputs) -> Result<Term> {
        self.returns(form, wanted, Outputs::ONE)?;
        let locals: Vec<Symbol> = parsed.variables.iter().map(|variable| variable.name).collect();
        let mut clauses = Vec::new();
        for &(operator, source) in &parsed.clauses {
            let forms = [source.guard.unwrap_or(&Value::T), source.body];
            let terms = self.inside_lambda(|pass| pass.terms(forms, wanted))?;
            let globals = free_variables(&terms, &locals);
            clauses.push((operator, Translated { source, guard: terms[0], body: terms[1], globals }));
        }
        let targets = self.terms(parsed.variables.iter().map(|variable| &variable.form), wanted)?;
        let fancy = locals.len() > 1 || clauses.iter().any(|(_, clause)| !clause.globals.is_empty());
        let mut list = if fancy { Term::app(sym!("LOOP$-AS"), &[Term::list(&targets)]) } else { targets[0] };
        for (operator, clause) in &clauses {
            list = if fancy {
                let function = self.fancy_lambda(&parsed.variables, clause, wanted)?;
                Term::app(operator.scion(true), &[function, Term::list(&variable_terms(&clause.globals)), list])
            } else {
                Term::app(operator.scion(false), &[self.plain_lambda(&parsed.variables[0], clause, wanted)?, list])
            };
        }
        Ok(list)
    }

    fn plain_lambda(&mut self, variable: &Variable, clause: &Translated, wanted: Outputs) -> Result<Term> {
        let formal = sym!("LOOP$-IVAR");
        let bindings = list![list![variable.name, formal]];
        let scope = |form: &Value| call!("LET", &bindings, call!("DECLARE", call!("IGNORABLE", variable.name)), form);
        let mut declarations: Vec<Value> = variable.spec.map(|spec| call!("TYPE", spec, formal)).into_iter().collect();
        if let Some(guard) = clause.source.guard.filter(|_| clause.guard != Term::t()) {
            // ACL2 leaves out the `ignorable` when there is a type as well.
            let guard = if variable.spec.is_some() { call!("LET", &bindings, guard) } else { scope(guard) };
            declarations.push(call!("XARGS", sym!(":GUARD"), guard));
        }
        let declare = (!declarations.is_empty()).then(|| call!("DECLARE"; declarations));
        let source = call!("LAMBDA$", list![formal]; declare.into_iter().chain([scope(clause.source.body)]));
        self.lambda_object(&source, close(&[variable.name], &[Term::var(formal)], clause.body), wanted)
    }

    fn fancy_lambda(&mut self, variables: &[Variable], clause: &Translated, wanted: Outputs) -> Result<Term> {
        let (globals, locals) = (sym!("LOOP$-GVARS"), sym!("LOOP$-IVARS"));
        let mut bindings: Vec<(Symbol, Term)> = Vec::new();
        bindings.extend(clause.globals.iter().enumerate().map(|(at, &name)| (name, element(Term::var(globals), at))));
        bindings.extend(variables.iter().enumerate().map(|(at, each)| (each.name, element(Term::var(locals), at))));

        let mut guard = Vec::new();
        for (list, length) in [(globals, clause.globals.len()), (locals, variables.len())] {
            guard.extend([list![sym::TRUE_LISTP, list], list![sym::EQUAL, call!("LEN", list), length]]);
        }
        let (mut declarations, mut predicates) = (Vec::new(), Vec::new());
        for (variable, (_, place)) in variables.iter().zip(&bindings[clause.globals.len()..]) {
            if let Some(spec) = variable.spec {
                guard.push(type_spec::predicate(spec, &place.to_value())?);
                declarations.push(call!("TYPE", spec, variable.name));
                predicates.push(type_spec::predicate(spec, &variable.name.into())?);
            }
        }
        if clause.guard != Term::t() {
            let conjuncts = flatten(self.substitute_folding(clause.guard, &bindings));
            guard.push(conjunction(conjuncts.into_iter().map(Term::to_value).collect()));
        }

        let (names, places): (Vec<Symbol>, Vec<Term>) = bindings.iter().copied().unzip();
        declarations.push(call!("IGNORABLE"; &names));
        let pairs = Value::list(bindings.iter().map(|&(name, place)| list![name, place]));
        let source = call!(
            "LAMBDA$",
            list![globals, locals],
            call!("DECLARE", call!("XARGS", sym!(":GUARD"), call!("AND"; guard))),
            call!("LET", pairs, call!("DECLARE"; declarations), clause.source.body)
        );
        let predicates = self.inside_lambda(|pass| pass.terms(&predicates, wanted))?;
        self.lambda_object(&source, close(&names, &places, with_type_checks(&predicates, clause.body)), wanted)
    }
}
