//! The syntax of `defun`: formals, declarations and body.

use super::binding::{require_closed, with_type_checks};
use super::declare::{Binder, Declarations};
use super::expression::{Outputs, Pass, Pending};
use super::form::{arguments, brief, elements};
use super::{Result, Translator, names};
use crate::term::{Kind, ScionCall, Term};
use crate::value::{Symbol, Value};

const XARGS: [&str; 17] = [
    "GUARD",
    "GUARD-DEBUG",
    "GUARD-HINTS",
    "GUARD-SIMPLIFY",
    "HINTS",
    "LOOP$-RECURSION",
    "MEASURE",
    "MEASURE-DEBUG",
    "MODE",
    "NON-EXECUTABLE",
    "NORMALIZE",
    "OTF-FLG",
    "RULER-EXTENDERS",
    "SPLIT-TYPES",
    "TYPE-PRESCRIPTION",
    "VERIFY-GUARDS",
    "WELL-FOUNDED-RELATION",
];

/// A translated `defun`, not yet admitted.
#[derive(Clone, Debug)]
pub struct Defun {
    /// The function's name.
    pub name: Symbol,
    /// Its parameters.
    pub formals: Vec<Symbol>,
    /// Those that are declared irrelevant.
    pub irrelevant: Vec<Symbol>,
    /// Those that need not bear on its value, as its other declarations name them.
    pub excused: Vec<Symbol>,
    /// Its body.
    pub body: Term,
    /// The conjunction of its `:guard` and its type declarations.
    pub guard: Term,
    /// Whether it has a `:guard` or a type declaration.
    pub has_guard: bool,
    /// How many values it returns.
    pub outputs: usize,
    /// Whether it is in `:program` mode.
    pub program: bool,
    /// Its `:measure`.
    pub measure: Option<Term>,
    /// Whether its measure is given as `(:? ...)`, which leaves the measure itself unsaid.
    pub measure_unsaid: bool,
    /// Its `:well-founded-relation`.
    pub relation: Option<Symbol>,
    /// Its `:verify-guards`.
    pub verify_guards: Option<bool>,
    /// Its `:loop$-recursion`.
    pub loop_recursion: bool,
    /// Its `:non-executable`.
    pub non_executable: bool,
    /// Its `:hints`, as written.
    pub hints: Value,
    /// Its `:guard-hints`, as written.
    pub guard_hints: Value,
}

/// A `defun` whose terms are still forms.
struct Source {
    name: Symbol,
    formals: Vec<Symbol>,
    declarations: Declarations,
    body: Value,
}

impl Source {
    fn parse(form: &Value) -> Result<Source> {
        let parts = elements(form)?;
        let [_, name, formals, declarations @ .., body] = parts.as_slice() else {
            illegal!("{} needs a name, a list of formals and a body", brief(form));
        };
        let Some(name) = name.as_symbol() else { illegal!("{} cannot name a function", brief(name)) };
        let formals = names::variables(formals)?;
        let declarations = Declarations::parse(declarations, &formals, Binder::Defun)?;
        if formals.contains(&sym!("STATE")) {
            unsupported!("state");
        }
        match declarations.xarg(sym!(":STOBJS")) {
            Some(stobjs) if !stobjs.is_nil() => unsupported!("stobjs"),
            _ if declarations.xarg(sym!(":DFS")).is_some() => unsupported!("floating point"),
            Some(_) => {}
            None => declarations.allow_xargs(&XARGS)?,
        }
        Ok(Source { name, formals, declarations, body: body.clone() })
    }

    fn flag(&self, key: Symbol) -> Result<bool> {
        Ok(self.declarations.flag(key)? == Some(true))
    }

    /// All the lists of hints that are given under a keyword, as one.
    fn hints(&self, key: Symbol) -> Result<Value> {
        let lists = self.declarations.xargs.iter().filter(|pair| pair.0 == key).map(|pair| elements(&pair.1));
        Ok(Value::list(lists.collect::<Result<Vec<_>>>()?.concat()))
    }
}

/// The value that the definitions of a clique give to an `xargs` keyword, on which they must agree.
fn shared_xarg(clique: &[Source], key: Symbol) -> Result<Option<&Value>> {
    let mut given = clique.iter().filter_map(|source| source.declarations.xarg(key));
    let first = given.next();
    if given.any(|other| Some(other) != first) {
        illegal!("the functions of a MUTUAL-RECURSION disagree on {key}");
    }
    Ok(first)
}

fn is_program(clique: &[Source], default: bool) -> Result<bool> {
    match shared_xarg(clique, sym!(":MODE"))? {
        None => Ok(default),
        Some(mode) if mode.is(sym!(":LOGIC")) => Ok(false),
        Some(mode) if mode.is(sym!(":PROGRAM")) => Ok(true),
        Some(mode) => illegal!(":MODE must be :LOGIC or :PROGRAM, not {}", brief(mode)),
    }
}

