//! Badges and warrants.
//!
//! A warrant's axiom says only what follows from the warrant, so adding one is conservative. The restrictions here let
//! all the warrants be true at once; `docs/soundness.md` has the argument.

use super::recursion::measured_loop;
use super::world::{Origin, call_on};
use super::{Evidence, KernelError, Order, World};
use crate::eval::{self, Badge, Body, Function, Ilk, needs_no_warrant, warrants_to_fit};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

impl World {
    /// The name of the theorem that says what `apply$` does with a warranted function.
    pub fn apply_rule_name(&self, function: Symbol) -> Symbol {
        self.definitions.packages().beside(function, &format!("APPLY$-{}", function.name()))
    }

    /// `defbadge`: lets a defined function stand in function objects. It adds no axiom, and a badge never changes.
    pub fn add_badge(&self, name: Symbol) -> Result<World, KernelError> {
        if eval::badge(&self.definitions, name).is_some() {
            return Ok(self.clone());
        }
        let badge = self.infer_badge(name)?;
        Ok(self.clone().amend(name, |function| function.badge = Some(badge)))
    }

    /// What must be proved to warrant a function: if it reaches `apply$`, an ordinal measure must be a natural number.
    pub fn warrant_condition(&self, name: Symbol) -> Result<Option<Term>, KernelError> {
        let refuse = |why: &str| Err(KernelError::Untame(name, why.into()));
        let function = self.function(name)?;
        if function.program {
            return refuse("it is in :program mode, so it can have a badge only");
        }
        if needs_no_warrant(name) {
            return refuse("apply$ knows it already");
        }
        let Some(definition) = self.defined(name) else { return refuse("it is not a defined function") };
        let Some(recursion) = (!function.builtin).then(|| self.recursion(name)).flatten() else { return Ok(None) };
        let (domain, relation) = definition.order.functions();
        let order = domain.into_iter().chain([relation]).map(|function| Term::app(function, &[]));
        if self.reaches_apply(&order.chain([recursion.measure]).collect::<Vec<_>>()) {
            return refuse("its measure depends on apply$");
        }
        match definition.order {
            _ if !self.reaches_apply(&[definition.body]) => Ok(None),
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

    /// Adds the warrant of a function whose `warrant_condition` has been met.
    pub(super) fn warranted(&self, name: Symbol) -> Result<World, KernelError> {
        if self.function(name)?.warrant.is_some() {
            return Ok(self.clone());
        }
        let warrant = self.definitions.packages().beside(name, &format!("APPLY$-WARRANT-{}", name.name()));
        let rule = self.apply_rule_name(name);
        self.new_function(warrant).and(self.unused(rule))?;
        let badge = self.infer_badge(name)?;
        let axiom = warrant_axiom(name, warrant, &badge);
        let mut next =
            self.clone().amend(name, |function| (function.badge, function.warrant) = (Some(badge), Some(warrant)));
        let mut function = Function::new(warrant, Vec::new(), Body::Constrained);
        function.guards_verified = true;
        next.introduce(function, Origin::Warrant(name, axiom));
        next.check_term(axiom)?;
        next.note("warrant", rule, axiom);
        next.theorems.insert(rule, axiom);
        Ok(next)
    }

    /// Whether the meaning of a term may depend on what `apply$` does with users' functions.
    pub fn reaches_apply(&self, terms: &[Term]) -> bool {
        // A scion that only an `:exec` branch applies is one all the same.
        let applies = |name| eval::badge(&self.definitions, name).is_some_and(|badge| !badge.is_tame());
        let is_open = |name| name == sym!("APPLY$-USERFN") || applies(name) || self.function(name).is_err();
        self.ancestors(terms, needs_no_warrant).any(is_open)
    }

    /// Whether a formula may say something of warrants, if only of the badges that they give.
    pub fn bears_on_warrants(&self, formula: Term) -> bool {
        self.reaches_apply(&[formula]) || self.ancestors(&[formula], |_| false).any(|name| name == sym!("BADGE-USERFN"))
    }

    /// The badge that a function's body calls for. It must be the one that the function has, if it has one.
    pub(super) fn infer_badge(&self, name: Symbol) -> Result<Badge, KernelError> {
        let function = self.function(name)?;
        let ilks = self.infer_ilks(function).map_err(|why| KernelError::Untame(name, why))?;
        match &function.badge {
            Some(badge) if badge.ilks == ilks => Ok(badge.clone()),
            Some(_) => Err(KernelError::Untame(name, "it no longer fits the badge that it was given".into())),
            None => Ok(Badge { outputs: function.outputs, ilks }),
        }
    }

    fn infer_ilks(&self, function: &Function) -> Result<Vec<Ilk>, String> {
        let Body::Defined(body) = function.body else { return Err("it is not a defined function".into()) };
        let mut ilks = vec![Ilk::Ordinary; function.formals.len()];
        if !self.reaches_apply(&[body]) {
            return Ok(ilks);
        }
        if self.clique(function.name).is_some_and(|clique| clique.len() > 1) {
            return Err("it reaches apply$ and is mutually recursive".into());
        }
        let in_loops = self.defined(function.name).is_some_and(|definition| definition.loop_recursion);
        let calls = if in_loops { with_loops_opened(body) } else { body }.expand_lets().subterms();
        // A formal takes the ilk of any slot of another function that holds it; `check_call` then finds any clash.
        for call in calls.iter().filter(|call| call.head() != Some(function.name)) {
            let Some(badge) = call.head().and_then(|head| eval::badge(&self.definitions, head)) else { continue };
            for (arg, &ilk) in call.args().iter().zip(&badge.ilks).filter(|slot| *slot.1 != Ilk::Ordinary) {
                if let Some(at) = function.formals.iter().position(|&formal| arg.as_var() == Some(formal)) {
                    ilks[at] = ilk;
                }
            }
        }
        if in_loops && ilks.iter().any(|&ilk| ilk != Ilk::Ordinary) {
            return Err("a function that recurs in a loop must be tame".into());
        }
        let own = call_on(function.name, &function.formals);
        self.check_slot(own, &ilks, calls[calls.len() - 1], Ilk::Ordinary)?;
        calls.iter().try_for_each(|&call| self.check_call(own, &ilks, call)).map(|()| ilks)
    }

    /// Checks a call in the body of a function that reaches `apply$`. `own` is that function on its formals.
    fn check_call(&self, own: Term, own_ilks: &[Ilk], call: Term) -> Result<(), String> {
        let Kind::App(callee, args) = call.kind() else { return Ok(()) };
        let recursive = call.head() == own.head();
        let ilks = match eval::badge(&self.definitions, callee) {
            _ if recursive => own_ilks.to_vec(),
            Some(badge) if badge.ilks.len() == args.len() => badge.ilks,
            _ => return Err(format!("it reaches apply$ and calls {callee}, which has no badge")),
        };
        for (at, (&arg, ilk)) in args.iter().zip(ilks).enumerate() {
            if recursive && ilk != Ilk::Ordinary && arg != own.args()[at] {
                return Err(format!("a recursive call changes {}, which is applied", own.args()[at]));
            }
            self.check_slot(own, own_ilks, arg, ilk)?;
        }
        Ok(())
    }

    /// A formal keeps to slots of its ilk. Any other function or expression is a constant, tame by earlier badges.
    fn check_slot(&self, own: Term, own_ilks: &[Ilk], term: Term, ilk: Ilk) -> Result<(), String> {
        match term.kind() {
            Kind::Var(_) if own.args().iter().zip(own_ilks).any(|formal| formal == (&term, &ilk)) => Ok(()),
            Kind::Var(name) => Err(format!("{name} is both applied and used in another way")),
            _ if ilk == Ilk::Ordinary => Ok(()),
            _ => match term.as_const().and_then(|object| warrants_to_fit(&self.definitions, ilk, object)) {
                Some(named) if named.iter().all(|&name| Some(name) != own.head()) => Ok(()),
                _ => Err(format!(
                    "{term} stands where a function or expression is applied, and is not tame \
                     or recurs where the measure does not count"
                )),
            },
        }
    }
}

/// A body in which each loop that the termination proof looks into has its lambda's body as plain code, on arguments
/// of which nothing is known. A call of the function that is still quoted after this was not measured.
fn with_loops_opened(body: Term) -> Term {
    body.rebuild(|term| match (term.kind(), measured_loop(term)) {
        (Kind::Let(formals, body, args), _) => Term::bind(formals, with_loops_opened(body), args),
        (_, Some(lambda)) => {
            let unknown = Term::list(&term.args()[1..]);
            let inside = with_loops_opened(lambda.body);
            Term::list(&[unknown, Term::bind(&lambda.formals, inside, &vec![unknown; lambda.formals.len()])])
        }
        _ => term,
    })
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
