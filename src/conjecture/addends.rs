//! Lines up the sums of a claim, so that it may hold addend by addend.
//!
//! The claim becomes one about the total of a single list: the sum of multiples of each sum's addends, some of them
//! shifted or reversed.

use super::clause::Clause;
use super::elements::{indices, is_witness};
use super::testing::{Evidence, Tester};
use super::{Checkpoint, Lab, library};
use crate::kernel::Polynomial;
use crate::rewrite::{Role, term_of};
use crate::term::{Operator, ScionCall, Term};
use crate::value::{Value, sym};

/// The most multiples of sums that are shifted against each other.
const MOST_SHIFTED: usize = 4;
/// The most indices at which what is no sum may stand for one addend.
const MOST_PLACES: usize = 3;

/// The list of a sum's addends.
fn addends(sum: Term) -> Option<Term> {
    if sum.head() == library("TOTAL", &[]).head() {
        return Some(sum.args()[0]);
    }
    let call = ScionCall::of(sum).filter(|call| call.operator == Operator::Sum)?;
    let collected = |call: &ScionCall, target: Term| {
        let args = Vec::from_iter([call.function].into_iter().chain(call.globals).chain([target]));
        Term::app(Operator::Collect.scion(call.globals.is_some()), &args)
    };
    let is_filter =
        |filter: &ScionCall| filter.operator == Operator::When && filter.globals.is_some() == call.globals.is_some();
    Some(match ScionCall::of(call.target).filter(is_filter) {
        Some(filter) => library("MASKED", &[collected(&filter, filter.target), collected(&call, filter.target)]),
        None => collected(&call, call.target),
    })
}

/// That some multiples of sums, and a rest, come to zero or to no less.
pub struct Balance {
    /// Each factor, with the addends of its sum.
    pub sums: Vec<(Term, Term)>,
    rest: Term,
    is_equation: bool,
}

impl Balance {
    /// A claim as a balance, if it compares numbers and has a sum among them.
    pub fn of(claim: Term) -> Option<Balance> {
        let (margin, relation) = Clause::margin(claim)?;
        let (mut sums, mut rest) = (Vec::new(), Vec::new());
        for (atoms, factor) in margin.terms() {
            let mut others = atoms.clone();
            match atoms.iter().rposition(|&atom| addends(atom).is_some()).and_then(|at| addends(others.remove(at))) {
                Some(list) => sums.push((term_of(&Polynomial::new([(others, factor.clone())])), list)),
                None => rest.push((others, factor.clone())),
            }
        }
        let (rest, is_equation) = (term_of(&Polynomial::new(rest)), relation == crate::kernel::Relation::Zero);
        (!sums.is_empty()).then_some(Balance { sums, rest, is_equation })
    }

    /// The list for the sums, each as `arranged` leaves it, added to another.
    fn list(&self, other: Term, arranged: impl Fn(usize, Term) -> Term) -> Term {
        let add = |rest, (at, &(factor, list)): (usize, &(Term, Term))| {
            library("ADD-MULTIPLE", &[factor, arranged(at, list), rest])
        };
        self.sums.iter().enumerate().fold(other, add)
    }

    /// That the total of a list breaks the balance.
    fn denial(&self, list: Term) -> Term {
        let (total, zero) = (library("TOTAL", &[list]), Term::quote(0));
        if self.is_equation { Term::equal(total, zero).negate() } else { Term::less(total, zero) }
    }

    /// That no addend of a list does.
    fn pointwise(&self, list: Term) -> Term {
        let addend = |witness| library("ADDEND", &[library(witness, &[list]), list]);
        let zero = Term::quote(0);
        if self.is_equation {
            Term::equal(addend("NONZERO-INDEX"), zero)
        } else {
            Term::less(addend("NEGATIVE-INDEX"), zero).negate()
        }
    }

    /// The lists that stand for the rest: none at all, or one that has it at one of some indices.
    fn rests(&self, places: impl Iterator<Item = Term>) -> Vec<Term> {
        let has_rest = self.rest != Term::quote(0);
        let placed =
            places.take(if has_rest { MOST_PLACES } else { 0 }).map(|index| library("PLACED", &[index, self.rest]));
        (!has_rest || !self.is_equation).then(Term::nil).into_iter().chain(placed).collect()
    }

    /// The lists that have one of the rest's two terms as the first of so many addends, and the other as the last.
    fn at_both_ends(&self, count: Term) -> Vec<Term> {
        let (Some(sym::PLUS), &[one, other]) = (self.rest.head(), self.rest.args()) else { return Vec::new() };
        let placed = |first, last| {
            let ends = [(Term::quote(0), first), (Term::quote(-1).plus(count), last)]
                .map(|(at, term)| library("PLACED", &[at, term]));
            library("ADD-MULTIPLE", &[Term::quote(1), ends[0], ends[1]])
        };
        vec![placed(one, other), placed(other, one)]
    }

    /// The first sum written backwards.
    fn reversed(&self, rest: Term) -> Term {
        self.list(rest, |at, list| if at == 0 { Term::app(sym!("REVAPPEND"), &[list, Term::nil()]) } else { list })
    }

