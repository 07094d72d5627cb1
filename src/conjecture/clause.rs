//! A stuck goal as an implication, and the ways to restate it that need no testing.

use super::elements::is_witness;
use super::testing::{Evidence, Tester};
use super::{Checkpoint, Conjecture, fresh};
use crate::kernel::{Polynomial, Rational, Relation};
use crate::rewrite::{Role, is_arithmetic, is_interpreted, normalized, polynomial_of, term_of};
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// An implication on its way to becoming a conjecture.
#[derive(Clone)]
pub(super) struct Clause {
    pub hypotheses: Vec<(Term, Role)>,
    pub conclusion: Term,
    /// What its new variables stand for in the goal.
    pub instance: Substitution,
    /// Formulas that show the hypotheses which were added for new variables.
    pub conditions: Vec<Term>,
}

impl Clause {
    pub fn of(checkpoint: &Checkpoint) -> Clause {
        let mut hypotheses: Vec<(Term, Role)> = checkpoint.literals.iter().map(|each| (each.term, each.role)).collect();
        let denied = hypotheses.iter().rposition(|each| each.1 == Role::Conclusion);
        let denied = denied.or_else(|| (0..hypotheses.len()).max_by_key(|&at| hypotheses[at].0.size()));
        let conclusion = denied.map_or_else(Term::nil, |at| hypotheses.remove(at).0.negate());
        Clause { hypotheses, conclusion, instance: Substitution::new(), conditions: Vec::new() }
    }

    pub fn terms(&self) -> Vec<Term> {
        self.hypotheses.iter().map(|each| each.0).collect()
    }

    pub fn formula(&self) -> Term {
        Term::implies(&self.terms(), self.conclusion)
    }

    pub fn conjecture(&self) -> Conjecture {
        Conjecture { formula: self.formula(), instance: self.instance.clone(), conditions: self.conditions.clone() }
    }

    pub fn map(&self, mut change: impl FnMut(Term) -> Term) -> Clause {
        let mut hypotheses: Vec<(Term, Role)> = Vec::new();
        for &(term, role) in &self.hypotheses {
            let term = change(term);
            if !term.is_true() && hypotheses.iter().all(|each| each.0 != term) {
                hypotheses.push((term, role));
            }
        }
        Clause {
            hypotheses,
            conclusion: change(self.conclusion),
            instance: self.instance.clone(),
            conditions: self.conditions.clone(),
        }
    }

    /// The clause with one more hypothesis, at the front.
    pub fn assuming(&self, hypothesis: Term) -> Clause {
        let mut clause = self.clone();
        clause.hypotheses.insert(0, (hypothesis, Role::Hypothesis));
        clause
    }

    pub fn without(&self, position: usize) -> Clause {
        let mut clause = self.clone();
        clause.hypotheses.remove(position);
        clause
    }

    /// The clause with only the hypotheses that speak of a call in its conclusion.
    pub fn neighbourhood(&self) -> Clause {
        let mut calls = self.conclusion.subterms();
        calls.retain(|call| {
            call.head().is_some_and(|f| !is_interpreted(f) && !matches!(f, sym::CAR | sym::CDR | sym::CONS))
        });
        let mut clause = self.clone();
        clause.hypotheses.retain(|each| calls.iter().any(|&call| each.0.contains(call)));
        clause
    }

    /// The clause with the denial of each hypothesis as its conclusion in turn, the largest first.
    pub fn contrapositives(&self) -> Vec<Clause> {
        let turned = |position: usize| {
            let conclusion = self.hypotheses[position].0.negate();
            Clause { conclusion, ..self.without(position).assuming(self.conclusion.negate()) }
        };
        let mut all: Vec<Clause> = (0..self.hypotheses.len()).map(turned).collect();
        all.sort_by_key(|clause| std::cmp::Reverse(clause.conclusion.size()));
        all
    }

    /// A new variable that stands for a term.
    pub fn name(&mut self, term: Term, stem: &str) -> Term {
        let taken: Vec<Symbol> =
            self.formula().variables().into_iter().chain(self.instance.iter().map(|e| e.0)).collect();
        let name = fresh(stem, &taken);
        self.instance.push((name, term.substitute(&self.instance)));
        Term::var(name)
    }

    pub fn test(&self, tester: &mut Tester) -> Evidence {
        tester.test(&self.terms(), self.conclusion)
    }

    /// The clause with a variable for each index that a rule has named.
    pub fn with_named_witnesses(self) -> Clause {
        let Some(witness) = self.formula().subterms().into_iter().rfind(|&part| is_witness(part)) else { return self };
        let (clause, variable) = self.abstracted(witness);
        clause.assuming(Term::app(sym::NATP, &[variable])).with_named_witnesses()
    }

