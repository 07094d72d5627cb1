//! The fourteen scions of `FOR` loops.

use super::Term;
use crate::value::{Symbol, sym};

/// A clause of a `FOR` loop that has a scion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Until,
    When,
    Sum,
    Collect,
    Append,
    Always,
    Thereis,
}

impl Operator {
    /// All seven.
    pub const ALL: [Operator; 7] = {
        use Operator::*;
        [Until, When, Sum, Collect, Append, Always, Thereis]
    };

    /// The word that starts the clause.
    pub fn word(self) -> &'static str {
        ["UNTIL", "WHEN", "SUM", "COLLECT", "APPEND", "ALWAYS", "THEREIS"][self as usize]
    }

    /// Whether the clause only selects elements for the next one.
    pub fn is_filter(self) -> bool {
        matches!(self, Operator::Until | Operator::When)
    }

    /// The scion for the clause.
    pub fn scion(self, fancy: bool) -> Symbol {
        Symbol::acl2(&format!("{}${}", self.word(), if fancy { "+" } else { "" }))
    }
}

/// A call of one of the fourteen scions, taken apart.
#[derive(Clone, Copy)]
pub struct ScionCall {
    pub operator: Operator,
    pub function: Term,
    /// Present for a fancy scion.
    pub globals: Option<Term>,
    pub target: Term,
}

impl ScionCall {
    /// The parts of a term, if it is such a call.
    pub fn of(term: Term) -> Option<ScionCall> {
        let head = term.head()?;
        let (word, function, globals, target) = match *term.args() {
            [function, target] => (head.name().strip_suffix('$')?, function, None, target),
            [function, globals, target] => (head.name().strip_suffix("$+")?, function, Some(globals), target),
            _ => return None,
        };
        let operator = Operator::ALL.into_iter().find(|operator| operator.word() == word && head.is_in_acl2())?;
        Some(ScionCall { operator, function, globals, target })
    }
}

impl Term {
    /// Whether this is a call that a `loop$` translates to.
    pub fn is_loop(self) -> bool {
        self.head() == Some(sym::DO) || ScionCall::of(self).is_some()
    }
}
