//! Forms that evaluate: the top level, `defconst`, `assert-event`, `value-triple` and `make-event`.

use std::cell::RefCell;

use super::Status;
use super::engine::Engine;
use super::forms::{Keywords, acl2_name, arguments, brief, items, keyword, symbol, unquoted};
use super::refusal::{Outcome, Refusal, illegal};
use super::state::{Effect, State};
use crate::eval::{EvalError, GuardChecking, Limits, TopLevel, execute};
use crate::native;
use crate::term::Term;
use crate::translate::is_constant_name;
use crate::value::{Symbol, Value};

/// What one form prints past this many bytes is dropped.
const MOST_OUTPUT: usize = 16 << 20;

/// Where a printed value is cut short. One that shares its parts can be exponentially long.
const LONGEST_VALUE: usize = 256 << 20;

/// The steps that a term in a theory expression may take.
const THEORY_STEPS: u64 = 10_000_000;

/// How forms are evaluated. Undoing an event does not change this.
pub struct Evaluation {
    pub guard_checking: GuardChecking,
    pub traced: Vec<Symbol>,
}

impl Default for Evaluation {
    fn default() -> Evaluation {
        Evaluation { guard_checking: GuardChecking::On, traced: Vec::new() }
    }
}

impl From<EvalError> for Box<Refusal> {
    fn from(error: EvalError) -> Box<Refusal> {
        let stopped = matches!(error, EvalError::Timeout | EvalError::Interrupted);
        Refusal::new(if stopped { Status::Timeout } else { Status::Error }, error)
    }
}

/// The value of a closed form in a theory expression.
pub fn constant_value(state: &State, form: &Value) -> Outcome<Value> {
    let settings = TopLevel { limits: Limits::steps(THEORY_STEPS), ..TopLevel::default() };
    Ok(execute(state.world.definitions(), state.translator().constant(form)?, &settings)?)
}

fn guard_checking(value: &Value) -> Outcome<GuardChecking> {
    match keyword(value) {
        None if value.is_nil() => Ok(GuardChecking::Off),
        None if *value == Value::T => Ok(GuardChecking::On),
        Some("NOWARN") => Ok(GuardChecking::On),
        Some("NONE") => Ok(GuardChecking::None),
        Some("ALL") => Ok(GuardChecking::All),
        _ => illegal(format!("guard checking can be t, nil, :nowarn, :all or :none, but not {}", brief(value))),
    }
}

/// The form with `x` for each result that is `(value x)`, which mentions `state` only to hand it back.
fn without_error_triples(form: &Value) -> Value {
    let last = form.iter().count().saturating_sub(1);
    let results = |is_result: &dyn Fn(usize) -> bool, change: fn(&Value) -> Value| {
        let parts = form.iter().enumerate().map(|(at, part)| if is_result(at) { change(part) } else { part.clone() });
        Value::dotted(parts, form.final_cdr().clone())
    };
    match acl2_name(form.car()) {
        Some("VALUE" | "VALUE-TRIPLE") if last == 1 => form.nth(1).clone(),
        Some("MV") if last == 3 && form.nth(1).is_nil() && form.nth(3).is(sym!("STATE")) => form.nth(2).clone(),
        Some("LET" | "LET*" | "MV-LET" | "PROG2$") => results(&|at| at == last, without_error_triples),
        Some("IF") => results(&|at| at >= 2, without_error_triples),
        Some("COND") => results(&|at| at >= 1, |clause| match clause.iter().count() {
            2 => Value::list([clause.car().clone(), without_error_triples(clause.nth(1))]),
            _ => clause.clone(),
        }),
        _ => form.clone(),
    }
}

impl Engine {
    /// Machine code runs only if the value is just to be shown or tested, so that no event depends on it.
    fn execute(&mut self, term: Term, natively: bool) -> Outcome<Value> {
        if let Some(value) = term.as_const() {
            return Ok(value.clone());
        }
        let printed = RefCell::new(&mut self.report.output);
        let output = |text: &str| {
            let mut printed = printed.borrow_mut();
            if printed.len() < MOST_OUTPUT {
                printed.push_str(text);
            }
        };
        let settings = TopLevel {
            guard_checking: self.evaluation.guard_checking,
            limits: Limits { deadline: self.deadline, memory: self.options.memory, ..Limits::default() },
            output: &output,
            traced: &self.evaluation.traced,
            accelerator: natively.then_some(native::accelerator),
        };
        Ok(execute(self.state.world.definitions(), term, &settings)?)
    }

    /// The value of a closed form, or the list of its values, and how many it has.
    fn values_of(&mut self, form: &Value, natively: bool) -> Outcome<(Value, usize)> {
        let (term, outputs) = self.translator().top_level(form)?;
        Ok((self.execute(term, natively)?, outputs))
    }

    fn first_value_of(&mut self, form: &Value) -> Outcome<Value> {
        self.values_of(form, true).map(|(value, outputs)| if outputs > 1 { value.car().clone() } else { value })
    }

    pub fn value_of_constant(&mut self, form: &Value) -> Outcome<Value> {
        self.execute(self.translator().constant(form)?, false)
    }

    pub fn print_value(&mut self, form: &Value) -> Outcome {
        self.report.value = Some(self.values_of(form, true)?.0.abbreviated(LONGEST_VALUE));
        Ok(())
    }

