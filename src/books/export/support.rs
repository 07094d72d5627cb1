//! The local lemmas and functions that the scripts of an export cite. Each is written once, before its first use.

use std::rc::Rc;

use super::archive::{Archive, agree_on};
use super::derivation::hint_for;
use super::induction::{conditions, is_built_in};
use super::text::{Names, filled};
use super::types::{any, typing};
use crate::eval::{self, Ilk};
use crate::events::findings::Proved;
use crate::events::forms::{brief, fill, list_of};
use crate::kernel::summary::summary;
use crate::kernel::types::{Type, of_builtin};
use crate::kernel::{Definition, Source, World};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// How ACL2 is to prove a lemma for which there is no script.
#[derive(Clone)]
pub enum Method {
    /// In its initial theory.
    Plain,
    /// With the type of this function.
    Type(Symbol),
    /// With the rules of these names as well.
    With(Vec<Symbol>),
    /// By applying function objects, with the rules of these names.
    Applying(Vec<Symbol>),
    /// By congruence.
    Congruent,
    /// From its own definition of the function on the left, which is worded otherwise.
    Definition,
    /// From its own theorem of this name, if it has one.
    Theorem(Symbol),
    /// From its own proof that this function terminates.
    Termination(Symbol),
    /// By these hints.
    Hints(String),
}

/// What ACL2 has at some point of the export. The end of an `encapsulate` takes back what was local to it.
#[derive(Clone, Default)]
pub struct Scope {
    /// What ACL2 knows under the user's names, word for word.
    pub stated: im::HashMap<Source, Term>,
    /// By their formulas.
    lemmas: im::HashMap<Term, Symbol>,
    /// By their equations, in which their own names are as scion has them.
    functions: im::HashMap<Term, Symbol>,
    /// The lemma that gives the type of each function, if it needs one.
    types: im::HashMap<Symbol, Option<Symbol>>,
}

/// The writer of lemmas and functions.
pub struct Support<'a> {
    pub archive: &'a Archive,
    pub names: &'a Names,
    pub scope: Scope,
    /// The user's world where the export now stands.
    pub visible: World,
    /// The events that must come before the form that is being written.
    pub pending: Vec<String>,
    /// Whether one of them needs ACL2's lemmas about `apply$`.
    pub applies: bool,
    /// Why the form's proof cannot be written, if it cannot.
    pub fault: Option<String>,
    count: usize,
}

