//! `defun` and its kin: termination, badges, warrants and choice.

use super::guards::verify_clique;
use super::names::disable_rules;
use crate::eval::{Body, Function};
use crate::events::engine::Engine;
use crate::events::forms::{arguments, fill, items, keyword, list_of, show, symbol, symbols, without_xargs};
use crate::events::hints::hints_of;
use crate::events::prove::{Purpose, justify};
use crate::events::refusal::{Outcome, Refusal, illegal, unsupported};
use crate::events::report::Status;
use crate::events::state::Effect;
use crate::kernel::{Definition, Evidence, Order, Recursion, controllers};
use crate::term::{Kind, Term};
use crate::translate::{Defun, Wanted, require_relevant, reserved, untranslate};
use crate::value::{Symbol, Value, sym};

/// How many guesses at a clique's measures are tried.
const MOST_GUESSES: usize = 6;

/// The function as the evaluator knows it.
pub fn function_of(defun: &Defun, body: Body) -> Function {
    let mut function = Function::new(defun.name, defun.formals.clone(), body);
    (function.guard, function.outputs) = (defun.guard, defun.outputs);
    (function.program, function.executable) = (defun.program, !defun.non_executable);
    function
}

/// The `defun` with one more declaration.
fn declaring(form: &Value, declaration: &Value) -> Value {
    let mut parts: Vec<Value> = form.iter().cloned().collect();
    parts.insert(parts.len().min(3), declaration.clone());
    Value::list(parts)
}

fn head_name(form: &Value) -> &'static str {
    form.car().as_symbol().map_or("", Symbol::name)
}

pub fn mutual_recursion(engine: &mut Engine, form: &Value) -> Outcome {
    let bare = head_name(form) == "DEFUNS";
    let complete =
        |member: &Value| if bare { Value::cons(sym!("DEFUN").into(), member.clone()) } else { member.clone() };
    let members: Vec<Value> = form.cdr().iter().map(complete).collect();
    let is_defun = |member| matches!(head_name(member), "DEFUN" | "DEFUND" | "DEFUN-NX" | "DEFUND-NX");
    if members.is_empty() || !members.iter().all(is_defun) {
        return illegal(format!("{} takes one or more defun forms", form.car()));
    }
    defuns(engine, form, &members.iter().collect::<Vec<_>>())
}

/// Admits the clique that `members` of the event `form` define.
pub fn defuns(engine: &mut Engine, form: &Value, members: &[&Value]) -> Outcome {
    let prepare = |member: &&Value| match head_name(member).ends_with("-NX") {
        true => declaring(member, &fill("(declare (xargs :non-executable t :mode :logic))", &[])),
        false => (*member).clone(),
    };
    let prepared: Vec<Value> = members.iter().map(prepare).collect();
    let clique = engine.translator().defuns(&prepared, engine.state.defaults.program)?;
    let is_new = engine.state.function(clique[0].name).is_none();
    if is_new && !engine.state.defaults.irrelevant_formals_ok && !engine.is_trusted() {
        require_relevant(&clique)?;
    }
    admit(engine, form, &clique)?;
    let mut disabled = Vec::new();
    for (member, defun) in members.iter().zip(&clique).filter(|pair| !pair.1.program) {
        if head_name(member).starts_with("DEFUND") {
            disabled.push(defun.name.into());
        }
        if head_name(member).ends_with("-NX") {
            disabled.push(list_of(&[defun.name]));
        }
    }
    disable_rules(engine, disabled)
}

fn admit(engine: &mut Engine, form: &Value, clique: &[Defun]) -> Outcome {
    let names: Vec<Symbol> = clique.iter().map(|defun| defun.name).collect();
    let known: Option<Vec<&Function>> = names.iter().map(|&name| engine.state.function(name)).collect();
    let upgrade = known.as_ref().is_some_and(|known| known.iter().any(|old| old.program) && !clique[0].program);
    if known.is_some() {
        clique.iter().try_for_each(|defun| require_same(engine, defun))?;
    } else {
        names.iter().try_for_each(|&name| engine.claim(name))?;
    }
    match engine.state.event(names[0]).cloned() {
        Some(event) if !upgrade => engine.repeat(event)?,
        _ if clique[0].program => {
            for defun in clique {
                engine.checking(|world| world.declare(function_of(defun, Body::Defined(defun.body))))?;
            }
            engine.commit(form, Effect::Programs(names.clone()))?;
        }
        _ => {
            define(engine, clique)?;
            engine.commit(form, Effect::Functions(names.clone()))?;
        }
    }
    let eagerness = engine.state.defaults.guard_eagerness;
    let eager = eagerness >= 2 || eagerness == 1 && clique.iter().any(|defun| defun.has_guard);
    let wanted = eagerness == 3 || clique.iter().find_map(|defun| defun.verify_guards).unwrap_or(eager);
    if wanted && !clique[0].program && !engine.is_bootstrapping() {
        let hints = Value::list(clique.iter().flat_map(|defun| defun.guard_hints.iter().cloned()));
        verify_clique(engine, form, names[0], &hints)?;
    }
    Ok(())
}

