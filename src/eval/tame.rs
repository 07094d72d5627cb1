//! Badges, tameness, and function objects read as terms.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Badge, Definitions, Ilk};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// A value with more parts than this, counted as a tree, is not read as a term.
const MOST_PARTS: usize = 1_000_000;

/// ACL2 8.5's `apply$` primitives, each with how many arguments and values it has.
static PRIMITIVES: LazyLock<FxHashMap<&str, (usize, usize)>> = LazyLock::new(|| {
    let entry = |text: &'static str| {
        let mut fields = text.split(':');
        Some((fields.next()?, (fields.next()?.parse().ok()?, fields.next().unwrap_or("1").parse().ok()?)))
    };
    include_str!("primitives.txt").split_ascii_whitespace().filter_map(entry).collect()
});

/// The badge of a function that `apply$-primp` accepts.
pub(super) fn primitive_badge(name: Symbol) -> Option<Badge> {
    let &(arity, outputs) = PRIMITIVES.get(name.name()).filter(|_| name.is_in_acl2())?;
    Some(Badge { outputs, ilks: vec![Ilk::Ordinary; arity] })
}

/// The ilks of the six functions that `apply$` has cases of its own for.
fn boot_ilks(name: Symbol) -> Option<&'static [Ilk]> {
    match name.name() {
        _ if !name.is_in_acl2() => None,
        "BADGE" | "TAMEP" | "TAMEP-FUNCTIONP" => Some(&[Ilk::Ordinary]),
        "SUITABLY-TAMEP-LISTP" => Some(&[Ilk::Ordinary; 3]),
        "APPLY$" => Some(&[Ilk::Function, Ilk::Ordinary]),
        "EV$" => Some(&[Ilk::Expression, Ilk::Ordinary]),
        _ => None,
    }
}

/// Whether `apply$` knows the function from the start.
pub fn needs_no_warrant(name: Symbol) -> bool {
    primitive_badge(name).is_some() || boot_ilks(name).is_some()
}

/// The badge of a function, whether built in or given by `defbadge` or `defwarrant`.
pub fn badge(definitions: &Definitions, name: Symbol) -> Option<Badge> {
    let boot = || Some(Badge { outputs: 1, ilks: boot_ilks(name)?.to_vec() });
    primitive_badge(name).or_else(boot).or_else(|| definitions.get(name)?.badge.clone())
}

/// A function object that is tame once its warrants hold.
pub struct Tame {
    /// Its parameters, all different.
    pub formals: Vec<Symbol>,
    /// A raw term: `(apply$ object args)` is this, with the elements of `args` for the formals.
    pub body: Term,
    /// The functions whose warrants make it so.
    pub warrants: Vec<Symbol>,
}

/// The meaning of a quoted symbol or lambda object, if it is tame and calls only functions that exist here.
pub fn tame_function(definitions: &Definitions, object: &Value) -> Option<Rc<Tame>> {
    if !object.is_cons() && object.as_symbol().is_none() {
        return None;
    }
    if let Some(known) = definitions.cache.tame.borrow().get(object) {
        return known.clone();
    }
    let mut parser = Parser::new(Some(definitions));
    let tame = parser
        .function(object)
        .filter(|(formals, _)| formals.iter().enumerate().all(|(at, formal)| !formals[..at].contains(formal)))
        .map(|(formals, body)| Rc::new(Tame { formals, body, warrants: parser.warrants }));
    definitions.cache.tame.borrow_mut().insert(object.clone(), tame.clone());
    tame
}

/// The functions whose warrants make `value` fit a slot of this ilk, if any do.
pub(super) fn warrants_to_fit(definitions: &Definitions, ilk: Ilk, value: &Value) -> Option<Vec<Symbol>> {
    let mut parser = Parser::new(Some(definitions));
    parser.fit(ilk, value).map(|()| parser.warrants)
}

/// The term that a value represents in ACL2's translated form. Its functions need not exist.
pub fn parse_term(value: &Value) -> Option<Term> {
    Parser::new(None).term(value, None)
}

