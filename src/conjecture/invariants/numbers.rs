//! The numbers in a program's states, and the equations and bounds among them.

use super::candidates::{Guesser, pairs, plus};
use super::polynomials::{equations, residue};
use crate::conjecture::distinct;
use crate::kernel::{Polynomial, Rational};
use crate::rewrite::{is_arithmetic, is_interpreted, polynomial_of, term_of};
use crate::term::Term;
use crate::value::{Value, sym};

/// The most numbers that are compared, and the highest degree of an equation among them.
const MOST_NUMBERS: usize = 20;
const HIGHEST_DEGREE: usize = 5;
/// The most states from which equations are worked out. They are then tested on all.
const MOST_ROWS: usize = 220;
/// The fewest values that a number must take to be in an equation that is not linear.
const FEWEST_VALUES: usize = 4;
/// The most terms of an equation that multiplies what functions give. Such values are small, and fit a longer one by chance.
const LONGEST_PRODUCT: usize = 5;
/// The furthest that one number may be from another for a bound between them to be more than chance.
const NEAR: i64 = 3;

/// A term that was a number in most states, with its values.
pub(super) type Number = (Term, Vec<Value>);

/// That one term exceeds another by no more than a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bound {
    pub low: Term,
    pub high: Term,
    most: i64,
}

impl Bound {
    pub fn formula(self) -> Term {
        Term::less(plus(self.most, self.high), self.low).negate()
    }

    /// Whether arithmetic alone speaks of its sides.
    pub fn is_plain(self) -> bool {
        is_plain(self.low) && is_plain(self.high)
    }
}

/// Whether an equation multiplies no two unknowns.
pub(super) fn is_linear(equation: Term) -> bool {
    equation
        .args()
        .iter()
        .filter_map(|&side| polynomial_of(side))
        .all(|side| side.terms().iter().all(|term| term.0.len() < 2))
}

fn is_plain(term: Term) -> bool {
    term.functions().into_iter().all(|function| is_interpreted(function) || function == sym!("LEN"))
}