/// Succeeds if the world's function of this name is the one that `defun` defines.
fn require_same(engine: &mut Engine, defun: &Defun) -> Outcome {
    let Some(old) = engine.state.function(defun.name) else { return Ok(()) };
    let equation = Definition::new(defun.name, defun.formals.clone(), defun.body, None).equation();
    let same_body = matches!(old.body, Body::Defined(body) if body == defun.body)
        || engine.state.world.theorem(defun.name) == Some(equation);
    if same_body && old.formals == defun.formals {
        let measure = engine.state.world.recursion(defun.name).map(|recursion| recursion.measure);
        let differences = [
            ("guard", old.guard != defun.guard),
            ("mode", old.executable == defun.non_executable),
            ("measure", measure.zip(defun.measure).is_some_and(|(old, new)| old != new.logical())),
        ];
        return match differences
            .iter()
            .find(|difference| difference.1 && !old.builtin && !engine.state.stands_in(defun.name))
        {
            Some((what, _)) => illegal(format!("{} is defined already, with another {what}", defun.name)),
            None => Ok(()),
        };
    }
    // A book may repeat ACL2's wording of a built-in function, which need not be ours.
    if (old.builtin || engine.state.stands_in(defun.name)) && !old.program && old.formals.len() == defun.formals.len() {
        let (world, hints) = (engine.state.world.clone(), hints_of(engine, &defun.hints)?);
        // A guess is short, and a clock that ran out would make a legal form look illegal.
        let deadline = engine.deadline.take();
        let found = justify(engine, &world, equation, &hints, Purpose::Guess);
        engine.deadline = deadline;
        if let Ok(evidence) = found {
            return engine.confirm(defun.name, equation, &evidence);
        }
    }
    illegal(format!("{} is defined already, and differently", defun.name))
}

/// The order whose relation this is.
pub fn order_of(engine: &Engine, relation: Symbol) -> Outcome<Order> {
    match engine.state.orders.get(&relation) {
        _ if relation == sym::O_LESS => Ok(Order::Ordinal),
        Some(order) => Ok(*order),
        None if relation == sym!("L<") => Ok(Order::Lexicographic),
        None => illegal(format!("no :well-founded-relation rule is known for {relation}")),
    }
}

fn define(engine: &mut Engine, clique: &[Defun]) -> Outcome {
    let relation = clique.iter().find_map(|defun| defun.relation);
    let order = relation.map_or(Ok(engine.state.defaults.order), |relation| order_of(engine, relation))?;
    let unsaid = |defun: &Defun| {
        let sizes = defun.formals.iter().map(|&formal| size_of(formal));
        sum_of(sizes).filter(|_| engine.context.trusting && defun.measure_unsaid)
    };
    let definition = |defun: &Defun| Definition {
        order,
        loop_recursion: defun.loop_recursion,
        ..Definition::new(defun.name, defun.formals.clone(), defun.body, defun.measure.or_else(|| unsaid(defun)))
    };
    let definitions: Vec<Definition> = clique.iter().map(definition).collect();
    if engine.is_bootstrapping() {
        engine.checking(|world| world.define_built_in(&definitions))?;
    } else {
        let hints = Value::list(clique.iter().flat_map(|defun| defun.hints.iter().cloned()));
        let (definitions, evidence) = terminate(engine, &definitions, &hints)?;
        engine.checking(|world| world.define(&definitions, &evidence))?;
    }
    let mut descriptions = clique.iter().map(|defun| function_of(defun, Body::Constrained));
    engine.checking(|world| descriptions.try_fold(world, |world, description| world.describe(&description)))
}

