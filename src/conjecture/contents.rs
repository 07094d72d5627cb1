//! Guesses what a user's function does with the elements that it is given, for goals about permutation and order.

use super::summaries::{is_predicate, variants};
use super::testing::{Evidence, Tester};
use super::usage::Usage;
use super::{Lab, distinct, fresh, library};
use crate::term::Term;
use crate::value::{Symbol, Value, sym};

/// The library's words for permutation and order, on the variables that say what each is given.
pub(super) fn templates() -> Vec<Term> {
    let [x, y, number, numbers] = [sym!("X"), sym!("Y"), sym!("NUMBER"), sym!("NUMBERS")].map(Term::var);
    let lists = [numbers, Term::app(sym::CONS, &[number, numbers])];
    let extremes = ["LEAST", "GREATEST"].into_iter().flat_map(|name| lists.map(|list| library(name, &[list])));
    let bags = ["SAME-BAG", "WITHIN-BAG"].map(|name| library(name, &[x, y]));
    bags.into_iter().chain([in_order(numbers)]).chain(extremes).collect()
}

fn in_order(list: Term) -> Term {
    library("IN-ORDER", &[list])
}

/// The recognisers of a kind of list of numbers, and of its elements.
#[derive(Clone, Copy)]
pub(super) struct Elements {
    pub list: Symbol,
    pub each: Symbol,
}

impl Elements {
    /// The kind that a formula assumes, or else the widest.
    pub fn of(formula: Term) -> Elements {
        let kinds = [(sym!("NAT-LISTP"), sym::NATP), (sym!("INTEGER-LISTP"), sym::INTEGERP)];
        let assumed = kinds.into_iter().find(|kind| formula.functions().contains(&kind.0));
        let (list, each) = assumed.unwrap_or((sym!("RATIONAL-LISTP"), sym::RATIONALP));
        Elements { list, each }
    }
}

/// That two lists which a formula claims to be equal are the same bag, if tests find them always in order.
pub fn sorted_sides(lab: &Lab, formula: Term) -> Option<Term> {
    let (hypotheses, conclusion) = formula.as_implication();
    let &[left, right] = conclusion.args() else { return None };
    (conclusion.head() == Some(sym::EQUAL) && formula.functions().contains(&Elements::of(formula).list))
        .then_some(())?;
    let mut tester = Tester::new(lab, formula);
    let is_short = Term::app(sym::CONSP, &[Term::app(sym::CDR, &[left])]).negate();
    let is_sorted = tester.test(&hypotheses, is_short) == Evidence::Refuted
        && tester.test(&hypotheses, in_order(left)) == Evidence::Supported;
    is_sorted.then(|| library("SAME-BAG", &[left, right]))
}

/// Whether a formula is about permutation or order.
pub fn is_about_contents(lab: &Lab, formula: Term) -> bool {
    let words = Vec::from_iter(templates().into_iter().map(Term::head));
    formula.subterms().into_iter().any(|part| words.contains(&lab.head_of(part)))
}

/// A call that lists the elements of a tree, and the argument that is the tree.
type View = Option<(Term, Term)>;

fn listed(view: View, value: Term) -> Term {
    view.map_or(value, |(lister, tree)| lister.map_args(|arg| if arg == tree { value } else { Term::nil() }))
}

/// Where the elements are in a call: in the lists that it makes, in those that it takes, and alone.
struct Flow {
    made: Vec<Term>,
    lists: Vec<Term>,
    singles: Vec<Term>,
    /// What says whether an element of the lists gets through.
    kept: Term,
    /// The variable for any element.
    element: Term,
}

impl Flow {
    fn typings(&self, kind: Elements) -> Vec<Term> {
        let lists = self.lists.iter().map(|&list| Term::app(kind.list, &[list]));
        self.singles.iter().map(|&single| Term::app(kind.each, &[single])).chain(lists).collect()
    }