impl Guesser<'_> {
    /// How many elements have been taken off each list that is walked.
    fn consumed(&self) -> Vec<Term> {
        let changes = self.program.changes();
        let is_walked = |name| changes.contains(&(name, Term::app(sym::CDR, &[Term::var(name)])));
        let walked = self.program.start.iter().filter(|entry| is_walked(entry.0) && self.program.ghosts.is_empty());
        walked.map(|&(name, first)| first.length().minus(Term::var(name).length())).collect()
    }

    /// By how much each comparison of the theorem's holds, either way, of what has been walked so far.
    fn margins(&self) -> Vec<Term> {
        let mut compared = Term::list(&[&self.goals[..], &self.program.given].concat()).subterms();
        compared.retain(|part| part.head() == Some(sym::LESS) && part.args().iter().all(|side| side.head().is_some()));
        let histories =
            self.program.ghosts.iter().map(|ghost| Term::var(ghost.name)).filter(|ghost| self.lists.contains(ghost));
        let so_far = histories.flat_map(|done| compared.iter().flat_map(move |&test| self.with_list(test, done)));
        so_far.flat_map(|test| [test.args()[0].minus(test.args()[1]), test.args()[1].minus(test.args()[0])]).collect()
    }

    /// The numbers, with those of the state last.
    pub(super) fn find_numbers(&self) -> Vec<Number> {
        let lengths = self.lists.iter().map(|list| list.length()).collect();
        let comparisons = self.tests.iter().filter(|test| matches!(test.head(), Some(sym::LESS | sym::EQUAL)));
        let compared = comparisons.flat_map(|test| test.args()).copied().collect();
        let starts = self.program.start.iter().map(|entry| entry.1).collect();
        let mut terms = distinct(
            [self.counters.clone(), lengths, self.consumed(), self.margins(), self.observations(), compared, starts]
                .concat(),
        );
        // Remainders have no place in equations among the whole numbers.
        let reduced = Vec::from_iter(self.program.ghosts.iter().filter_map(|ghost| ghost.reduced.map(Term::var)));
        let is_reduced =
            |term: &Term| reduced.iter().any(|&each| term.contains(each)) || term.head() == Some(sym!("MOD"));
        terms.retain(|term| !term.is_ground() && (reduced.is_empty() || !is_reduced(term)));
        let number = |term: Term| {
            let values = self.states.values(term)?;
            // A variable that is no number counts as zero, so such states need not be left out.
            (2 * values.iter().filter(|value| value.is_rational()).count() > values.len()).then_some(())?;
            Some((
                term,
                values.into_iter().map(|value| if value.is_number() { value } else { Value::Int(0) }).collect(),
            ))
        };
        let mut numbers = Vec::from_iter(terms.into_iter().filter_map(number).take(MOST_NUMBERS));
        numbers.sort_by_key(|number: &Number| self.is_state(number.0));
        numbers
    }

    /// Linear equations among all the numbers in some states, and if `curved`, polynomial ones among those that are left.
    pub(super) fn equations(&self, rows: &[usize], curved: bool) -> Vec<Term> {
        let numbers: Vec<_> = self.numbers.iter().filter(|number| !is_arithmetic(number.0)).collect();
        let rows = rows
            .iter()
            .step_by(rows.len().div_ceil(MOST_ROWS).max(1))
            .filter(|&&row| numbers.iter().all(|number| number.1[row].is_rational()));
        let columns: Vec<Vec<u64>> =
            numbers.iter().map(|number| rows.clone().filter_map(|&row| residue(&number.1[row])).collect()).collect();
        let (budget, mut unknowns) = (&self.states.tester.lab.budget, Vec::from_iter(0..numbers.len()));
        let mut found = equations(&columns, &mut unknowns, 1, budget);
        // A number that took few values is a root of many polynomials.
        unknowns.retain(|&at| curved && rustc_hash::FxHashSet::from_iter(&columns[at]).len() >= FEWEST_VALUES);
        let is_likely = |zero: &Polynomial<usize>| {
            zero.terms().len() <= LONGEST_PRODUCT || zero.atoms().all(|at| numbers[at].0.as_var().is_some())
        };
        found.extend(equations(&columns, &mut unknowns.clone(), 2, budget).into_iter().filter(is_likely));
        unknowns.retain(|&at| numbers[at].0.as_var().is_some());
        let higher = equations(&columns, &mut unknowns, HIGHEST_DEGREE, budget);
        found.extend(higher.into_iter().filter(|zero| zero.terms().iter().any(|term| term.0.len() > 2)));
        let equation = |zero: Polynomial<usize>| {
            let side = |sign: &Rational| {
                let terms = zero
                    .terms()
                    .iter()
                    .map(|(atoms, factor)| (atoms.iter().map(|&at| numbers[at].0).collect(), factor * sign));
                let side = term_of(&Polynomial::new(terms.filter(|term| term.1.sign().is_gt())));
                // A lone term may be no number, and is then equal to a sum only as a number.
                let is_number = is_arithmetic(side) || self.states.support(Term::app(sym::ACL2_NUMBERP, &[side]));
                if is_number { side } else { Term::quote(0).plus(side) }
            };
            Term::equal(side(&Rational::ONE), side(&Rational::MINUS_ONE))
        };
        found.into_iter().map(equation).collect()
    }

    /// The tightest bound of each number by each other, or by a constant, in some states. There is none where an
    /// equation says more.
    pub(super) fn bounds(&self, rows: &[usize]) -> Vec<Bound> {
        let zero = (Term::quote(0), vec![Value::Int(0); self.states.all.len()]);
        let numbers = Vec::from_iter(self.numbers.iter().chain([&zero]));
        let bound = |(low, high): (&&Number, &&Number)| {
            self.states.tester.lab.budget.spend(rows.len() as u64 / 32);
            let differences = rows.iter().map(|&row| low.1[row].add(&high.1[row].negate()));
            let most = differences.clone().max_by(Value::compare_numbers)?;
            (is_arithmetic(low.0) || is_arithmetic(high.0) || differences.clone().any(|each| each != most))
                .then_some(())?;
            // What a function gives is seldom large on small values, so only a plain order counts there.
            let near = if is_plain(low.0) && is_plain(high.0) { -NEAR..=NEAR } else { -1..=0 };
            Some(Bound { low: low.0, high: high.0, most: most.as_i64().filter(|most| near.contains(most))? })
        };
        pairs(&numbers).filter(|(low, high)| self.is_state(low.0) || self.is_state(high.0)).filter_map(bound).collect()
    }
}
