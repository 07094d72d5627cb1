//! Events that hold other events: `encapsulate`, `local`, `progn`, `skip-proofs` and the testing forms.

use std::rc::Rc;

use super::Status;
use super::engine::{Engine, Proofs};
use super::forms::{Keywords, acl2_name, arguments, brief, fill, items, keyword, list_of, symbol, symbols};
use super::refusal::{Outcome, Refusal, illegal, unsupported};
use super::state::{Effect, Event};
use crate::eval::{Body, Function, interrupted};
use crate::kernel::Provenance;
use crate::value::{Symbol, Value};

/// How a message refers to a form: its head and its name.
pub fn heading(form: &Value) -> String {
    match (acl2_name(form.car()), form.nth(1)) {
        (Some("LOCAL"), inner) => heading(inner),
        (_, name) if name.is_cons() || name.is_nil() => format!("({} ...)", brief(form.car())),
        (_, name) => format!("({} {} ...)", brief(form.car()), brief(name)),
    }
}

impl Engine {
    /// Runs a form that is part of a larger one, so that a failure says `place`.
    pub fn run_part(&mut self, form: &Value, place: impl Fn() -> String) -> Outcome {
        let earlier = self.passed_over.take();
        let outcome = self.run(form).map_err(|refusal| refusal.within(place()));
        self.passed_over = earlier.or(self.passed_over.take().map(|refusal| refusal.within(place())));
        outcome
    }

    fn run_all(&mut self, forms: &Value) -> Outcome {
        self.within(
            |context| context.embedded = true,
            |engine| forms.iter().try_for_each(|form| engine.run_part(form, || format!("in {}", heading(form)))),
        )
    }

    pub fn progn(&mut self, form: &Value) -> Outcome {
        self.run_all(form.cdr())
    }

    pub fn local(&mut self, form: &Value) -> Outcome {
        let ([inner], _) = arguments(form, "")?;
        // No proof is sought that could need it.
        if self.is_trusted() && !self.context.witnessing {
            return Ok(());
        }
        let (logged, defaults) = (self.log.len(), self.state.defaults);
        self.run_embedded(inner)?;
        self.log.truncate(logged);
        self.state.defaults = defaults;
        Ok(())
    }

    pub fn skip_proofs(&mut self, form: &Value) -> Outcome {
        let ([inner], _) = arguments(form, "")?;
        self.within(|context| context.proofs = Proofs::Assume(Provenance::SkipProofs), |engine| engine.run(inner))
    }

    pub fn encapsulate(&mut self, form: &Value) -> Outcome {
        if let Some(event) = self.state.scopes.iter().find(|event| event.form == *form && introduces_names(event)) {
            return self.repeat(event.clone());
        }
        let signatures = items(form.nth(1), "the signatures")?.into_iter().map(|signature| self.signature(signature));
        let signatures: Vec<Function> = signatures.collect::<Outcome<_>>()?;
        let names: Vec<Symbol> = signatures.iter().map(|signature| signature.name).collect();
        names.iter().try_for_each(|&name| self.claim(name))?;

        let (outer, logged) = (self.state.clone(), self.log.len());
        self.within(|context| context.witnessing |= !names.is_empty(), |engine| engine.run_all(form.cdr().cdr()))?;
        let mut events = self.log.split_off(logged);
        if let Some(name) = events.iter().flat_map(|event| event.effect.names()).find(|name| names.contains(name)) {
            return illegal(format!("{name} has a signature, so its definition must be local"));
        }
        // The witnesses' guards are verified as a formality: a constrained function never runs.
        events.retain(|event| !matches!(&event.effect, Effect::Guards(clique) if names.contains(&clique[0])));
        events.splice(
            ..0,
            names.iter().map(|&name| Rc::new(Event { form: form.clone(), effect: Effect::Functions(vec![name]) })),
        );

        let inner = std::mem::replace(&mut self.state, outer);
        let event = Rc::new(Event { form: form.clone(), effect: Effect::Scope(events) });
        self.state.import(&inner.world, &signatures, &event)?;
        self.log.push(event);
        Ok(())
    }