/// The clique with all its measures, and the evidence that it terminates.
fn terminate(engine: &mut Engine, clique: &[Definition], hints: &Value) -> Outcome<(Vec<Definition>, Vec<Evidence>)> {
    let stubs = engine.state.world.with_stubs(clique)?;
    let guesses = measure_guesses(engine, clique)?;
    let name = clique[0].name;
    let outer = std::mem::replace(&mut engine.state.world, stubs.clone());
    let hints = hints_of(engine, hints);
    engine.state.world = outer;
    let hints = hints?;
    let mut try_guess = |guess: &[Definition], is_last: bool| -> Outcome<Vec<Evidence>> {
        let conditions = engine.state.world.termination_conditions(guess)?;
        let mut evidence = Vec::new();
        for condition in conditions {
            let measures = guess.iter().filter_map(|member| member.measure).map(untranslate);
            let describe = || {
                let measures: Vec<String> = measures.clone().map(|measure| measure.to_string()).collect();
                format!("{name} is not shown to terminate under the measure {}", measures.join(" and "))
            };
            let purpose = if is_last { Purpose::Obligation(&describe) } else { Purpose::Guess };
            evidence.push(justify(engine, &stubs, condition, &hints, purpose)?);
        }
        Ok(evidence)
    };
    if guesses.len() > 1 {
        for guess in &guesses {
            if let Ok(evidence) = try_guess(guess, false) {
                return Ok((guess.clone(), evidence));
            }
        }
    }
    Ok((guesses[0].clone(), try_guess(&guesses[0], true)?))
}

/// The clique under each plausible choice of the measures that were not given, likeliest first.
fn measure_guesses(engine: &Engine, clique: &[Definition]) -> Outcome<Vec<Vec<Definition>>> {
    let mut guesses = vec![Vec::new()];
    for member in clique {
        let name = member.name;
        let measures = match (Recursion::of(member, clique), member.measure) {
            (None, Some(_))
                if !engine.state.defaults.bogus_measure_ok
                    && !engine.context.trusting
                    && !member.body.functions().contains(&name) =>
            {
                return illegal(format!("{name} has a measure but is not recursive"));
            }
            (None, _) => vec![None],
            (Some(_), Some(given)) => vec![Some(given)],
            (Some(recursion), None) if engine.context.trusting => vec![measure_for_acl2s(member, &recursion)],
            (Some(recursion), None) => plausible_measures(member, &recursion).into_iter().map(Some).collect(),
        };
        if measures.is_empty() {
            return illegal(format!(
                "no formal of {name} is tested and changed by every recursive call, so declare a :measure"
            ));
        }
        let extend =
            |guess: &Vec<Definition>, measure| [&guess[..], &[Definition { measure, ..member.clone() }]].concat();
        let extended = measures.iter().flat_map(|&measure| guesses.iter().map(move |guess| extend(guess, measure)));
        guesses = extended.take(MOST_GUESSES).collect();
    }
    Ok(guesses)
}

pub fn verify_termination(engine: &mut Engine, form: &Value) -> Outcome {
    let specifications = if form.nth(1).is_cons() { form.cdr().clone() } else { Value::list([form.cdr().clone()]) };
    let name = symbol(specifications.car().car(), "a function's name")?;
    let (Some(function), Some(event)) = (engine.state.function(name), engine.state.event(name).cloned()) else {
        if reserved(name) {
            return unsupported(format!("the built-in {name}"));
        }
        return Err(Refusal::new(Status::Error, format!("{name} is not a function"))
            .for_want_of(&name.into(), Wanted::Function));
    };
    if !function.program {
        return engine.repeat(event);
    }
    let is_clique = head_name(&event.form) == "MUTUAL-RECURSION";
    let members = if is_clique { event.form.cdr().iter().collect() } else { vec![&event.form] };
    let mut revised = Vec::new();
    for member in members {
        let given = specifications.iter().find(|specification| specification.car() == member.nth(1));
        let mut declarations = vec![fill("(declare (xargs :mode :logic))", &[])];
        declarations.extend(given.into_iter().flat_map(|given| given.cdr().iter().cloned()));
        revised.push(with_declarations(member, &declarations)?);
    }
    let clique = engine.translator().defuns(&revised, false)?;
    admit(engine, &event.form, &clique)
}

pub fn defbadge(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name], _) = arguments(form, "")?;
    let name = symbol(name, "a function's name")?;
    engine.state.world = engine.state.world.add_badge(name)?;
    engine.commit(form, Effect::Badge(name))
}

pub fn defwarrant(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name], _) = arguments(form, "")?;
    let name = symbol(name, "a function's name")?;

    let warranted = engine.state.function(name).is_some_and(|function| function.warrant.is_some());
    let rule = engine.state.world.apply_rule_name(name);
    if let Some(event) = engine.state.event(rule).filter(|_| warranted) {
        return engine.repeat(event.clone());
    }
    engine.claim(rule)?;
    let world = engine.state.world.clone();
    let evidence = match world.warrant_condition(name)? {
        Some(condition) => {
            let describe = || format!("{name} reaches apply$, so its warrant needs {}", show(condition));
            Some(justify(engine, &world, condition, &Default::default(), Purpose::Obligation(&describe))?)
        }
        None => None,
    };
    engine.state.world = world.add_warrant(name, evidence.as_ref())?;
    engine.commit(form, Effect::Warrant(name, rule))
}

