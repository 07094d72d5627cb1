//! A conditional equation laid out for rewriting, with a number for each distinct subterm.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Kind, Term};
use crate::value::sym;

/// The number of a subterm of a schema.
pub type Part = usize;

/// `(implies (and hypotheses...) (equal left right))`, where `left` is a call.
#[derive(Default)]
pub struct Schema {
    /// Each subterm, with the numbers of its arguments.
    pub parts: Vec<(Term, SmallVec<[Part; 3]>)>,
    /// The number of each subterm.
    pub numbers: FxHashMap<Term, Part>,
    /// The hypotheses, in order.
    pub hypotheses: Vec<Part>,
    /// The left side.
    pub left: Part,
    /// The right side.
    pub right: Part,
}

impl Schema {
    /// The schema of a formula that has that form.
    pub fn of(formula: Term) -> Option<Schema> {
        let (hypotheses, conclusion) = formula.as_implication();
        let Kind::App(sym::EQUAL, &[left, right]) = conclusion.kind() else { return None };
        left.head()?;
        let mut schema = Schema::default();
        (schema.left, schema.right) = (schema.number(left), schema.number(right));
        schema.hypotheses = hypotheses.into_iter().map(|hypothesis| schema.number(hypothesis)).collect();
        Some(schema)
    }

    fn number(&mut self, term: Term) -> Part {
        if let Some(&known) = self.numbers.get(&term) {
            return known;
        }
        let args = term.args().iter().map(|&arg| self.number(arg)).collect();
        self.parts.push((term, args));
        self.numbers.insert(term, self.parts.len() - 1);
        self.parts.len() - 1
    }
}
