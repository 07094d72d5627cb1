//! Badges and warrants.
//!
//! A warrant's axiom says only what follows from the warrant, so adding one is conservative. The restrictions here are
//! ACL2's, and they ensure that all the warrants can be true at once.

use rustc_hash::FxHashSet;

use super::objects::{Lambda, parse_term};
use super::recursion::loop_arity;
use super::world::Origin;
use super::{Evidence, KernelError, Order, World};
use crate::eval::{self, Badge, Body, Function, Ilk, needs_no_warrant};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The name of the theorem that says what `apply$` does with a warranted function.
pub fn apply_rule_name(function: Symbol) -> Symbol {
    beside(function, "APPLY$-")
}

fn beside(function: Symbol, prefix: &str) -> Symbol {
    let name = format!("{prefix}{}", function.name());
    if function.is_in_acl2() { Symbol::acl2(&name) } else { Symbol::intern(function.package(), &name) }
}

impl World {
    /// `defbadge`: lets a defined function stand in function objects. It adds no axiom.
    pub fn add_badge(&self, name: Symbol) -> Result<World, KernelError> {
        if eval::badge(&self.definitions, name).is_some() {
            return Ok(self.clone());
        }
        let badge = self.infer_badge(self.function(name)?).map_err(|why| KernelError::Untame(name, why))?;
        Ok(self.clone().amend(name, |function| function.badge = Some(badge)))
    }

    /// What must be proved to warrant a function: if it reaches `apply$`, an ordinal measure must be a natural number.
    pub fn warrant_condition(&self, name: Symbol) -> Result<Option<Term>, KernelError> {
        let refuse = |why: &str| Err(KernelError::Untame(name, why.into()));
        let function = self.function(name)?;
        if function.program {
            return refuse("it is in :program mode, so it can have a badge only");
        }
        if function.warrant.is_none() && needs_no_warrant(name) {
            return refuse("apply$ knows it already");
        }
        let Some(definition) = self.defined(name) else { return refuse("it is not a defined function") };
        let Some(recursion) = (!function.builtin).then(|| self.recursion(name)).flatten() else { return Ok(None) };
        let (domain, relation) = definition.order.functions();
        if self.reaches_apply(recursion.measure.functions().into_iter().chain(domain).chain([relation]), true) {
            return refuse("its measure depends on apply$");
        }
        match definition.order {
            _ if !self.reaches_apply([name], false) => Ok(None),
            Order::Ordinal => Ok(Some(Term::app(sym::NATP, &[recursion.measure]))),
            Order::Lexicographic => Ok(None),
            Order::Embedded { .. } => refuse("it reaches apply$, and its well-founded relation is neither o< nor l<"),
        }
    }

    /// `defwarrant`: adds the function `apply$-warrant-NAME` and the theorem `apply$-NAME`.
    pub fn add_warrant(&self, name: Symbol, evidence: Option<&Evidence>) -> Result<World, KernelError> {
        match (self.warrant_condition(name)?, evidence) {
            (Some(condition), Some(evidence)) => self.clone().confirm(name, condition, evidence)?.warranted(name),
            (Some(_), None) => Err(KernelError::WrongCount(1, 0)),
            (None, _) => self.warranted(name),
        }
    }

    pub(super) fn warranted(&self, name: Symbol) -> Result<World, KernelError> {
        if self.function(name)?.warrant.is_some() {
            return Ok(self.clone());
        }
        self.warrant_condition(name)?;
        let (warrant, rule) = (beside(name, "APPLY$-WARRANT-"), apply_rule_name(name));
        self.unused(warrant)?;
        self.unused(rule)?;
        // A badge from when the function was in `:program` mode says nothing of its present body.
        let badge = self.infer_badge(self.function(name)?).map_err(|why| KernelError::Untame(name, why))?;
        let axiom = warrant_axiom(name, warrant, &badge);
        let mut next =
            self.clone().amend(name, |function| (function.badge, function.warrant) = (Some(badge), Some(warrant)));
        let mut function = Function::new(warrant, Vec::new(), Body::Constrained);
        function.guards_verified = true;
        next.introduce(function, Origin::Warrant(name, axiom));
        next.theorems.insert(rule, axiom);
        Ok(next)
    }