pub fn defchoose(engine: &mut Engine, form: &Value) -> Outcome {
    let ([name, bound, formals, body], options) = arguments(form, "STRENGTHEN")?;
    let name = symbol(name, "a function's name")?;
    if let Some(event) = engine.state.event(name).filter(|event| event.form == *form) {
        return engine.repeat(event.clone());
    }
    engine.claim(name)?;
    let (bound, formals) = (symbols(bound, "the bound variables")?, symbols(formals, "the formals")?);
    if bound.is_empty() {
        return illegal("defchoose needs a bound variable");
    }
    let body = engine.translator().lambda(&[&bound[..], &formals].concat(), body)?;
    let strengthen = !options.or_nil("STRENGTHEN").is_nil();
    engine.state.world = engine.state.world.choose(name, (&bound, &formals), body, strengthen)?;
    engine.commit(form, Effect::Functions(vec![name]))
}

/// `defprimitive` and `defunknown`, which only the built-in source may use.
pub fn bootstrap_form(engine: &mut Engine, form: &Value) -> Outcome {
    let body = if head_name(form) == "DEFPRIMITIVE" { Body::Primitive } else { Body::Constrained };
    let signature = engine.translator().signature(form)?;
    let mut function = function_of(&signature, body);
    function.guards_verified = true;
    engine.checking(|world| world.declare(function))?;
    engine.commit(form, Effect::Functions(vec![signature.name]))
}

/// The `defun` with these declarations, which replace any `xargs` that they give again.
fn with_declarations(defun: &Value, declarations: &[Value]) -> Outcome<Value> {
    let is_xargs = |specifier: &Value| specifier.car().is(sym!("XARGS"));
    let xargs = declarations.iter().flat_map(|declaration| declaration.cdr().iter()).filter(|each| is_xargs(each));
    let replaced: Vec<&str> = xargs.flat_map(|xargs| xargs.cdr().iter().step_by(2)).filter_map(keyword).collect();
    let mut parts = Vec::new();
    for (at, part) in items(defun, "a definition")?.into_iter().enumerate() {
        if at == 3 {
            parts.extend_from_slice(declarations);
        }
        parts.push(if at >= 3 { without_xargs(part, &replaced) } else { part.clone() });
    }
    Ok(Value::list(parts))
}

fn size_of(formal: Symbol) -> Term {
    Term::app(sym!("ACL2-COUNT"), &[Term::var(formal)])
}

fn sum_of(terms: impl Iterator<Item = Term>) -> Option<Term> {
    terms.reduce(|sum, term| Term::app(sym::PLUS, &[sum, term]))
}

/// What stands for the measure that ACL2 guessed, which its certificate does not have. The conditions are not kept, so
/// all that matters is that it has each variable of ACL2's: induction may not instantiate those.
fn measure_for_acl2s(definition: &Definition, recursion: &Recursion) -> Option<Term> {
    let controlling = controllers(definition, &recursion.calls).into_iter().map(|at| definition.formals[at]);
    sum_of(controlling.map(size_of)).or_else(|| sum_of(definition.formals.iter().copied().map(size_of)))
}

/// The size of each formal that every call tests and changes. Those that plainly shrink come first.
fn plausible_measures(definition: &Definition, recursion: &Recursion) -> Vec<Term> {
    fn is_part(term: Term, formal: Term) -> bool {
        match term.kind() {
            Kind::App(sym::CAR | sym::CDR, &[whole]) => whole == formal || is_part(whole, formal),
            Kind::App(sym::PLUS, &[left, right]) => [(left, right), (right, left)].iter().any(|&(step, whole)| {
                let negative = step.head() == Some(sym::NEGATE) || step.as_const().and_then(Value::as_i64) == Some(-1);
                negative && whole == formal
            }),
            _ => false,
        }
    }
    let formal = |at: usize| Term::var(definition.formals[at]);
    let mut positions = controllers(definition, &recursion.calls);
    let shrinking =
        |at| recursion.calls.iter().filter(move |call| call.args.iter().any(|&arg| is_part(arg, formal(at))));
    positions.sort_by_key(|&at| std::cmp::Reverse(shrinking(at).count()));
    positions.into_iter().map(|at| size_of(definition.formals[at])).collect()
}