    /// `((f * *) => *)` or `(f (x y) t)`, with any options.
    fn signature(&self, form: &Value) -> Outcome<Function> {
        let is_star = |value: &Value| value.as_symbol().is_some_and(|symbol| symbol.name() == "*");
        let (name, inputs, result) = match form.car().as_cons() {
            Some((name, inputs)) if form.nth(1).as_symbol().is_some_and(|arrow| arrow.name() == "=>") => {
                (name, inputs, form.nth(2))
            }
            None if form.iter().count() >= 3 => (form.car(), form.nth(1), form.nth(2)),
            _ => return illegal(format!("{} is not a signature", brief(form))),
        };
        let (options, starred) = (Keywords::any(form.cdr().cdr().cdr())?, form.car().is_cons());
        let outputs = if acl2_name(result.car()) == Some("MV") { result.cdr().iter().collect() } else { vec![result] };
        let uses_stobj = if starred {
            !inputs.iter().chain(outputs.iter().copied()).all(is_star)
        } else {
            options.get("STOBJS").is_some() || inputs.iter().any(|input| input.is(sym!("STATE")))
        };
        if uses_stobj {
            return unsupported("state and stobjs");
        }
        let formals = match options.get("FORMALS") {
            _ if !starred => symbols(inputs, "the formals")?,
            Some(formals) => symbols(formals, "the formals")?,
            None => (1..=inputs.iter().count()).map(|at| Symbol::acl2(&format!("X{at}"))).collect(),
        };
        if formals.len() != inputs.iter().count() {
            return illegal(format!("the formals of the signature {} are not one for each input", brief(form)));
        }
        let guard = self.translator().lambda(&formals, options.get("GUARD").unwrap_or(&Value::T))?;
        let mut function = Function::new(symbol(name, "a function's name")?, formals, Body::Constrained);
        (function.guard, function.outputs, function.guards_verified) = (guard, outputs.len(), true);
        Ok(function)
    }

    pub fn defstub(&mut self, form: &Value) -> Outcome {
        let starred = form.nth(3).as_symbol().is_some_and(|arrow| arrow.name() == "=>");
        let shape = Value::cons(Value::cons(form.nth(1).clone(), form.nth(2).clone()), form.cdr().cdr().cdr().clone());
        let function = self.signature(if starred { &shape } else { form.cdr() })?;
        let name = function.name;
        if let Some(event) = self.state.event(name).filter(|event| event.form == *form) {
            return self.repeat(event.clone());
        }
        self.claim(name)?;
        if let Some(free) = function.guard.variables().iter().find(|variable| !function.formals.contains(variable)) {
            return illegal(format!("the guard mentions {free}, which is not among {}", list_of(&function.formals)));
        }
        self.checking(|world| world.declare(function))?;
        self.commit(form, Effect::Functions(vec![name]))
    }

    /// Runs forms for their verdict alone: the world stays as it was, and nothing is assumed.
    fn try_out(&mut self, form: &Value) -> Outcome {
        let head = symbol(form.car(), "an event")?.name();
        let body = match head {
            "MUST-PROVE" | "MUST-NOT-PROVE" => vec![fill("(thm . $0)", &[form.cdr()])],
            "MUST-SUCCEED*" => form.cdr().iter().take_while(|part| keyword(part).is_none()).cloned().collect(),
            _ => vec![form.nth(1).clone()],
        };
        let (state, logged, ledger) = (self.state.clone(), self.log.len(), self.ledger.take());
        let outcome = self.within(
            |context| (context.assume_failed, context.embedded) = (false, false),
            |engine| body.iter().try_for_each(|form| engine.run(form)),
        );
        (self.state, self.ledger, self.report.value, self.report.redundant) = (state, ledger, None, false);
        self.log.truncate(logged);
        outcome
    }

    pub fn must_fail(&mut self, form: &Value) -> Outcome {
        if form.cdr().is_nil() {
            return illegal(format!("{} takes a form", form.car()));
        }
        // A test leaves nothing in the world, so only a search has reason to run it.
        if self.context.proofs != Proofs::Search {
            return Ok(());
        }
        let report = self.report.clone();
        match self.try_out(form) {
            Ok(()) => Err(Refusal::new(Status::Failed, format!("{} was accepted", heading(form.nth(1))))),
            Err(refusal) if refusal.status == Status::Unsupported || interrupted() => Err(refusal),
            Err(_) => {
                self.report = super::Report { stats: self.report.stats.take(), ..report };
                Ok(())
            }
        }
    }

    pub fn must_succeed(&mut self, form: &Value) -> Outcome {
        if self.context.proofs == Proofs::Search { self.try_out(form) } else { Ok(()) }
    }
}

fn introduces_names(event: &Event) -> bool {
    match &event.effect {
        Effect::Scope(events) => events.iter().any(|event| introduces_names(event)),
        effect => !effect.names().is_empty(),
    }
}
