//! `let`, `mv-let`, `flet` and applications of `lambda`.

use super::declare::{Binder, Declarations};
use super::expression::{Outputs, Pass};
use super::form::{brief, elements, sequence, variable_terms, wrong_arity};
use super::{Result, TranslateError, Translator, Wanted, names};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// A function that `flet` binds.
#[derive(Clone)]
pub struct LocalFunction {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub body: Term,
    pub outputs: Outputs,
}

/// The free variables of the terms that are not `bound`, in the order that ACL2 lists them: the last seen first.
pub fn other_variables(terms: &[Term], bound: &[Symbol]) -> Vec<Symbol> {
    let mut found = free_variables(terms, bound);
    found.reverse();
    found
}

/// The free variables of the terms that are not `bound`, in order of first occurrence.
pub fn free_variables(terms: &[Term], bound: &[Symbol]) -> Vec<Symbol> {
    let mut found = Vec::new();
    for name in terms.iter().flat_map(|term| term.variables()) {
        if !bound.contains(&name) && !found.contains(&name) {
            found.push(name);
        }
    }
    found
}

/// `(let ((formal arg) ...) body)`. The body's other variables are bound to themselves, so that it is closed.
pub fn close(formals: &[Symbol], args: &[Term], body: Term) -> Term {
    let others = other_variables(&[body], formals);
    Term::bind(&[formals, &others].concat(), body, &[args, &variable_terms(&others)].concat())
}

/// Fails if the term has a free variable that is not among `formals`.
pub fn require_closed(term: Term, formals: &[Symbol], place: impl FnOnce() -> String) -> Result<()> {
    match term.variables().into_iter().find(|name| !formals.contains(name)) {
        Some(name) if name == sym!("STATE") => unsupported!("state"),
        Some(name) => {
            Err(fault!("the variable {name} is not bound in {}", place()).for_want_of(&name.into(), Wanted::Variable))
        }
        None => Ok(()),
    }
}

impl Translator<'_> {
    /// Narrows an error about an unbound variable to a place in `form` where it is free.
    pub(super) fn blame(self, mut error: Box<TranslateError>, form: &Value) -> Box<TranslateError> {
        /// Each level is translated again, so the search goes no deeper than people write.
        const DEEPEST: usize = 200;
        fn free_in<'v>(translator: Translator, name: Symbol, form: &'v Value, depth: usize) -> Option<&'v Value> {
            let term = Pass::new(translator).term(form, Outputs::Unchecked);
            if depth == DEEPEST || term.as_ref().is_ok_and(|term| !term.variables().contains(&name)) {
                return None;
            }
            let inner =
                form.iter().filter(|part| part.is_cons()).find_map(|part| free_in(translator, name, part, depth + 1));
            inner.or_else(|| form.iter().skip(1).find(|part| part.is(name)))
        }
        if let Some((name, _)) = error.unknown
            && let Some(part) = free_in(self, name, form, 0)
        {
            error.trail.clear();
            error = error.at(part);
        }
        error.at(form)
    }
}

/// The body, after checks that the type predicates hold.
pub fn with_type_checks(predicates: &[Term], body: Term) -> Term {
    let check =
        |&predicate: &Term| Term::app(sym!("CHECK-DCL-GUARDIAN"), &[predicate, Term::quote(predicate.to_value())]);
    // ACL2 8.5 drops all the checks after a first type of the form (or t ...). That is right only if all are so.
    let is_vacuous = |test: &Term| test.head() == Some(sym::IF) && test.args()[..2] == [Term::t(); 2];
    match predicates.iter().rev().map(check).reduce(|rest, first| sequence(first, rest)) {
        Some(checks) if !predicates.iter().all(is_vacuous) => sequence(checks, body),
        _ => body,
    }
}

/// The values, with `hide` around those of ignored variables.
fn hide_ignored(names: &[Symbol], mut values: Vec<Term>, ignored: &[Symbol]) -> Vec<Term> {
    for (name, value) in names.iter().zip(&mut values) {
        if ignored.contains(name) && value.head() != Some(sym::HIDE) {
            *value = Term::app(sym::HIDE, &[*value]);
        }
    }
    values
}

