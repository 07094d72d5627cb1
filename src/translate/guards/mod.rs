//! Guard obligations: what must be proved for a function never to call another outside its guard.

mod obvious;
mod special;

use rustc_hash::FxHashSet;

use super::form::{as_sequence, brief};
use super::lambda::{LambdaObject, flatten};
use super::{Result, Translator, untranslate, untranslate_test};
use crate::eval::{self, Body, Function, Ilk};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// A formula to prove.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// The formula.
    pub formula: Term,
    /// What it stands for, and what may be lacking if it is false.
    pub label: String,
    /// The call that needs it, as it was translated.
    pub site: Option<Term>,
}

/// What verifying the guards of a clique takes, and what it gives.
pub struct Verification {
    /// What must be proved.
    pub obligations: Vec<Obligation>,
    /// The calls of scions whose lambdas those proofs cover, with the arguments that the scion gives them.
    pub covered: Vec<Term>,
}

struct Claim {
    hypotheses: Vec<Term>,
    conclusion: Term,
    label: String,
    site: Option<Term>,
}

/// Where a subterm stands.
#[derive(Clone, Default)]
struct Context {
    /// The guard and the tests that lead here, as logical terms.
    hypotheses: Vec<Term>,
    /// What the variables of the enclosing `let` stand for, as logical terms.
    bindings: Vec<(Symbol, Term)>,
    /// What to add to the label of a failure here.
    advice: String,
}

impl Context {
    /// The logical value of a term that stands here.
    fn value(&self, term: Term) -> Term {
        if self.bindings.is_empty() { term.logical() } else { term.logical().substitute(&self.bindings) }
    }

    /// The context with one more hypothesis, a logical term.
    fn assuming(&self, test: Term) -> Context {
        let mut context = self.clone();
        for literal in obvious::literals(test) {
            if !context.hypotheses.contains(&literal) {
                context.hypotheses.push(literal);
            }
        }
        context
    }
}

/// Gathers the obligations of one event.
struct Collector<'a> {
    translator: Translator<'a>,
    /// The functions whose guards are being verified.
    clique: &'a [Symbol],
    claims: Vec<Claim>,
    /// The terms that have been searched for function objects.
    seen: FxHashSet<Term>,
    /// The lambda objects whose own obligations have been gathered.
    objects: FxHashSet<Term>,
    /// The calls of scions whose Special Conjectures have been gathered.
    loops: Vec<Term>,
    /// The call whose obligations are being gathered.
    site: Option<Term>,
}

fn source(term: Term) -> String {
    brief(&untranslate(term))
}

fn source_of_test(term: Term) -> String {
    brief(&untranslate_test(term))
}

impl<'a> Translator<'a> {
    /// The guard obligations of defined functions. Fails if they call a function whose guards are not verified.
    pub fn guard_obligations(self, clique: &'a [Symbol]) -> Result<Verification> {
        let mut collector = Collector::new(self, clique);
        for &name in clique {
            let Some(function) = self.definitions.get(name) else { illegal!("{name} is not a function") };
            collector.whole(function.guard, &Context::default())?;
            if let (Body::Defined(body), true) = (&function.body, function.executable) {
                collector.whole(*body, &Context::default().assuming(function.guard.logical()))?;
            }
        }
        let is_covered = |call: &Term| {
            let slots = if call.head() == Some(sym::DO) { &[0, 2, 3][..] } else { &[0] };
            slots.iter().all(|&at| collector.objects.contains(&call.args()[at]))
        };
        let covered = collector.loops.iter().copied().filter(is_covered).collect();
        Ok(Verification { obligations: collector.finish(), covered })
    }

    /// The guard obligations of a theorem's formula.
    pub fn formula_obligations(self, formula: Term) -> Result<Vec<Obligation>> {
        let mut collector = Collector::new(self, &[]);
        collector.whole(formula, &Context::default())?;
        Ok(collector.finish())
    }
}