/// The guard that a lambda object declares, over its formals.
pub(super) fn lambda_guard(object: &Value, formals: &[Symbol]) -> Option<Term> {
    let declaration = Some(object.nth(2)).filter(|form| object.nth(3).is_cons() && form.car().is(sym::DECLARE))?;
    let options = declaration.cdr().iter().find(|part| part.car().is(sym!("XARGS")))?.cdr();
    let at = options.iter().step_by(2).position(|key| key.is(sym!(":GUARD")))?;
    Parser::new(None).term(options.nth(2 * at + 1), Some(formals))
}

/// Reads values as `ev$` does.
struct Parser<'a> {
    /// Present if only tame terms are to be accepted.
    definitions: Option<&'a Definitions>,
    warrants: Vec<Symbol>,
    parts_left: usize,
}

impl<'a> Parser<'a> {
    fn new(definitions: Option<&'a Definitions>) -> Parser<'a> {
        Parser { definitions, warrants: Vec::new(), parts_left: MOST_PARTS }
    }

    /// The formals and ilks of a function that may stand in a tame term.
    fn admit(&mut self, definitions: &Definitions, name: Symbol) -> Option<(Vec<Symbol>, Badge)> {
        let (function, badge) = (definitions.get(name)?, badge(definitions, name)?);
        if !needs_no_warrant(name) {
            if !self.warrants.contains(&name) {
                self.warrants.push(name);
            }
        } else if !function.builtin {
            return None;
        }
        (function.formals.len() == badge.ilks.len()).then(|| (function.formals.clone(), badge))
    }

    fn function(&mut self, object: &Value) -> Option<(Vec<Symbol>, Term)> {
        let Some(name) = object.as_symbol() else { return self.lambda(object) };
        let (formals, badge) = self.admit(self.definitions?, name)?;
        let args: Vec<Term> = formals.iter().map(|&formal| Term::var(formal)).collect();
        badge.is_tame().then(|| (formals, Term::app(name, &args)))
    }

    fn lambda(&mut self, object: &Value) -> Option<(Vec<Symbol>, Term)> {
        let parts: Vec<&Value> = object.iter().take(5).collect();
        let (&[head, formals, body] | &[head, formals, _, body]) = parts.as_slice() else { return None };
        if !head.is(sym::LAMBDA) || !object.is_true_list() || !formals.is_true_list() {
            return None;
        }
        let formals: Vec<Symbol> = formals.iter().map(Value::as_symbol).collect::<Option<_>>()?;
        let body = self.term(body, Some(&formals))?;
        Some((formals, body))
    }

    fn fit(&mut self, ilk: Ilk, value: &Value) -> Option<()> {
        match ilk {
            Ilk::Ordinary => Some(()),
            Ilk::Function => self.function(value).map(drop),
            Ilk::Expression => self.term(value, None).map(drop),
        }
    }

    /// If `bound` is given, any other variable is `nil`.
    fn term(&mut self, value: &Value, bound: Option<&[Symbol]>) -> Option<Term> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        match value.as_cons() {
            None => value.as_symbol().map(|name| match bound {
                Some(bound) if !bound.contains(&name) => Term::nil(),
                _ => Term::var(name),
            }),
            Some((head, rest)) if head.is(sym::QUOTE) => {
                (rest.is_cons() && rest.cdr().is_nil()).then(|| Term::quote(rest.car().clone()))
            }
            Some((head, rest)) => stacker::maybe_grow(1 << 16, 1 << 22, || self.call(head, rest, bound)),
        }
    }

    fn call(&mut self, head: &Value, rest: &Value, bound: Option<&[Symbol]>) -> Option<Term> {
        let args: Vec<Term> = rest.iter().map(|arg| self.term(arg, bound)).collect::<Option<_>>()?;
        if !rest.is_true_list() {
            return None;
        }
        let Some(name) = head.as_symbol() else {
            let (formals, body) = self.lambda(head)?;
            return (formals.len() == args.len()).then(|| Term::bind(&formals, body, &args));
        };
        if let Some(definitions) = self.definitions {
            let ilks = Some(self.admit(definitions, name)?.1.ilks).filter(|ilks| ilks.len() == args.len())?;
            for (ilk, arg) in ilks.into_iter().zip(rest.iter()).filter(|slot| slot.0 != Ilk::Ordinary) {
                self.fit(ilk, arg.car().is(sym::QUOTE).then(|| arg.nth(1))?)?;
            }
        }
        Some(Term::app(name, &args))
    }
}