/// `(mv-nth 0 list)`, `(mv-nth 1 list)`, and so on, `count` in all.
pub fn components(list: Symbol, count: usize) -> Vec<Term> {
    let component = |index| Term::app(sym!("MV-NTH"), &[Term::quote(Value::from_usize(index)), Term::var(list)]);
    (0..count).map(component).collect()
}

impl Pass<'_> {
    /// Each form translated as one value.
    pub fn terms<'v>(&mut self, forms: impl IntoIterator<Item = &'v Value>, within: Outputs) -> Result<Vec<Term>> {
        forms.into_iter().map(|form| self.term(form, within.part(1))).collect()
    }

    /// Fails if an ignored variable is used, or another goes unused with no declaration.
    pub fn check_use(&self, bound: &[Symbol], declarations: &Declarations, uses: &[Term]) -> Result<()> {
        if self.translator.builtin {
            return Ok(());
        }
        let used = free_variables(uses, &[]);
        for name in bound {
            let excused = self.translator.syntax.ignore_ok || declarations.ignorable.contains(name);
            match (used.contains(name), declarations.ignored.contains(name)) {
                (true, true) => illegal!(at &(*name).into(); "the variable {name} is declared ignored, but it is used"),
                (false, false) if !excused => {
                    illegal!(at &(*name).into(); "the variable {name} is not used; if that is meant, add (declare (ignore {name}))")
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Translates declarations and a body in the scope of `bound`. Returns the body and the ignored variables.
    fn scope(
        &mut self,
        form: &Value,
        skip: usize,
        bound: &[Symbol],
        excused: Vec<Symbol>,
        wanted: Outputs,
    ) -> Result<(Term, Vec<Symbol>)> {
        let parts = elements(form)?;
        let Some([declarations @ .., body]) = parts.get(skip..) else { illegal!("{} has no body", brief(form)) };
        let mut declarations = Declarations::parse(declarations, bound, Binder::Let)?;
        declarations.ignorable.extend(excused);
        let body = self.term(body, wanted)?;
        let body = with_type_checks(&self.terms(&declarations.types, wanted)?, body);
        self.check_use(bound, &declarations, &[body])?;
        Ok((body, declarations.ignored))
    }

    pub fn let_form(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let bindings = elements(form.nth(1))?;
        if let Some(bad) = bindings.iter().find(|pair| !pair.cdr().is_cons() || !pair.cdr().cdr().is_nil()) {
            illegal!(at bad; "{} is not a binding of the form (variable term)", brief(bad));
        }
        let bound = names::distinct_variables(bindings.iter().map(Value::car))?;
        if let Some(statements) = &self.statements
            && let Some(name) = bound.iter().find(|name| statements.variables.contains(name))
        {
            illegal!("{name} is a WITH variable of the loop, so it is changed with SETQ and cannot be bound again");
        }
        let values = self.terms(bindings.iter().map(|pair| pair.nth(1)), wanted)?;
        // A translated term has lost its declarations, and marks an ignored variable by hiding its value.
        let hidden = bound.iter().zip(&values).filter(|(_, value)| value.head() == Some(sym::HIDE));
        let excused = hidden.filter(|_| wanted == Outputs::Unchecked).map(|(&name, _)| name).collect();
        let (body, ignored) = self.scope(form, 2, &bound, excused, wanted)?;
        Ok(close(&bound, &hide_ignored(&bound, values, &ignored), body))
    }

    /// `((lambda formals body) args...)`.
    pub fn lambda_application(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let function = form.car();
        if !function.car().is(sym::LAMBDA) || !function.is_true_list() {
            illegal!("{} is neither a name nor a LAMBDA expression, so it cannot be called", brief(function));
        }
        let formals = elements(function.nth(1))?;
        if formals.len() != form.cdr().iter().count() {
            return wrong_arity(form, formals.len());
        }
        let bindings = Value::list(formals.iter().zip(form.cdr().iter()).map(|(formal, arg)| list![formal, arg]));
        self.let_form(&call!("LET", bindings; function.iter().skip(2)), wanted)
    }

    pub fn mv_let(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let bound = names::variables(form.nth(1))?;
        if bound.len() < 2 {
            illegal!("MV-LET binds two variables or more, unlike {}", brief(form));
        }
        let producer = self.term(form.nth(2), wanted.part(bound.len()))?;
        let (body, ignored) = self.scope(form, 3, &bound, Vec::new(), wanted)?;
        let others = other_variables(&[body], &bound);
        let list = names::fresh_variable(sym!("MV"), &[others.clone(), producer.variables()].concat());
        let inner = close(&bound, &hide_ignored(&bound, components(list, bound.len()), &ignored), body);
        Ok(Term::bind(&[&[list], &others[..]].concat(), inner, &[vec![producer], variable_terms(&others)].concat()))
    }

    pub fn flet(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let parts = elements(form)?;
        let [_, definitions, declarations @ .., body] = parts.as_slice() else {
            illegal!("{} has no body", brief(form));
        };
        let is_advice = |item: &Value| item.car().is(sym!("INLINE")) || item.car().is(sym!("NOTINLINE"));
        let is_allowed = |form: &&Value| form.car().is(sym::DECLARE) && form.cdr().iter().all(is_advice);
        if let Some(bad) = declarations.iter().find(|form| !is_allowed(form)) {
            illegal!("FLET takes only INLINE and NOTINLINE declarations before its body, not {}", brief(bad));
        }
        let mut functions: Vec<LocalFunction> = Vec::new();
        for definition in elements(definitions)? {
            let function = self.local_function(&definition, wanted)?;
            if functions.iter().any(|earlier| earlier.name == function.name) {
                illegal!("FLET binds {} twice", function.name);
            }
            functions.push(function);
        }
        let outer = self.local_functions.len();
        self.local_functions.extend(functions);
        let body = self.term(body, wanted);
        self.local_functions.truncate(outer);
        body
    }

    /// `(macrolet ((name parameters body) ...) body)`.
    pub fn macrolet(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let parts = elements(form)?;
        let [_, definitions, declarations @ .., body] = parts.as_slice() else {
            illegal!("{} has no body", brief(form));
        };
        if let Some(bad) = declarations.iter().find(|form| !form.car().is(sym::DECLARE)) {
            illegal!(at bad; "expected a DECLARE form before the body, and found {}", brief(bad));
        }
        let outer = self.local_macros.len();
        for definition in elements(definitions)? {
            let local = self.translator.defmacro(&Value::cons(sym!("DEFMACRO").into(), definition))?;
            let is_bound = self.local_macros[outer..].iter().any(|earlier| earlier.0.name == local.name);
            if is_bound || names::reserved(local.name) || !names::is_variable(local.name) {
                illegal!(at &local.name.into(); "MACROLET cannot bind {} here", local.name);
            }
            self.local_macros.push((local, self.local_functions.len()));
        }
        let body = self.term(body, wanted);
        self.local_macros.truncate(outer);
        body
    }

    /// The expansion of a call of a macro that `macrolet` binds, unless a later `flet` hides it.
    pub fn expand_local(&mut self, name: Symbol, form: &Value) -> Result<Option<Value>> {
        let found = self.local_macros.iter().rfind(|local| local.0.name == name);
        let visible = found.filter(|local| self.local_functions[local.1..].iter().all(|later| later.name != name));
        visible.map(|local| local.0.expand(self.translator, form, &mut self.macro_steps)).transpose()
    }

    fn local_function(&mut self, definition: &Value, within: Outputs) -> Result<LocalFunction> {
        let name = match definition.car().as_symbol() {
            Some(name) if !name.is_keyword() && !names::reserved(name) && names::is_variable(name) => name,
            _ => illegal!("FLET cannot bind {}", brief(definition.car())),
        };
        let formals = names::variables(definition.nth(1))?;
        let outputs = if within == Outputs::Unchecked { within } else { self.unknown_outputs() };
        let statements = self.statements.take();
        let (body, _) = self.scope(definition, 2, &formals, Vec::new(), outputs)?;
        self.statements = statements;
        require_closed(body, &formals, || format!("the local function {name}"))?;
        Ok(LocalFunction { name, formals, body, outputs })
    }
}