impl<'a> Support<'a> {
    /// One that has written nothing.
    pub fn new(archive: &'a Archive, names: &'a Names) -> Support<'a> {
        let (scope, visible, pending, applies, fault, count) = Default::default();
        Support { archive, names, scope, visible, pending, applies, fault, count }
    }

    /// A new name.
    pub fn fresh(&mut self, stem: &str) -> Symbol {
        self.count += 1;
        self.names.symbol(&format!("{stem}{}{}", if stem.is_empty() { "" } else { "-" }, self.count))
    }

    /// Whether ACL2 has a function of `world` under that name.
    pub fn has(&self, world: &World, function: Symbol) -> bool {
        let is_librarys = || self.archive.initial.function(function).is_some();
        let is_stated = || self.scope.stated.contains_key(&Source::Definition(function));
        world.defined(function).is_none()
            || world.definitions().get(function).is_some_and(|function| function.builtin)
            || self.visible.defined(function).is_some()
                && agree_on(function, world, &self.visible)
                && (!is_librarys() || is_stated())
    }

    fn renamed(&mut self, world: &World, term: Term, kept: Option<Symbol>) -> Term {
        let functions = term.functions().into_iter().filter(|&function| Some(function) != kept);
        let names: Vec<(Symbol, Symbol)> =
            functions.map(|function| (function, self.function(world, function))).collect();
        with_functions(term, &names)
    }

    /// The name of a function of `world`. One of the library's, or one that is local, is defined under a new name.
    pub fn function(&mut self, world: &World, function: Symbol) -> Symbol {
        let Some(definition) = world.defined(function).filter(|_| !self.has(world, function)) else { return function };
        if world.recursion(function).is_some_and(|recursion| recursion.clique.len() > 1) {
            self.fault = Some(format!("it needs {function}, which is local and mutually recursive"));
            return function;
        }
        let equation = self.renamed(world, definition.equation().logical(), Some(function));
        if let Some(&name) = self.scope.functions.get(&equation) {
            return name;
        }
        let (name, xargs) = (self.fresh(function.name()), self.termination(world, definition));
        let body = self.statement(world, with_functions(equation.args()[1], &[(function, name)]), true);
        let (shown, formals) = (self.names.flat(name), self.names.flat(list_of(&definition.formals)));
        self.pending.push(format!("(defund {shown} {formals}\n  (declare (xargs :normalize nil{xargs}))\n  {body})"));
        self.scope.functions.insert(equation, name);
        name
    }

    /// The `xargs` that admit a function.
    fn termination(&mut self, world: &World, definition: &Definition) -> String {
        let Some(recursion) = world.recursion(definition.name) else { return String::new() };
        let conditions = conditions(world, definition.name).into_iter().filter(|&condition| !is_built_in(condition));
        let proofs: Vec<Rc<Proved>> =
            conditions.filter_map(|condition| self.archive.proof_of(world, condition, None)).collect();
        let hint = if proofs.is_empty() { String::new() } else { hint_for(self, &proofs) };
        let measure = self.renamed(world, recursion.measure, None);
        let (measure, relation) =
            (self.statement(world, measure, false), self.names.flat(definition.order.functions().1));
        format!(" :ruler-extenders :all :well-founded-relation {relation}\n    :measure {measure}\n    :hints ({hint})")
    }

    /// Whether a call has a constant where a function is applied, to which ACL2's translation might object.
    pub fn applies_a_constant(&self, world: &World, call: Term) -> bool {
        let badge = call.head().filter(|_| call.args().iter().any(|arg| arg.as_const().is_some()));
        let ilks = badge.and_then(|function| eval::badge(world.definitions(), function)).map(|badge| badge.ilks);
        ilks.unwrap_or_default()
            .iter()
            .zip(call.args())
            .any(|(&ilk, arg)| ilk != Ilk::Ordinary && arg.as_const().is_some())
    }

    /// The text of a term whose functions have their names in the export. It has only such wrappers as `:known` takes off.
    pub fn statement(&self, world: &World, term: Term, is_code: bool) -> String {
        let wrapped = term.rebuild(|mut call| {
            if self.applies_a_constant(world, call) {
                let unchecked =
                    |arg: Term| Term::app(sym::RETURN_LAST, &[Term::quote(sym!("PROGN")), Term::nil(), arg]);
                call = call.map_args(|arg| if arg.as_const().is_some() { unchecked(arg) } else { arg });
            }
            match call.head().and_then(|function| world.definitions().get(function)).map(|function| function.outputs) {
                // Code may call it only as a `loop$` does.
                _ if is_code && call.head() == Some(sym::DO) => Term::app(sym!("NON-EXEC"), &[call]),
                Some(outputs @ 2..) if is_code => Term::app(sym::MV_LIST, &[Term::quote(outputs as i64), call]),
                _ => call,
            }
        });
        self.names.flat(wrapped.to_value())
    }

    /// The name of a lemma with this logical formula. If it is new, `prove` gives the event's head and its hints.
    fn lemma(
        &mut self,
        world: &World,
        formula: Term,
        stem: &str,
        prove: impl FnOnce(&mut Self) -> (&'static str, String),
    ) -> Symbol {
        let formula = self.renamed(world, formula, None);
        if let Some(&name) = self.scope.lemmas.get(&formula) {
            return name;
        }
        let ((head, hints), name) = (prove(self), self.fresh(stem));
        let parts = [self.statement(world, formula, false), hints].into_iter().filter(|part| !part.is_empty());
        let start = format!("({} {}", self.names.own(head), self.names.flat(name));
        self.pending.push(filled([start].into_iter().chain(parts), 2).trim_start().to_owned() + ")");
        self.scope.lemmas.insert(formula, name);
        name
    }

    /// The name of a lemma that ACL2 proves by itself.
    pub fn by_acl2(&mut self, world: &World, formula: Term, method: Method) -> Symbol {
        self.lemma(world, formula, "", |support| {
            let theory = |support: &Support, kind: &str, rules: &[Symbol]| {
                let expression = Value::cons(support.names.symbol(kind).into(), list_of(rules));
                format!("(\"Goal\" :in-theory {})", support.names.flat(expression))
            };
            let either = |support: &Support, template: &str, subject: Value| {
                let both = fill(&support.names.own(template), &[&subject, subject.car()]);
                (
                    "scion-either",
                    format!("{} {}", support.names.flat(both.car().clone()), support.names.flat(both.nth(1).clone())),
                )
            };
            let hints = match method {
                Method::Plain => String::new(),
                Method::Type(function) => match support.type_of(world, function) {
                    Some(lemma) => theory(support, "WITH", &[lemma]),
                    None => String::new(),
                },
                Method::With(rules) => theory(support, "WITH", &rules),
                Method::Applying(rules) => {
                    support.applies = true;
                    theory(support, "APPLYING", &rules)
                }
                Method::Congruent => theory(support, "CONGRUENT", &[]),
                Method::Hints(hints) => hints,
                Method::Definition => {
                    let template = r#"(("Goal" :expand ($0) :do-not-induct t) ("Goal" :in-theory (scion-with $1)))"#;
                    return either(support, template, formula.args()[0].to_value());
                }
                Method::Theorem(name) => {
                    return either(
                        support,
                        r#"(("Goal" :use $0 :in-theory (scion-only)) ("Goal" :no-op t))"#,
                        name.into(),
                    );
                }
                Method::Termination(function) => {
                    let template = r#"(("Goal" :do-not-induct t) ("Goal" :use (:termination-theorem $0)))"#;
                    return either(support, template, function.into());
                }
            };
            ("scion-lemma", hints)
        })
    }

    /// The name of a lemma with this logical formula: by its proof if there is one, and otherwise by ACL2.
    pub fn proved(&mut self, world: &World, formula: Term, stem: &str, otherwise: Method) -> Symbol {
        let theorem = if let Method::Theorem(name) = otherwise { Some(name) } else { None };
        match self.archive.proof_of(world, formula, theorem) {
            Some(proved) => self.lemma(world, formula, stem, |support| ("scion-lemma", hint_for(support, &[proved]))),
            None => self.by_acl2(world, formula, otherwise),
        }
    }

    /// The name by which ACL2 knows a formula of `world`.
    pub fn known(&mut self, world: &World, source: Source) -> Symbol {
        let formula = source.formula(world).unwrap_or_else(Term::t);
        match source {
            Source::Definition(function) if !self.has(world, function) => self.function(world, function),
            Source::Theorem(name) | Source::Definition(name) if self.is_stated(world, source, formula) => name,
            Source::Definition(_) => self.by_acl2(world, formula, Method::Definition),
            Source::Theorem(name) => self.proved(world, formula, name.name(), Method::Theorem(name)),
        }
    }

    fn is_stated(&self, world: &World, source: Source, formula: Term) -> bool {
        self.scope.stated.get(&source) == Some(&formula)
            && formula.functions().into_iter().all(|each| self.has(world, each))
    }

    /// The rule that says of a function's type what the kernel finds by running its body on types.
    fn type_of(&mut self, world: &World, function: Symbol) -> Option<Symbol> {
        let (definition, name) = (world.defined(function)?, self.function(world, function));
        let (count, summary) = (definition.formals.len(), summary(world, function));
        let given = |known: Option<usize>| {
            summary.of_call(&Vec::from_iter((0..count).map(|at| Type::ANY.when(Some(at) == known))))
        };
        if given(None) == Type::ANY || of_builtin(function, &vec![Type::ANY; count]).is_some() {
            return None;
        }
        if let Some(&known) = self.scope.types.get(&name) {
            return known;
        }
        self.scope.types.insert(name, None);
        let is_acl2s = world.definitions().get(function).is_some_and(|function| function.builtin);
        let callees = if is_acl2s { Vec::new() } else { definition.body.logical().functions() };
        let rules: Vec<Symbol> =
            callees.into_iter().filter_map(|callee| self.type_of(world, callee)).chain([name]).collect();
        let call = Term::app(name, definition.equation().args()[0].args());
        let returned =
            (0..count).filter(|&at| given(Some(at)) == Type::ANY).map(|at| Term::equal(call, call.args()[at]));
        let basic = (given(None) != Type::EMPTY).then(|| typing(given(None), call));
        // ACL2 knows a disjunction only as `or` translates.
        let as_or = |part: Term| {
            if let Kind::App(sym::IF, &[test, then, rest]) = part.kind()
                && then.is_true()
            {
                Term::branch(test, test, rest)
            } else {
                part
            }
        };
        let (formula, lemma) =
            (any(&Vec::from_iter(basic.into_iter().chain(returned))).rebuild(as_or), self.fresh("TYPE"));
        let template = r#"(defthmd $0 $1 :rule-classes ((:type-prescription :typed-term $2)) :hints (("Goal" :in-theory (scion-with . $3))))"#;
        let event =
            fill(&self.names.own(template), &[&lemma.into(), &formula.to_value(), &call.to_value(), &list_of(&rules)]);
        self.pending
            .push(filled(event.iter().map(|part| self.names.flat(part.clone())), 2).replacen("\n  ", "(", 1) + ")");
        self.scope.types.insert(name, Some(lemma));
        Some(lemma)
    }

    /// Notes that a proof cannot be written, for a cause that concerns this term.
    pub fn refuse(&mut self, cause: &str, term: Term) {
        self.fault = Some(format!("{cause} {}", brief(&term.to_value())));
    }
}

fn with_functions(term: Term, names: &[(Symbol, Symbol)]) -> Term {
    term.rebuild(|part| match part.kind() {
        Kind::App(function, args) => {
            names.iter().find(|entry| entry.0 == function).map_or(part, |entry| Term::app(entry.1, args))
        }
        _ => part,
    })
}
