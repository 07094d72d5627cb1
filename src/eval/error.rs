//! Why a term has no value.

use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// A value in a message is cut off after about this many characters.
const LONGEST_VALUE: usize = 200;

/// Why an evaluation gave no value.
#[derive(Clone, Debug, thiserror::Error)]
pub enum EvalError {
    /// The axioms do not give the value of a call of this function.
    #[error("{}", unknown(*.0))]
    Unknown(Symbol),
    /// `apply$` reached a function that has no warrant.
    #[error("apply$ knows nothing of {0}, which has no warrant; add (defwarrant {0})")]
    Unwarranted(Symbol),
    /// `apply$` reached a scion with a function or expression that is not tame.
    #[error("the value of apply$ on {0} is not specified, since an argument is not tame")]
    Untame(Symbol),
    /// The function is for reasoning only.
    #[error("{0} is not executable")]
    NotExecutable(Symbol),
    /// The variable has no value.
    #[error("the variable {0} has no value")]
    Unbound(Symbol),
    /// A guard is false.
    #[error("{}", .0.describe(Term::to_value))]
    Guard(Box<Violation>),
    /// The program called `hard-error`.
    #[error("hard error in {context}: {}", message.trim())]
    Hard { context: String, message: String },
    /// The steps ran out.
    #[error("the evaluation takes too many steps")]
    Steps,
    /// The deadline passed.
    #[error("the evaluation ran out of time")]
    Timeout,
    /// The user asked to stop.
    #[error("the evaluation was interrupted")]
    Interrupted,
    /// The memory ran out.
    #[error("the evaluation needs more memory than it may use: a list is too long or a recursion too deep")]
    Memory,
    /// A number would be too large.
    #[error("the evaluation needs a number of more than {0} bits")]
    NumberSize(u64),
}

fn unknown(name: Symbol) -> String {
    match name.name() {
        "UNTAME-APPLY$" | "UNTAME-EV$" => {
            "the value is not specified: a function or term that is not tame is applied".into()
        }
        "APPLY$-USERFN" | "BADGE-USERFN" => {
            "the value is not specified: something that is no function is applied".into()
        }
        _ => format!("the value of this call of {name} is not specified, so it cannot be evaluated"),
    }
}

impl EvalError {
    /// Whether a limit was reached, so that the term may yet have a value.
    pub fn is_exhausted(&self) -> bool {
        use EvalError::*;
        matches!(self, Steps | Timeout | Interrupted | Memory | NumberSize(_))
    }

    pub(super) fn guard(function: Symbol, guard: Term, names: &[Symbol], values: Vec<Value>) -> EvalError {
        EvalError::Guard(Box::new(Violation { function, guard, bindings: names.iter().copied().zip(values).collect() }))
    }
}

/// A guard, with values that make it false.
#[derive(Clone, Debug)]
pub struct Violation {
    function: Symbol,
    guard: Term,
    bindings: Vec<(Symbol, Value)>,
}

impl Violation {
    /// The message, with terms as `show` writes them.
    pub fn describe(&self, show: impl Fn(Term) -> Value) -> String {
        let brief = |value: &Value| value.abbreviated(LONGEST_VALUE);
        match (self.function, self.bindings.as_slice()) {
            (sym::THE_CHECK, [_, (_, spec), (_, value)]) => {
                format!("guard violation: {} is not of the declared type {}", brief(value), brief(spec))
            }
            (name, [_, (_, test)]) if name == sym!("CHECK-DCL-GUARDIAN") => {
                let test = Term::read(test).map_or_else(|| test.clone(), show);
                format!("guard violation: the type declaration {} is false", brief(&test))
            }
            (name, bindings) => {
                let used = self.guard.variables();
                let shown = bindings.iter().filter(|binding| used.is_empty() || used.contains(&binding.0));
                let values: Vec<String> = shown.map(|(name, value)| format!("{name} = {}", brief(value))).collect();
                let owner = if name == sym::LAMBDA { "a loop body or lambda".into() } else { name.to_string() };
                let guard = brief(&show(self.guard));
                format!("guard violation: the guard of {owner}, {guard}, is false for {}", values.join(", "))
            }
        }
    }
}
