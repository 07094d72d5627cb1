//! Function slots: `lambda$`, quoted lambda objects, and tameness.

use std::mem;

use rustc_hash::FxHashSet;

use super::binding::require_closed;
use super::declare::{Binder, Declarations};
use super::expression::{Outputs, Pass};
use super::form::{as_sequence, brief, elements, sequence};
use super::{Result, names};
use crate::eval::{self, Body, Function, Ilk};
use crate::term::{Kind, Lambda, Term};
use crate::value::{Symbol, Value, sym};

/// What an argument position takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Ordinary,
    /// A function, in a call of a scion.
    Function,
    /// The first argument of `apply$`, which may be any symbol.
    Applied,
    Expression,
}

/// A lambda object that is well formed, as code that may be run needs it to be.
pub struct LambdaObject {
    pub formals: Vec<Symbol>,
    /// The declarations, without the `declare` around them.
    pub declarations: Value,
    pub guard: Term,
    /// The body, without the source that may be recorded in it.
    pub body: Term,
    /// Whether the body had such a record. Anyone can write one, so it says nothing about the meaning.
    pub tagged: bool,
}

impl LambdaObject {
    /// Reads a value that has the shape of a lambda object, with a closed guard and body.
    pub fn parse(object: &Value) -> Option<LambdaObject> {
        let lambda = Lambda::read(object).filter(|lambda| lambda.regular)?;
        let declarations = match lambda.declaration {
            Some(declare) => declare.car().is(sym::DECLARE).then(|| declare.cdr().clone())?,
            None => Value::NIL,
        };
        for formals in lambda.inner_formals.iter().chain([&lambda.formals]) {
            names::variables(&Value::list(formals.iter().map(|&formal| formal.into()))).ok()?;
        }
        let inner = as_sequence(lambda.body).filter(|(tag, _)| is_lambda_tag(*tag)).map(|(_, body)| body);
        let (guard, body) = (lambda.guard()?, inner.unwrap_or(lambda.body));
        Some(LambdaObject { formals: lambda.formals, declarations, guard, body, tagged: inner.is_some() })
    }

    /// The body on these arguments, with the `let` that a loop wraps around it opened too.
    pub fn apply(&self, args: &[Term]) -> Term {
        let body = self.body.instantiate(&self.formals, args);
        if let Kind::Let(formals, inner, args) = body.kind() { inner.instantiate(formals, args) } else { body }
    }
}

fn is_lambda_tag(term: Term) -> bool {
    term.as_const().is_some_and(|source| source.car().is(sym!("LAMBDA$")))
}

/// The conjuncts of a test, as ACL2 finds them when it builds a lambda object.
pub fn flatten(test: Term) -> Vec<Term> {
    let negate = |term: Term| match term.kind() {
        Kind::Const(value) => Term::quote(value.is_nil()),
        Kind::App(sym::EQUAL, &[other, nil] | &[nil, other]) if nil.is_nil() => other,
        _ => term.negate(),
    };
    match test.kind() {
        Kind::App(sym::IF, &[first, then, rest]) if then.is_nil() => [flatten(negate(first)), flatten(rest)].concat(),
        Kind::App(sym::IF, &[first, rest, nil]) if nil.is_nil() => [flatten(first), flatten(rest)].concat(),
        _ if test == Term::t() => Vec::new(),
        _ => vec![test],
    }
}