impl<'a> Collector<'a> {
    fn new(translator: Translator<'a>, clique: &'a [Symbol]) -> Collector<'a> {
        let (claims, seen, objects, loops, site) = Default::default();
        Collector { translator, clique, claims, seen, objects, loops, site }
    }

    fn finish(self) -> Vec<Obligation> {
        let obligation = |claim: Claim| Obligation {
            formula: Term::implies(&claim.hypotheses, claim.conclusion),
            label: claim.label,
            site: claim.site,
        };
        self.claims.into_iter().map(obligation).collect()
    }

    /// Asks for a logical term to hold in a context, unless it plainly does or has been asked for already.
    fn require(&mut self, context: &Context, condition: Term, label: impl Fn(Term) -> String) {
        let includes = |many: &[Term], few: &[Term]| few.iter().all(|term| many.contains(term));
        let facts = obvious::Facts::new(self.translator.definitions, &context.hypotheses);
        for conclusion in flatten(condition) {
            let is_stronger =
                |claim: &Claim| claim.conclusion == conclusion && includes(&context.hypotheses, &claim.hypotheses);
            if facts.hold(conclusion) || self.claims.iter().any(is_stronger) {
                continue;
            }
            self.claims.retain(|old| old.conclusion != conclusion || !includes(&old.hypotheses, &context.hypotheses));
            let label = format!("{}{}", label(conclusion), context.advice);
            self.claims.push(Claim { hypotheses: context.hypotheses.clone(), conclusion, label, site: self.site });
        }
    }

    fn walk(&mut self, term: Term, context: &Context) -> Result<()> {
        match term.kind() {
            Kind::Var(_) | Kind::Const(_) => Ok(()),
            Kind::Let(formals, body, args) => {
                self.walk_all(args, context)?;
                let bindings = formals.iter().zip(args).map(|(&name, &arg)| (name, context.value(arg))).collect();
                self.walk(body, &Context { bindings, ..context.clone() })
            }
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                self.walk(test, context)?;
                let value = context.value(test);
                if then != test && !value.is_nil() {
                    self.walk(then, &context.assuming(value))?;
                }
                if value.is_true() { Ok(()) } else { self.walk(otherwise, &context.assuming(value.negate())) }
            }
            Kind::App(sym::RETURN_LAST, &[key, first, last]) => {
                self.site = Some(term);
                self.return_last(key, first, last, context)
            }
            Kind::App(name, args) => {
                self.walk_all(args, context)?;
                self.site = Some(term);
                self.call(term, self.verified(name)?, context);
                Ok(())
            }
        }
    }

    fn walk_all(&mut self, terms: &[Term], context: &Context) -> Result<()> {
        terms.iter().try_for_each(|&term| self.walk(term, context))
    }

    fn verified(&self, name: Symbol) -> Result<&'a Function> {
        match self.translator.definitions.get(name) {
            Some(function) if function.guards_verified || self.clique.contains(&name) => Ok(function),
            Some(function) if !matches!(function.body, Body::Defined(_)) => Ok(function),
            _ => illegal!(at &name.into(); "the guards of {name} are not verified, so those of its callers cannot be"),
        }
    }

    fn return_last(&mut self, key: Term, first: Term, last: Term, context: &Context) -> Result<()> {
        match key.as_const().and_then(Value::as_symbol).map_or("", Symbol::name) {
            "EC-CALL1-RAW" => self.walk_all(last.args(), context),
            "PROGN" if first.head() == Some(sym!("THROW-NONEXEC-ERROR")) => self.walk(first, context),
            "MBE1-RAW" => {
                let (exec, logic) = (context.value(first), context.value(last));
                if first == Term::t() {
                    let label = |_| format!("the test of (MBT {}) must be T", source(last));
                    let claim = if obvious::is_boolean(logic) { logic } else { Term::equal(logic, exec) };
                    self.require(context, claim, label);
                } else if !self.is_equality_variant(first, last) {
                    let label =
                        |_| format!("the :LOGIC and :EXEC of an MBE must agree, and :EXEC is {}", source(first));
                    self.require(context, Term::equal(logic, exec), label);
                }
                self.walk(first, context)
            }
            _ => self.walk_all(&[first, last], context),
        }
    }

    /// Whether the `:exec` of an `mbe` is just its `:logic` through built-ins such as `member-eq-exec`.
    fn is_equality_variant(&self, exec: Term, logic: Term) -> bool {
        let open = |term: Term| match term.head().and_then(|name| self.translator.definitions.get(name)).map(|f| &**f) {
            Some(Function { name, formals, body: Body::Defined(body), builtin: true, .. })
                if name.name().ends_with("-EXEC") =>
            {
                body.logical().instantiate(formals, term.args())
            }
            _ => term,
        };
        exec.logical().rebuild(open) == logic.logical()
    }

    fn call(&mut self, term: Term, function: &Function, context: &Context) {
        if !function.guard.is_true() {
            let args: Vec<Term> = term.args().iter().map(|&arg| context.value(arg)).collect();
            let is_type = function.name == sym::THE_CHECK || function.name == sym!("CHECK-DCL-GUARDIAN");
            let label = |needed| match source_of_test(needed) {
                needed if is_type => format!("a declared type needs {needed}"),
                needed => format!("the call {} needs {needed}", source(term)),
            };
            self.require(context, function.guard.logical().instantiate(&function.formals, &args), label);
            if self.loop_conjectures(Term::app(function.name, &args), context) {
                self.loops.push(term);
            }
        }
    }

    /// Walks a guard or body, and then the function objects that stand anywhere in it.
    fn whole(&mut self, term: Term, context: &Context) -> Result<()> {
        self.walk(term, context)?;
        self.function_objects(term)
    }

    fn function_objects(&mut self, term: Term) -> Result<()> {
        let definitions = self.translator.definitions;
        let never_run = as_sequence(term).is_some_and(|(first, _)| first.head() == Some(sym!("THROW-NONEXEC-ERROR")));
        if never_run || !self.seen.insert(term) {
            return Ok(());
        }
        match term.kind() {
            Kind::Var(_) => {}
            Kind::Const(value) => {
                if let Some(object) = LambdaObject::parse(value)
                    && self.lambda(&object)?
                {
                    self.objects.insert(term);
                }
            }
            Kind::Let(_, body, _) => self.function_objects(body)?,
            Kind::App(name, args) => {
                let ilks = eval::badge(definitions, name).map(|badge| badge.ilks).unwrap_or_default();
                let slots = args.iter().zip(ilks).filter(|(_, ilk)| *ilk == Ilk::Function);
                for name in slots.filter_map(|(arg, _)| arg.as_const()?.as_symbol()) {
                    self.verified(name)?;
                }
            }
        }
        term.args().iter().try_for_each(|&arg| self.function_objects(arg))
    }

    /// A lambda object is verified alone: it learns nothing from where it stands. Tells whether it was.
    fn lambda(&mut self, object: &LambdaObject) -> Result<bool> {
        let definitions = self.translator.definitions;
        let called = object.body.functions();
        // What cannot be applied is mere data.
        if called.iter().any(|&name| eval::badge(definitions, name).is_none() && !self.clique.contains(&name)) {
            return Ok(false);
        }
        let has_warrant =
            |name| eval::needs_no_warrant(name) || definitions.get(name).is_some_and(|f| f.warrant.is_some());
        if let Some(name) = called.into_iter().find(|&name| !has_warrant(name)) {
            illegal!("a loop or lambda calls {name}, so its guards can be verified only after (defwarrant {name})");
        }
        let opened = special::Opened::new(object);
        let advice = "; the body of a loop or lambda knows only its own OF-TYPE and :GUARD, so say it there";
        let context = Context { advice: advice.into(), ..Context::default() };
        self.whole(opened.guard, &context)?;
        self.whole(opened.body, &context.assuming(opened.guard.logical())).map(|()| true)
    }
}
