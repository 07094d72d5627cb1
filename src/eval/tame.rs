//! Badges and tameness.

use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Badge, Definitions, Ilk};
use crate::term::{Kind, Lambda, Term};
use crate::value::{Symbol, Value};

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

/// Whether `apply$` knows the function from the start. Only a built-in function can have such a name.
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
    let mut tameness = Tameness { definitions, warrants: Vec::new(), seen: FxHashSet::default() };
    let tame = tameness
        .function(object)
        .filter(|(formals, _)| formals.iter().enumerate().all(|(at, formal)| !formals[..at].contains(formal)))
        .map(|(formals, body)| Rc::new(Tame { formals, body, warrants: tameness.warrants }));
    definitions.cache.tame.borrow_mut().insert(object.clone(), tame.clone());
    tame
}

/// The functions whose warrants make `value` fit a slot of this ilk, if any do.
pub fn warrants_to_fit(definitions: &Definitions, ilk: Ilk, value: &Value) -> Option<Vec<Symbol>> {
    let mut tameness = Tameness { definitions, warrants: Vec::new(), seen: FxHashSet::default() };
    tameness.fit(ilk, value).map(|()| tameness.warrants)
}

/// Decides what `tamep` would, given the warrants of the functions that it meets.
struct Tameness<'a> {
    definitions: &'a Definitions,
    warrants: Vec<Symbol>,
    seen: FxHashSet<Term>,
}

impl Tameness<'_> {
    /// The formals and badge of a function that may stand in a tame term.
    fn admit(&mut self, name: Symbol) -> Option<(Vec<Symbol>, Badge)> {
        let (function, badge) = (self.definitions.get(name)?, badge(self.definitions, name)?);
        if !needs_no_warrant(name) && !self.warrants.contains(&name) {
            self.warrants.push(name);
        }
        (function.formals.len() == badge.ilks.len()).then(|| (function.formals.clone(), badge))
    }

    fn function(&mut self, object: &Value) -> Option<(Vec<Symbol>, Term)> {
        let Some(name) = object.as_symbol() else {
            let Lambda { formals, body, .. } = Lambda::read(object)?;
            return self.term(body).map(|()| (formals, body));
        };
        let (formals, badge) = self.admit(name)?;
        let args: Vec<Term> = formals.iter().map(|&formal| Term::var(formal)).collect();
        badge.is_tame().then(|| (formals, Term::app(name, &args)))
    }

    fn fit(&mut self, ilk: Ilk, value: &Value) -> Option<()> {
        match ilk {
            Ilk::Ordinary => Some(()),
            Ilk::Function => self.function(value).map(drop),
            Ilk::Expression => self.term(Term::read(value)?),
        }
    }

    fn term(&mut self, term: Term) -> Option<()> {
        if !self.seen.insert(term) {
            return Some(());
        }
        stacker::maybe_grow(1 << 16, 1 << 22, || {
            term.args().iter().try_for_each(|&arg| self.term(arg))?;
            match term.kind() {
                Kind::Let(_, body, _) => self.term(body),
                Kind::App(name, args) => {
                    let ilks = Some(self.admit(name)?.1.ilks).filter(|ilks| ilks.len() == args.len())?;
                    let mut slots = ilks.into_iter().zip(args).filter(|slot| slot.0 != Ilk::Ordinary);
                    slots.try_for_each(|(ilk, arg)| self.fit(ilk, arg.as_const()?))
                }
                Kind::Var(_) | Kind::Const(_) => Some(()),
            }
        })
    }
}