    /// Whether any of the functions calls `apply$` or `ev$`, however indirectly, or if `measures` is measured by them.
    fn reaches_apply(&self, functions: impl IntoIterator<Item = Symbol>, measures: bool) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(functions));
        while let Some(name) = pending.pop() {
            if [sym::APPLY, sym::EV, sym!("APPLY$-USERFN")].contains(&name) {
                return true;
            }
            if seen.insert(name)
                && !needs_no_warrant(name)
                && let Ok(Function { body: Body::Defined(body), .. }) = self.function(name)
            {
                let measure = self.defined(name).and_then(|definition| definition.measure).filter(|_| measures);
                pending.extend(measure.into_iter().chain([*body]).flat_map(Term::functions));
            }
        }
        false
    }

    fn infer_badge(&self, function: &Function) -> Result<Badge, String> {
        let Body::Defined(body) = function.body else { return Err("it is not a defined function".into()) };
        let tame = Badge { outputs: function.outputs, ilks: vec![Ilk::Ordinary; function.formals.len()] };
        if !self.reaches_apply([function.name], false) {
            return Ok(tame);
        }
        if self.clique(function.name).is_some_and(|clique| clique.len() > 1) {
            return Err("it reaches apply$ and is mutually recursive".into());
        }
        let body = body.expand_lets();
        let in_loops = self.defined(function.name).is_some_and(|definition| definition.loop_recursion);
        let mut inference = Inference { world: self, function, badge: tame, in_loops };
        // A formal takes the ilk of any slot of another function that holds it; `check` then finds any clash.
        for term in body.subterms() {
            let Some(badge) = term.head().and_then(|head| eval::badge(&self.definitions, head)) else { continue };
            for (arg, &ilk) in term.args().iter().zip(&badge.ilks).filter(|slot| *slot.1 != Ilk::Ordinary) {
                if let Some(at) = function.formals.iter().position(|&formal| arg.as_var() == Some(formal)) {
                    inference.badge.ilks[at] = ilk;
                }
            }
        }
        if in_loops && !inference.badge.is_tame() {
            return Err("a function that recurs in a loop must be tame".into());
        }
        inference.check(body, Place::Body)?;
        Ok(inference.badge)
    }
}

/// Where a term stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// In the body of the function being badged.
    Body,
    /// In a loop whose recursive calls the measure accounts for.
    Loop,
    /// In any other quoted object.
    Object,
}

struct Inference<'a> {
    world: &'a World,
    function: &'a Function,
    badge: Badge,
    in_loops: bool,
}

impl Inference<'_> {
    fn check(&self, body: Term, place: Place) -> Result<(), String> {
        self.slot(body, Ilk::Ordinary, place, Place::Object)?;
        for term in body.subterms() {
            let Kind::App(callee, args) = term.kind() else { continue };
            let recursive = callee == self.function.name;
            let badge = match eval::badge(&self.world.definitions, callee) {
                _ if recursive && place == Place::Object => return Err("it recurs through apply$".into()),
                _ if recursive => self.badge.clone(),
                Some(badge) if badge.ilks.len() == args.len() => badge,
                _ => return Err(format!("it reaches apply$ and calls {callee}, which has no badge")),
            };
            let measured = self.in_loops && place != Place::Object && loop_arity(callee).is_some();
            for (at, (&arg, &ilk)) in args.iter().zip(&badge.ilks).enumerate() {
                if recursive && ilk != Ilk::Ordinary && arg != Term::var(self.function.formals[at]) {
                    return Err(format!("a recursive call changes {}, which is applied", self.function.formals[at]));
                }
                self.slot(arg, ilk, place, if measured { Place::Loop } else { Place::Object })?;
            }
        }
        Ok(())
    }

    /// Checks `term`, which stands at `place` in a slot of this ilk. If it is a lambda object, its body is at `inner`.
    fn slot(&self, term: Term, ilk: Ilk, place: Place, inner: Place) -> Result<(), String> {
        let untame = || format!("{term} stands where a function or expression is applied, and is not tame");
        match (term.kind(), ilk) {
            (Kind::Var(name), _) if place == Place::Body => {
                let mut own = self.function.formals.iter().zip(&self.badge.ilks);
                if own.any(|(&formal, &its)| formal == name && its == ilk) {
                    return Ok(());
                }
                Err(format!("{name} is both applied and used in another way"))
            }
            (_, Ilk::Ordinary) => Ok(()),
            (Kind::Const(Value::Symbol(name)), Ilk::Function) => {
                let tame = eval::badge(&self.world.definitions, *name).is_some_and(|badge| badge.is_tame());
                if tame && *name != self.function.name { Ok(()) } else { Err(untame()) }
            }
            (Kind::Const(object), Ilk::Function) => {
                self.check(Lambda::parse(object).ok_or_else(untame)?.body.expand_lets(), inner)
            }
            (Kind::Const(object), Ilk::Expression) => {
                self.check(parse_term(object).ok_or_else(untame)?.expand_lets(), Place::Object)
            }
            _ => Err(untame()),
        }
    }
}

/// Under the warrant, the function has its badge, and `apply$` calls it if its functional arguments are tame.
fn warrant_axiom(name: Symbol, warrant: Symbol, badge: &Badge) -> Term {
    let (mut rest, mut actuals) = (Term::var(sym!("ARGS")), Vec::new());
    let mut hypotheses = vec![Term::app(sym::FORCE, &[Term::app(warrant, &[])])];
    let has_badge = Term::equal(Term::app(sym!("BADGE"), &[Term::quote(name)]), Term::quote(badge.to_value()));
    let application = Term::app(sym::APPLY, &[Term::quote(name), rest]);
    for ilk in &badge.ilks {
        let actual = Term::app(sym::CAR, &[rest]);
        match ilk {
            Ilk::Ordinary => {}
            Ilk::Function => hypotheses.push(Term::app(sym!("TAMEP-FUNCTIONP"), &[actual])),
            Ilk::Expression => hypotheses.push(Term::app(sym!("TAMEP"), &[actual])),
        }
        actuals.push(actual);
        rest = Term::app(sym::CDR, &[rest]);
    }
    let applies = Term::equal(application, Term::app(name, &actuals));
    Term::and(&[Term::implies(&hypotheses[..1], has_badge), Term::implies(&hypotheses, applies)])
}