    /// The clause without what stands in the way of generalising it.
    pub fn prepared(self) -> Clause {
        let clause = self.substituted().eliminated();
        // Stray instances of the induction hypothesis tie terms together that would be better apart.
        let mut lean = clause.clone();
        lean.hypotheses.retain(|each| each.1 != Role::Generalized);
        if lean.hypotheses.len() < clause.hypotheses.len()
            && lean.fertilized().len() >= clause.fertilized().len().min(1)
        {
            lean
        } else {
            clause
        }
    }

    /// Substitutes the hypotheses that define a variable.
    fn substituted(self) -> Clause {
        for (position, &(hypothesis, role)) in self.hypotheses.iter().enumerate() {
            let Kind::App(sym::EQUAL, &[left, right]) = hypothesis.kind() else { continue };
            for (variable, value) in [(left, right), (right, left)] {
                if let Some(name) = variable
                    .as_var()
                    .filter(|_| !value.contains(variable) && !matches!(role, Role::Inductive | Role::Generalized))
                {
                    return self.without(position).map(|term| term.substitute(&[(name, value)])).substituted();
                }
            }
        }
        self
    }

    /// Writes each variable that is a cons and is taken apart as a `cons` of new variables.
    fn eliminated(mut self) -> Clause {
        let formula = self.formula();
        let taken_apart = |&(hypothesis, _): &(Term, Role)| match hypothesis.kind() {
            Kind::App(sym::CONSP, &[list]) if list.as_var().is_some() => {
                [sym::CAR, sym::CDR].iter().any(|&accessor| formula.contains(Term::app(accessor, &[list])))
            }
            _ => false,
        };
        let Some(position) = self.hypotheses.iter().position(taken_apart) else { return self };
        let list = self.hypotheses[position].0.args()[0];
        let (car, cdr) = (Term::app(sym::CAR, &[list]), Term::app(sym::CDR, &[list]));
        let (first, rest) = (self.name(car, "E"), self.name(cdr, "L"));
        let change = |term: Term| match term {
            _ if term == car => Some(first),
            _ if term == cdr => Some(rest),
            _ => (term == list).then(|| Term::app(sym::CONS, &[first, rest])),
        };
        self.without(position).map(|term| term.replace(change)).substituted().eliminated()
    }

    /// The clauses that come of using one equation in the conclusion and throwing it away.
    pub fn fertilized(&self) -> Vec<Clause> {
        let mut found = Vec::new();
        let mut order: Vec<usize> = (0..self.hypotheses.len()).collect();
        order.sort_by_key(|&at| self.hypotheses[at].1 != Role::Inductive);
        for position in order {
            for (from, to) in orientations(self.hypotheses[position].0) {
                let swap = |term: Term| tidy(term.replace(|part| (part == from).then_some(to)));
                let mut conclusions = Vec::new();
                if let Kind::App(sym::EQUAL, &[left, right]) = self.conclusion.kind() {
                    conclusions.extend([Term::equal(left, swap(right)), Term::equal(swap(left), right)].map(tidy));
                }
                conclusions.push(swap(self.conclusion));
                conclusions.retain(|&conclusion| conclusion != self.conclusion && self.conclusion.contains(from));
                found.extend(conclusions.into_iter().map(|conclusion| Clause { conclusion, ..self.without(position) }));
            }
        }
        found
    }

    /// A comparison of numbers, as that of one polynomial with zero.
    pub fn margin(claim: Term) -> Option<(Polynomial<Term>, Relation)> {
        let (high, low, relation) = match (claim.kind(), claim.negate().kind()) {
            (Kind::App(sym::EQUAL, &[left, right]), _) => (left, right, Relation::Zero),
            (Kind::App(sym::LESS, &[low, high]), _) => (high, low, Relation::Positive),
            (_, Kind::App(sym::LESS, &[high, low])) => (high, low, Relation::NonNegative),
            _ => return None,
        };
        Some((polynomial_of(high)?.minus(&polynomial_of(low)?), relation))
    }