impl Pass<'_> {
    /// What each argument of the function takes; empty when all are ordinary.
    pub fn slots(&self, function: &Function) -> Vec<Slot> {
        let slot = |ilk: &Ilk| match ilk {
            Ilk::Ordinary => Slot::Ordinary,
            Ilk::Function => Slot::Function,
            Ilk::Expression => Slot::Expression,
        };
        match (function.name, &function.badge) {
            _ if self.translator.builtin => Vec::new(),
            (sym::APPLY, _) => vec![Slot::Applied],
            (sym::EV, _) => vec![Slot::Expression],
            (_, Some(badge)) if badge.ilks.iter().any(|ilk| !matches!(ilk, Ilk::Ordinary)) => {
                badge.ilks.iter().map(slot).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A quoted constant, which in a function slot must be a function.
    pub fn quotation(&mut self, value: &Value, slot: Slot, wanted: Outputs) -> Result<Term> {
        match (slot, value.as_symbol()) {
            (Slot::Ordinary | Slot::Expression, _) => {}
            (Slot::Applied, Some(name)) if !self.badged_names_only || self.is_pending(name) => {}
            (_, Some(name)) => _ = self.ilks(name)?,
            _ if !value.car().is(sym::LAMBDA) => {
                illegal!("{} stands where a function is expected, but is neither a name nor a lambda", brief(value))
            }
            _ if wanted == Outputs::Unchecked => {}
            _ => self.check_lambda_object(value)?,
        }
        Ok(Term::quote(value.clone()))
    }

    fn is_pending(&self, name: Symbol) -> bool {
        self.pending.iter().any(|pending| pending.name == name)
    }

    /// Fails if the term calls, however indirectly, a function with a loop or `lambda$` where the event forbids them.
    pub fn check_no_lambdas(&self, term: Term) -> Result<()> {
        let (mut seen, mut pending) = (FxHashSet::default(), term.functions());
        while let Some(name) = pending.pop() {
            if let Some(function) = self.translator.definitions.get(name).filter(|function| !function.builtin)
                && let (Body::Defined(body), Some(event)) = (&function.body, self.no_lambdas)
                && seen.insert(name)
            {
                let constants = body.expand_lets().subterms().into_iter().filter_map(Term::as_const);
                if constants.filter_map(LambdaObject::parse).any(|object| object.tagged) {
                    illegal!("LOOP$ and LAMBDA$ are not allowed in {event}, nor in {name}, which it calls");
                }
                pending.extend(body.functions());
            }
        }
        Ok(())
    }

    /// The ilks in a function's badge, or why it has none.
    fn ilks(&mut self, name: Symbol) -> Result<Vec<Ilk>> {
        if let Some(pending) = self.pending.iter().find(|pending| pending.name == name) {
            if !pending.loop_recursion {
                illegal!(
                    "{name} is called in a loop or lambda of its own definition, \
                     which needs (declare (xargs :loop$-recursion t :measure ...))"
                );
            }
            self.recurs_in_loop = true;
            return Ok(vec![Ilk::Ordinary; pending.arity]);
        }
        match eval::badge(self.translator.definitions, name) {
            Some(badge) => Ok(badge.ilks),
            None if self.translator.definitions.get(name).is_none() => {
                illegal!("{name} stands where a function is expected, but is not one")
            }
            None => illegal!(
                "{name} has no badge, so a loop or lambda cannot call it; use (defwarrant {name}) or (defbadge {name})"
            ),
        }
    }

    /// Fails unless `apply$` can run the term once its functions are warranted.
    fn check_tame(&mut self, term: Term) -> Result<()> {
        for part in term.subterms() {
            match part.kind() {
                Kind::Let(_, body, _) => self.check_tame(body)?,
                Kind::App(function, args) => {
                    let ilks = self.ilks(function)?;
                    if ilks.len() != args.len() {
                        illegal!("{} has the wrong number of arguments", brief(&part.to_value()));
                    }
                    for (ilk, &arg) in ilks.iter().zip(args) {
                        self.check_tame_argument(function, ilk, arg)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_tame_argument(&mut self, function: Symbol, ilk: &Ilk, arg: Term) -> Result<()> {
        let inner = match (ilk, arg.as_const()) {
            (Ilk::Ordinary, _) => return Ok(()),
            (Ilk::Function, Some(&Value::Symbol(name))) => {
                self.ilks(name)?.iter().all(|ilk| matches!(ilk, Ilk::Ordinary)).then(Term::nil)
            }
            (Ilk::Function, Some(object)) => Lambda::read(object).map(|lambda| lambda.body),
            (Ilk::Expression, Some(expression)) => Term::read(expression),
            (_, None) => None,
        };
        match inner {
            Some(inner) => self.check_tame(inner),
            None => illegal!(
                "the body of a loop or lambda must be tame, but it passes {} to {function}, \
                 where only a quoted tame function or term may stand",
                brief(&super::untranslate(arg))
            ),
        }
    }

    /// Runs `job` on the inside of a lambda object, where local functions and loop statements are out of scope.
    pub fn inside_lambda<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(event) = self.no_lambdas {
            illegal!("LOOP$ and LAMBDA$ are not allowed in {event}");
        }
        let outer = (mem::take(&mut self.local_functions), self.statements.take(), self.program_call);
        let result = job(self);
        (self.local_functions, self.statements, self.program_call) = outer;
        result
    }

    pub fn lambda_dollar(&mut self, form: &Value, slot: Slot, wanted: Outputs) -> Result<Term> {
        if !matches!(slot, Slot::Function | Slot::Applied) {
            illegal!("{} must stand directly in a function slot of APPLY$ or of a scion with a badge", brief(form));
        }
        self.returns(form, wanted, Outputs::ONE)?;
        let body = form.iter().skip(2).last().unwrap_or(&Value::NIL);
        let body = self.inside_lambda(|pass| pass.term(body, wanted.part(1)))?;
        self.lambda_object(form, body, wanted)
    }

    /// The quoted object that the `lambda$` form `source` stands for, given the translation of its body.
    pub fn lambda_object(&mut self, source: &Value, body: Term, wanted: Outputs) -> Result<Term> {
        let (formals, mut declarations) = lambda_head(source, Binder::LambdaDollar)?;
        let guard = self.inside_lambda(|pass| pass.term(&declarations.guard()?, wanted.part(1)))?;
        if declarations.splits_types()? {
            self.check_types_follow(&declarations, guard)?;
        }
        require_closed(guard, &formals, || format!("the guard of {}", brief(source)))?;
        require_closed(body, &formals, || format!("{}; a LAMBDA$ has no free variables", brief(source)))?;
        self.check_tame(body)?;
        let xargs = call!("XARGS", sym!(":GUARD"), guard, sym!(":SPLIT-TYPES"), true);
        let written = &mut declarations.written;
        match written.iter().position(|item| item.car() == xargs.car()) {
            _ if guard == Term::t() => written.clear(),
            Some(index) => written[index] = xargs,
            None => written.push(xargs),
        }
        written.push(call!("IGNORABLE"; &formals));
        let body = sequence(Term::quote(source.clone()), body);
        Ok(Term::quote(call!("LAMBDA", source.nth(1), call!("DECLARE"; declarations.written), body)))
    }

    fn check_types_follow(&mut self, declarations: &Declarations, guard: Term) -> Result<()> {
        let conjuncts = flatten(guard);
        for predicate in &declarations.types {
            let parts = flatten(self.term(predicate, Outputs::Unchecked)?);
            if !parts.iter().all(|part| conjuncts.contains(part)) {
                illegal!("with :SPLIT-TYPES the guard of a lambda must have the conjunct {}", brief(predicate));
            }
        }
        Ok(())
    }

    /// Fails unless a quoted lambda object is well formed, as it must be in code that may be run.
    fn check_lambda_object(&mut self, value: &Value) -> Result<()> {
        let (formals, declarations) = lambda_head(value, Binder::Lambda)?;
        let Some(object) = LambdaObject::parse(value) else {
            illegal!(
                "in {} the guard and body must be translated terms with no free variable; write LAMBDA$ instead",
                brief(value)
            );
        };
        if object.tagged {
            illegal!("the quoted lambda object {} poses as the translation of a LAMBDA$", brief(value));
        }
        if !declarations.xargs.is_empty() && !declarations.splits_types()? {
            illegal!("the XARGS of a quoted lambda object must be (XARGS :GUARD term :SPLIT-TYPES T)");
        }
        for name in [object.guard, object.body].iter().flat_map(|term| term.functions()) {
            let known = self.translator.definitions.get(name).is_some();
            if !known && !self.is_pending(name) {
                illegal!("{name} in {} is not a function; write LAMBDA$ to use macros", brief(value));
            }
        }
        self.check_types_follow(&declarations, object.guard)?;
        self.check_use(&formals, &declarations, &[object.body])?;
        self.check_tame(object.body)
    }
}

/// The formals and declarations of a `lambda$` form or a lambda object.
fn lambda_head(form: &Value, binder: Binder) -> Result<(Vec<Symbol>, Declarations)> {
    let parts = elements(form)?;
    let [_, formals, declarations @ .., _] = parts.as_slice() else {
        illegal!("{} needs a list of formals and a body", brief(form));
    };
    let formals = names::variables(formals)?;
    let declarations = Declarations::parse(declarations, &formals, binder)?;
    declarations.allow_xargs(&["GUARD", "SPLIT-TYPES"])?;
    if declarations.written.iter().filter(|item| item.car().is(sym!("XARGS"))).count() > 1 {
        illegal!("{} has more than one XARGS declaration", brief(form));
    }
    Ok((formals, declarations))
}