    /// The denial of the balance with the order of a double sum exchanged. The first sum is over the rows of a table,
    /// and the last over its columns. `entry` is the table's entry at `indices`.
    pub fn exchanged(&self, entry: Term, indices: [Term; 2]) -> Option<Term> {
        let formals = [sym!("I"), sym!("J"), sym!("G")];
        let [row, column, mut rest] = formals.map(Term::var);
        let mut globals: Vec<(Term, Term)> = Vec::new();
        let body = entry.replace(|part| match indices.iter().position(|&index| index == part) {
            Some(at) => Some([row, column][at]),
            None if part.is_ground() || indices.iter().any(|&index| part.contains(index)) => None,
            None => {
                if globals.iter().all(|global| global.0 != part) {
                    globals.push((part, Term::app(sym::CAR, &[rest])));
                    rest = Term::app(sym::CDR, &[rest]);
                }
                globals.iter().find(|global| global.0 == part).map(|global| global.1)
            }
        });
        let object = Value::list([sym::LAMBDA.into(), Value::list(formals.map(Value::from)), body.to_value()]);
        let values = Term::list(&Vec::from_iter(globals.iter().map(|global| global.0)));
        let table = [Term::quote(object), values, self.sums.first()?.1.length(), self.sums.last()?.1.length()];
        let nothing = library(
            "ADD-MULTIPLE",
            &[Term::quote(-1), library("ROW-TOTALS", &table), library("COLUMN-TOTALS", &table)],
        );
        Some(self.denial(self.list(nothing, |_, list| list)))
    }
}

/// The claim at which a goal is stuck.
pub fn claim_of(checkpoint: &Checkpoint) -> Term {
    Clause::of(checkpoint).conclusion
}

/// For a goal that claims a balance, the denials of it that are worth refuting at one index.
pub fn likely_alignments(lab: &Lab, checkpoint: &Checkpoint, balance: &Balance) -> Vec<Term> {
    let rests = balance.rests(indices(&super::offered(checkpoint)).into_iter());
    let straight = rests.iter().map(|&rest| balance.list(rest, |_, list| list));
    let is_first = !checkpoint.formula().subterms().into_iter().any(is_witness);
    let reversed = rests.first().filter(|_| is_first && balance.sums.len() == 2).map(|&rest| balance.reversed(rest));
    let (clause, mut tester) = (Clause::of(checkpoint), Tester::new(lab, checkpoint.formula()));
    // What a witness stands for is lost on values that meet no more than these.
    let own = Vec::from_iter(clause.hypotheses.iter().filter(|each| each.1 == Role::Hypothesis).map(|each| each.0));
    let is_possible = |&list: &Term| !is_first || tester.test(&own, balance.pointwise(list)) != Evidence::Refuted;
    straight.chain(reversed).filter(is_possible).map(|list| balance.denial(list)).collect()
}

/// The denial of a balance that tests find to hold at each index, and that would close a goal: its own claim, or
/// what is left of that when the induction hypothesis has been used.
pub fn tested_alignment(lab: &Lab, checkpoint: &Checkpoint) -> Option<Term> {
    let whole = Clause::of(checkpoint);
    whole
        .formula()
        .functions()
        .iter()
        .any(|&f| [false, true].map(|fancy| Operator::Sum.scion(fancy)).contains(&f))
        .then_some(())?;
    let mut tester = Tester::new(lab, whole.formula());
    let own = Vec::from_iter(whole.hypotheses.iter().filter(|each| each.1 == Role::Hypothesis).map(|each| each.0));
    let claims = whole.subtracted().into_iter().chain(whole.fertilized()).chain([whole.clone()]);
    claims.filter_map(|clause| Balance::of(clause.conclusion)).find_map(|balance| {
        let ends = super::distinct(balance.sums.iter().map(|sum| sum.1.length()));
        let mut rests = balance.rests(ends.iter().copied().take(MOST_PLACES - 1).chain([Term::quote(0)]));
        // Without the rest, the addends may be bounded though the claim does not follow.
        let is_harmless = Term::less(balance.rest, Term::quote(0)).negate();
        rests.retain(|rest| {
            !rest.is_nil() || balance.is_equation || tester.test(&own, is_harmless) == Evidence::Supported
        });
        rests.extend(balance.at_both_ends(ends[0]));
        let shifted = |rest: Term, shifts: usize| {
            balance.list(
                rest,
                |at, list| if shifts >> at & 1 == 1 { Term::app(sym::CONS, &[Term::quote(0), list]) } else { list },
            )
        };
        let shifts = 0..1 << balance.sums.len().min(MOST_SHIFTED);
        let lists = shifts.flat_map(|shifts| rests.iter().map(move |&rest| shifted(rest, shifts)));
        let mut lists = lists.chain(rests.iter().map(|&rest| balance.reversed(rest)));
        lists
            .find(|&list| tester.test(&own, balance.pointwise(list)) == Evidence::Supported)
            .map(|list| balance.denial(list))
    })
}