    /// That the last list made has all the elements which the others lack.
    fn counts(&self) -> Option<Term> {
        let count = |&list: &Term| library("OCCURRENCES", &[self.element, list]);
        let once = |&single: &Term| Term::branch(Term::equal(self.element, single), Term::quote(1), Term::quote(0));
        let (last, others) = self.made.split_last()?;
        let elsewhere = others.iter().map(|list| Term::app(sym::NEGATE, &[count(list)]));
        let given = self.singles.iter().map(once).chain(self.lists.iter().map(count)).chain(elsewhere);
        let given = given.reduce(Term::plus)?;
        Some(Term::equal(
            count(last),
            if self.kept.is_true() { given } else { Term::branch(self.kept, given, Term::quote(0)) },
        ))
    }

    fn members(&self, made: Term) -> Term {
        let member = |&list: &Term| Term::app(sym!("MEMBER-EQUAL"), &[self.element, list]);
        let sources = self.singles.iter().map(|&single| Term::equal(self.element, single));
        let absences = Vec::from_iter(sources.chain(self.lists.iter().map(member)).map(Term::negate));
        let conditions = [Term::and(&absences).negate(), self.kept];
        Term::app(sym::IFF, &[member(&made), Term::and(&conditions[..if self.kept.is_true() { 1 } else { 2 }])])
    }
}

/// What follows if a call gives just the elements that it is given, or those that pass a test: claims in the order to prove them, each
/// in a few variants. A tree's elements are those of the list that one of the `others` makes of it.
pub fn contents(lab: &Lab, call: Term, others: &[Term], formula: Term) -> Option<Vec<Vec<Term>>> {
    let is_builder = |call: Term| call.head().is_some_and(|function| !is_predicate(lab, function));
    is_builder(call).then_some(())?;
    let (mut tester, kind) = (Tester::new(lab, call), Elements::of(formula));
    let mut views: Vec<View> = Vec::new();
    for &other in others.iter().filter(|&&other| other != call && is_builder(other)) {
        let tree = tester.variables(other).into_iter().find(|entry| entry.1.tree);
        views.extend(tree.map(|(name, _)| Some((other, Term::var(name)))));
    }
    // Random values are seldom trees of the right shape, so tests may not tell a tree from a list.
    views.push(None);
    let (lists, singles): (Vec<(Symbol, Usage)>, _) =
        tester.variables(call).into_iter().partition(|entry| entry.1.list);
    let outputs = match lab.world.definitions().get(call.head()?)?.outputs {
        1 => vec![call],
        many => {
            Vec::from_iter((0..many).map(|at| Term::app(sym!("MV-NTH"), &[Term::quote(Value::from_usize(at)), call])))
        }
    };
    let element = Term::var(fresh("E", &call.variables()));
    let flow_by = |(made, taken): (View, View)| Flow {
        made: outputs.iter().map(|&output| listed(made, output)).collect(),
        lists: lists.iter().map(|&(name, usage)| listed(taken.filter(|_| usage.tree), Term::var(name))).collect(),
        singles: singles.iter().map(|entry| Term::var(entry.0)).collect(),
        kept: Term::t(),
        element,
    };
    // A filter keeps an element if it keeps it when that is the only one.
    let filter = (lists.len() == 1 && outputs.len() == 1).then(|| {
        let alone = call.substitute(&[(lists[0].0, Term::list(&[element]))]);
        Flow { singles: Vec::new(), kept: Term::app(sym::CONSP, &[alone]), ..flow_by((None, None)) }
    });
    let mut flows =
        views.iter().flat_map(|&made| views.iter().map(move |&taken| (made, taken))).map(flow_by).chain(filter);
    let (flow, counts) = flows.find_map(|flow| {
        let counts = variants(&mut tester, &flow.typings(kind), flow.counts()?)?;
        Some((flow, counts))
    })?;
    let typings = flow.typings(kind);
    let ordered = [&typings[..], &Vec::from_iter(flow.lists.iter().copied().map(in_order))].concat();
    let mut claims = Vec::new();
    for &made in &flow.made {
        claims.extend(variants(&mut tester, &typings, Term::app(sym::TRUE_LISTP, &[made])));
        claims.extend(variants(&mut tester, &typings, Term::app(kind.list, &[made])));
    }
    claims.push(counts);
    if let [made] = flow.made[..] {
        claims.extend(variants(&mut tester, &typings, flow.members(made)));
        let forms = [&typings, &ordered].into_iter().filter_map(|given| variants(&mut tester, given, in_order(made)));
        claims.push(distinct(forms.flatten()));
    }
    Some(claims)
}