    /// The clause whose conclusion is the difference of its own and an induction hypothesis, both comparisons of numbers.
    /// That uses the hypothesis up, where neither side of it stands in the conclusion to be replaced.
    pub fn subtracted(&self) -> Option<Clause> {
        let (own, wanted) = Clause::margin(self.conclusion)?;
        let is_equation = wanted == Relation::Zero;
        (!is_equation || self.conclusion.args().iter().any(|&side| is_arithmetic(side))).then_some(())?;
        let inductive = self.hypotheses.iter().enumerate().filter(|(_, each)| each.1 == Role::Inductive);
        let mut margins = inductive.filter_map(|(at, each)| Some((at, Clause::margin(each.0)?)));
        let is_shared = |theirs: &Polynomial<Term>| {
            theirs.atoms().any(|atom| atom.head().is_some() && own.atoms().any(|each| each == atom))
        };
        let (position, (theirs, known)) =
            margins.find(
                |(_, (theirs, known))| {
                    if is_equation { *known == wanted } else { *known != Relation::Zero && is_shared(theirs) }
                },
            )?;
        let (rest, zero) = (term_of(&own.minus(&theirs)), Term::quote(0));
        let conclusion = match wanted {
            Relation::Zero => Term::equal(rest, zero),
            Relation::Positive if known != wanted => Term::less(zero, rest),
            _ => Term::less(rest, zero).negate(),
        };
        Some(Clause { conclusion, ..self.without(position) })
    }

    /// The clause with the context that both sides of its conclusion share taken off.
    pub fn cancelled(&self) -> Option<Clause> {
        let Kind::App(sym::EQUAL, &[left, right]) = self.conclusion.kind() else { return None };
        let mut differing = left.args().iter().zip(right.args()).filter(|pair| pair.0 != pair.1);
        let (&one, &other) = differing.next().filter(|_| left.head() == right.head() && differing.next().is_none())?;
        Some(Clause { conclusion: Term::equal(one, other), ..self.clone() })
    }

    /// Names one of two numbers that a function is given, and writes the other as that plus the difference.
    pub fn differenced(&self) -> Option<Clause> {
        let calls = self.conclusion.subterms();
        let mut pairs = calls.iter().flat_map(|one| calls.iter().map(move |other| (one, other)));
        pairs.find_map(|(one, other)| {
            let same = one != other && one.head() == other.head() && !is_interpreted(one.head()?);
            let (&small, &large) = one
                .args()
                .iter()
                .zip(other.args())
                .find(|pair| same && is_arithmetic(*pair.0) && is_arithmetic(*pair.1))?;
            let difference = polynomial_of(large)?.minus(&polynomial_of(small)?);
            let difference = term_of(&difference);
            let (mut clause, variable) = self.abstracted(small);
            clause.hypotheses.push((Term::app(sym::NATP, &[variable]), Role::Hypothesis));
            let sum = Term::app(sym::PLUS, &[difference, variable]);
            difference.as_var().map(|_| clause.map(|each| each.replace(|part| (part == large).then_some(sum))))
        })
    }

    /// How often each call occurs, largest first. The literals themselves do not count.
    pub fn occurrences(&self) -> Vec<(Term, usize)> {
        fn count(term: Term, inside: bool, found: &mut Vec<(Term, usize)>) {
            let Some(function) = term.head() else { return };
            if inside {
                match found.iter_mut().find(|entry| entry.0 == term) {
                    Some(entry) => return entry.1 += 1,
                    None => found.push((term, 1)),
                }
            }
            term.args().iter().for_each(|&arg| count(arg, inside || function != sym::NOT, found));
        }
        let mut found = Vec::new();
        self.terms().into_iter().chain([self.conclusion]).for_each(|term| count(term, false, &mut found));
        found.sort_by_key(|entry| std::cmp::Reverse(entry.0.size()));
        found
    }

    /// The clause with a variable for a term, and that variable.
    pub fn abstracted(&self, term: Term) -> (Clause, Term) {
        let mut clause = self.clone();
        let variable = clause.name(term, "V");
        (clause.map(|each| each.replace(|part| (part == term).then_some(variable))), variable)
    }
}

/// A term with its arithmetic in normal form.
pub(super) fn tidy(term: Term) -> Term {
    term.rebuild(|part| normalized(part, &|_| false))
}

/// The ways to read an equation as the replacement of one term by another.
fn orientations(equation: Term) -> Vec<(Term, Term)> {
    let Kind::App(sym::EQUAL, &[left, right]) = equation.kind() else { return Vec::new() };
    let mut found = vec![(left, right), (right, left)];
    if let Some((one, other)) =
        polynomial_of(left).zip(polynomial_of(right)).filter(|_| is_arithmetic(left) || is_arithmetic(right))
    {
        let zero = one.minus(&other);
        // Replacing the largest term gains the most.
        for (atoms, factor) in zero.terms().iter().rev().filter(|term| term.0.len() == 1 && term.0[0].head().is_some())
        {
            let value = Polynomial::atom(atoms[0]).plus(&(&Rational::MINUS_ONE * &factor.reciprocal()), &zero);
            if atoms[0] != left && atoms[0] != right {
                found.push((atoms[0], term_of(&value)));
            }
        }
    }
    found.retain(|pair| pair.0.as_const().is_none() && !pair.1.contains(pair.0) || pair.0.as_var().is_some());
    found
}