impl Translator<'_> {
    /// Translates the definitions of one clique. The head of each form, such as `defund`, is not looked at.
    pub fn defuns(self, forms: &[Value], default_program: bool) -> Result<Vec<Defun>> {
        let clique = forms.iter().map(Source::parse).collect::<Result<Vec<Source>>>()?;
        let program = is_program(&clique, default_program)?;
        let mut pass = Pass::new(self);
        pass.badged_names_only = !program;
        for source in &clique {
            if pass.pending.iter().any(|earlier| earlier.name == source.name) {
                illegal!("{} is defined twice", source.name);
            }
            let loop_recursion = source.flag(sym!(":LOOP$-RECURSION"))?;
            if loop_recursion && clique.len() > 1 {
                illegal!(":LOOP$-RECURSION is not allowed in a MUTUAL-RECURSION");
            }
            let unchecked = source.flag(sym!(":NON-EXECUTABLE"))?;
            let inferred = if loop_recursion { Outputs::ONE } else { pass.unknown_outputs() };
            let outputs = if unchecked { Outputs::Unchecked } else { inferred };
            pass.pending.push(Pending { name: source.name, arity: source.formals.len(), outputs, loop_recursion });
        }
        let mut defuns = Vec::new();
        for index in 0..clique.len() {
            defuns.push(pass.defun(&clique, index, program)?);
        }
        for (defun, pending) in defuns.iter_mut().zip(&pass.pending) {
            defun.outputs = pass.count(pending.outputs);
        }
        if !program {
            pass.require_logic()?;
        }
        Ok(defuns)
    }

    /// Translates `(head name formals guard)`, which introduces a built-in function that has no body.
    pub fn signature(self, form: &Value) -> Result<Defun> {
        let [name, formals, guard] = arguments(form)?;
        let declare = call!("DECLARE", call!("XARGS", sym!(":GUARD"), guard));
        Ok(self.builtin().defuns(&[call!("DEFUN", name, formals, declare, false)], false)?.remove(0))
    }
}

/// The scion of a loop in the term whose function is not spelt out, so that a measure could not see inside it.
fn loop_without_lambda(term: Term) -> Option<Symbol> {
    term.subterms().into_iter().find_map(|part| match part.kind() {
        Kind::Let(_, body, _) => loop_without_lambda(body),
        _ => ScionCall::of(part).filter(|call| call.function.as_const().is_none()).and(part.head()),
    })
}

impl Pass<'_> {
    fn defun(&mut self, clique: &[Source], index: usize, program: bool) -> Result<Defun> {
        let source @ Source { name, formals, declarations, .. } = &clique[index];
        let Pending { outputs, loop_recursion, .. } = self.pending[index];
        let mut body = self.term(&source.body, outputs)?;
        if loop_recursion && !self.recurs_in_loop {
            illegal!("{name} is declared with :LOOP$-RECURSION, but no loop in its body calls it");
        }
        if let Some(call) = loop_recursion.then(|| loop_without_lambda(body)).flatten() {
            illegal!("{name} is declared with :LOOP$-RECURSION, so {call} must be given a lambda object directly");
        }
        if declarations.splits_types()? {
            body = with_type_checks(&self.terms(&declarations.types, outputs)?, body);
        }
        let guard = self.term(&declarations.guard()?, outputs.part(1))?;
        let measure = match declarations.xarg(sym!(":MEASURE")).filter(|measure| !measure.is_nil() && !program) {
            Some(measure) if measure.car().is(sym!(":?")) => None,
            Some(measure) => Some(self.translator.theorem(measure)?),
            None if loop_recursion && !program => illegal!("{name} uses :LOOP$-RECURSION, so it needs a :MEASURE"),
            None => None,
        };
        if !self.translator.builtin {
            let given = |key| declarations.xarg(key).unwrap_or(&Value::NIL);
            let measured = ("measure", measure.unwrap_or_else(Term::nil), given(sym!(":MEASURE")));
            for (part, term, form) in [("body", body, &source.body), ("guard", guard, given(sym!(":GUARD"))), measured]
            {
                let closed = require_closed(term, formals, || format!("the {part} of {name}"));
                closed.map_err(|error| self.translator.blame(error, form))?;
            }
            // The formals of a function that is never run all count as used.
            if outputs != Outputs::Unchecked {
                self.check_use(formals, declarations, &[body])?;
            }
        }
        let relation = match shared_xarg(clique, sym!(":WELL-FOUNDED-RELATION"))? {
            Some(relation) if relation.as_symbol().is_none() => illegal!("{} names no relation", brief(relation)),
            relation => relation.and_then(Value::as_symbol),
        };
        declarations.flag(sym!(":VERIFY-GUARDS"))?;
        let is_unmeasured = measure.is_none() && declarations.xarg(sym!(":MEASURE")).is_some();
        let excused = if outputs == Outputs::Unchecked || is_unmeasured {
            formals.iter().copied().filter(|formal| !declarations.irrelevant.contains(formal)).collect()
        } else {
            let mentioned = Term::list(&[guard, measure.unwrap_or_else(Term::nil)]).variables();
            [&mentioned[..], &declarations.ignored, &declarations.ignorable].concat()
        };
        Ok(Defun {
            name: *name,
            formals: formals.clone(),
            irrelevant: declarations.irrelevant.clone(),
            excused,
            body,
            guard,
            has_guard: !declarations.types.is_empty() || declarations.xarg(sym!(":GUARD")).is_some(),
            outputs: 1,
            program,
            measure,
            measure_unsaid: is_unmeasured,
            relation,
            verify_guards: shared_xarg(clique, sym!(":VERIFY-GUARDS"))?.map(|value| !value.is_nil()),
            loop_recursion,
            non_executable: outputs == Outputs::Unchecked,
            hints: source.hints(sym!(":HINTS"))?,
            guard_hints: source.hints(sym!(":GUARD-HINTS"))?,
        })
    }
}