    pub fn defconst(&mut self, form: &Value) -> Outcome {
        let (&[name, body] | &[name, body, _]) = items(form.cdr(), "a form")?.as_slice() else {
            return illegal("defconst takes a name and a form");
        };
        let Some(name) = name.as_symbol().filter(|&name| is_constant_name(name)) else {
            return illegal(format!("{} cannot name a constant, whose name starts and ends with *", brief(name)));
        };
        let earlier = self.state.event(name).cloned();
        let value = match earlier {
            Some(event) if event.form == *form => return self.repeat(event),
            _ => self.value_of_constant(body)?,
        };
        if let Some(event) = earlier.filter(|_| self.state.syntax.constant(name) == Some(&value)) {
            return self.repeat(event);
        }
        self.claim(name)?;
        self.commit(form, Effect::Constant(name, value))
    }

    pub fn assert_event(&mut self, form: &Value) -> Outcome {
        let bang = symbol(form.car(), "an event")?.name() == "ASSERT!";
        let options = Keywords::any(if bang { &Value::NIL } else { form.cdr().cdr() })?;
        if self.first_value_of(form.nth(1))?.is_nil() {
            let said = options.get("MSG").and_then(Value::as_string).map(|message| format!(" ({message})"));
            let message = format!("the assertion is false{}: {}", said.unwrap_or_default(), brief(form.nth(1)));
            return Err(Refusal::new(Status::Failed, message));
        }
        let then = if bang { form.nth(2) } else { options.or_nil("EVENT") };
        if then.is_nil() { Ok(()) } else { self.run(then) }
    }

    pub fn value_triple(&mut self, form: &Value) -> Outcome {
        let ([body], options) = arguments(form, "CHECK ON-SKIP-PROOFS SAFE-MODE STOBJS-OUT CTX")?;
        let value = self.first_value_of(body)?;
        if value.is_nil() && !options.or_nil("CHECK").is_nil() {
            return Err(Refusal::new(Status::Failed, format!("the assertion is false: {}", brief(body))));
        }
        if !self.context.embedded && keyword(&value) != Some("INVISIBLE") {
            self.report.value = Some(value.abbreviated(LONGEST_VALUE));
        }
        Ok(())
    }

    pub fn make_event(&mut self, form: &Value) -> Outcome {
        let ([body], _) = arguments(form, "CHECK-EXPANSION EXPANSION? ON-BEHALF-OF SAVE-EVENT-DATA")?;
        let (state, logged) = (self.state.clone(), self.log.len());
        let expansion = self.expansion_of(body)?;
        self.state = state;
        self.log.truncate(logged);
        // It may have symbols of a package that has just been undone.
        self.state.world.check_code(Term::quote(expansion.clone()))?;
        self.run_expansion(&expansion)
    }

    /// The event that the body of a `make-event` gives. Events may run on the way; the caller undoes them.
    fn expansion_of(&mut self, body: &Value) -> Outcome<Value> {
        if acl2_name(body.car()) == Some("ER-PROGN") && body.cdr().is_cons() {
            let steps: Vec<&Value> = body.cdr().iter().collect();
            for step in &steps[..steps.len() - 1] {
                self.run_embedded(step)?;
            }
            return self.expansion_of(steps[steps.len() - 1]);
        }
        match self.values_of(&without_error_triples(body), false)? {
            (expansion, 1) => Ok(expansion),
            _ => illegal("the form of make-event must have one value"),
        }
    }

    fn run_expansion(&mut self, expansion: &Value) -> Outcome {
        match (keyword(expansion.car()), expansion.cdr()) {
            (Some("DO-PROOFS"), rest) => self.run_expansion(rest.car()),
            (Some("OR"), alternatives) if alternatives.cdr().is_nil() => self.run_expansion(alternatives.car()),
            (Some("OR"), alternatives) => {
                let first = |engine: &mut Engine| engine.attempt(|engine| engine.run_expansion(alternatives.car()));
                let outcome = self.within(|context| context.assume_failed = false, first);
                outcome
                    .or_else(|_| self.run_expansion(&Value::cons(expansion.car().clone(), alternatives.cdr().clone())))
            }
            _ => self.run_embedded(expansion),
        }
    }

    pub fn set_guard_checking(&mut self, form: &Value) -> Outcome {
        let ([value], _) = arguments(form, "")?;
        self.evaluation.guard_checking = guard_checking(unquoted(value))?;
        Ok(())
    }

    pub fn with_guard_checking(&mut self, form: &Value) -> Outcome {
        let ([value, event], _) = arguments(form, "")?;
        let outer = std::mem::replace(&mut self.evaluation.guard_checking, guard_checking(unquoted(value))?);
        let outcome = self.run(event);
        self.evaluation.guard_checking = outer;
        outcome
    }

    /// `trace$` and `untrace$`.
    pub fn trace(&mut self, form: &Value) -> Outcome {
        let mut names = Vec::new();
        for specification in form.cdr().iter() {
            let name = if specification.is_cons() { specification.car() } else { specification };
            match self.state.resolve(symbol(name, "a function's name")?) {
                name if self.state.function(name).is_some() => names.push(name),
                name => return illegal(format!("{name} is not a function")),
            }
        }
        let (traced, tracing) = (&mut self.evaluation.traced, form.car().is(sym!("TRACE$")));
        traced.retain(|name| !names.contains(name) && (tracing || !names.is_empty()));
        traced.extend(names.into_iter().filter(|_| tracing));
        self.report.value = Some(super::forms::list_of(traced).to_string());
        Ok(())
    }
}
