//! Runs terms against a table of definitions.
//!
//! The kernel trusts [`plain`], which follows definitions. For all else, and for a computation that is too long for
//! that, terms are compiled for a small register machine, a function at a time and on first use.
#![forbid(unsafe_code)]

pub mod accelerator;
mod compile;
mod definitions;
mod error;
mod format;
mod indexed;
mod limits;
mod machine;
pub mod plain;
mod primitives;
pub mod program;
mod services;
mod shortcuts;
mod tame;
#[cfg(test)]
pub mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use definitions::{Badge, Body, Definitions, Function, Ilk};
pub use error::EvalError;
pub use limits::{Limits, interrupted, set_interrupted};
pub use tame::{Tame, badge, needs_no_warrant, tame_function, warrants_to_fit};

use crate::term::{Kind, Term};
use crate::value::{Symbol, Value};
use accelerator::Accelerator;
use machine::{Machine, Workspace};
use program::{Key, Mode, Program};

/// The result of a ground term is remembered if it took this many steps, since the kernel will ask for it again.
const WORTH_REMEMBERING: u64 = 10_000;

/// The most nodes that a term may have, counted as a tree, to be evaluated in the logic.
const LARGEST_TREE: usize = 10_000_000;

/// How many results are remembered.
const MOST_REMEMBERED: usize = 256;

/// What has been worked out from one table of definitions.
#[derive(Default)]
struct Cache {
    tame: RefCell<FxHashMap<Value, Option<Rc<Tame>>>>,
    results: RefCell<FxHashMap<Term, Evaluated>>,
    logic: RefCell<Workspace>,
    /// For each setting, with and without traced or memoized functions. A macro is expanded without.
    top_level: RefCell<FxHashMap<(GuardChecking, bool), Workspace>>,
}

/// A value in the logic.
#[derive(Clone, Debug)]
pub struct Evaluated {
    /// The value.
    pub value: Value,
    /// The functions whose warrants it relies on.
    pub warrants: Vec<Symbol>,
    /// The steps that it took.
    pub steps: u64,
}

fn run_in_logic<'v>(
    definitions: &Definitions,
    key: Key,
    args: impl Iterator<Item = &'v Value>,
    limits: &Limits,
) -> Result<Evaluated, EvalError> {
    let mut space = definitions.cache.logic.borrow_mut();
    let mut machine = Machine::new(definitions, &mut space, limits, None);
    let value = machine.run(key, args)?;
    Ok(Evaluated { value, steps: machine.meter.steps(), warrants: machine.warrants })
}

/// The value of a call in the logic: guards play no part, and there are no effects.
pub fn call(definitions: &Definitions, name: Symbol, args: &[Value], limits: &Limits) -> Result<Evaluated, EvalError> {
    definitions.get(name).filter(|function| function.formals.len() == args.len()).ok_or(EvalError::Unknown(name))?;
    run_in_logic(definitions, Key::Entry(name), args.iter(), limits)
}

/// The value of a term in the logic, where its variables have these values.
pub fn evaluate(
    definitions: &Definitions,
    term: Term,
    bindings: &[(Symbol, Value)],
    limits: &Limits,
) -> Result<Evaluated, EvalError> {
    let results = &definitions.cache.results;
    if let Some(known) = results.borrow().get(&term) {
        return if known.steps <= limits.steps { Ok(known.clone()) } else { Err(EvalError::Steps) };
    }
    let result = match term.kind() {
        // A call on constants needs no code of its own.
        Kind::App(name, args)
            if definitions.get(name).is_some_and(|function| function.formals.len() == args.len())
                && args.iter().all(|arg| arg.as_const().is_some()) =>
        {
            run_in_logic(definitions, Key::Entry(name), args.iter().filter_map(|arg| arg.as_const()), limits)?
        }
        _ => {
            // Shared parts are evaluated each time, with many operations to a step.
            if term.size() > LARGEST_TREE {
                return Err(EvalError::Steps);
            }
            let key = Key::Term(term, bindings.iter().map(|binding| binding.0).collect(), Mode::Logic);
            run_in_logic(definitions, key, bindings.iter().map(|binding| &binding.1), limits)?
        }
    };
    if term.is_ground() && result.steps >= WORTH_REMEMBERING {
        let mut results = results.borrow_mut();
        if results.len() >= MOST_REMEMBERED {
            results.clear();
        }
        results.insert(term, result.clone());
    }
    Ok(result)
}

/// The settings of `set-guard-checking`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GuardChecking {
    /// `t`: a false guard is an error, but a function's calls of itself are not checked.
    On,
    /// `:all`: those calls are checked too.
    All,
    /// `nil`: where a guard is false, the logical definition runs.
    Off,
    /// `:none`: guards are not evaluated.
    None,
}

/// How a term is run at the top level.
pub struct TopLevel<'a> {
    /// What becomes of guards.
    pub guard_checking: GuardChecking,
    /// How much it may spend.
    pub limits: Limits,
    /// Takes what `cw`, `time$` and `trace$` print.
    pub output: &'a dyn Fn(&str),
    /// The functions whose calls are printed.
    pub traced: &'a [Symbol],
    /// The functions that remember their values.
    pub memoized: &'a [Symbol],
    /// Makes what is to run the hot code, if anything is.
    pub accelerator: Option<fn() -> Box<dyn Accelerator>>,
}

impl Default for TopLevel<'_> {
    fn default() -> Self {
        let output = &|text: &str| _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
        TopLevel {
            guard_checking: GuardChecking::On,
            limits: Limits::default(),
            output,
            traced: &[],
            memoized: &[],
            accelerator: None,
        }
    }
}

/// Runs a closed term as ACL2's top level does: with guards, effects, `:program` functions, and all warrants true.
pub fn execute(definitions: &Definitions, term: Term, top: &TopLevel) -> Result<Value, EvalError> {
    Ok(execute_with(definitions, term, &[], top)?.0)
}

/// The same for a term whose variables have the given values. Also tells how many steps it took.
pub fn execute_with(
    definitions: &Definitions,
    term: Term,
    bindings: &[(Symbol, Value)],
    top: &TopLevel,
) -> Result<(Value, u64), EvalError> {
    let fresh = || Workspace::new(Program::new(top));
    let mut spaces = definitions.cache.top_level.borrow_mut();
    let is_plain = top.traced.is_empty() && top.memoized.is_empty();
    let space = spaces.entry((top.guard_checking, is_plain)).or_insert_with(fresh);
    if space.program.traced != top.traced || space.program.memoized != top.memoized {
        *space = fresh();
    }
    let key = Key::Term(term, bindings.iter().map(|binding| binding.0).collect(), Mode::Checked);
    let mut machine = Machine::new(definitions, space, &top.limits, Some(top));
    let value = machine.run(key, bindings.iter().map(|binding| &binding.1));
    indexed::trim();
    Ok((value?, machine.meter.steps()))
}
