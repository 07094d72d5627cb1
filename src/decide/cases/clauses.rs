//! The connectives of a graph as clauses, with a variable for the truth of each class that is not decided.
//!
//! The proof of a clause is a contradiction that assumes the opposite of each of its literals.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Literal, literal};
use crate::kernel::types::Type;
use crate::rewrite::{Graph, Reason, Why};
use crate::value::sym;

/// Truth values for some arguments of a connective, and the truth value that they give it.
type Row = (&'static [Option<bool>], bool);

const YES: Option<bool> = Some(true);
const NO: Option<bool> = Some(false);
const NOT: [Row; 2] = [(&[YES], false), (&[NO], true)];
const IMPLIES: [Row; 3] = [(&[NO, None], true), (&[None, YES], true), (&[YES, NO], false)];
const IFF: [Row; 4] = [(&[YES, YES], true), (&[NO, NO], true), (&[YES, NO], false), (&[NO, YES], false)];
const IF: [Row; 6] = [
    (&[YES, YES, None], true),
    (&[YES, NO, None], false),
    (&[NO, None, YES], true),
    (&[NO, None, NO], false),
    (&[None, YES, YES], true),
    (&[None, NO, NO], false),
];

/// The truth table of a node, if it is a connective.
pub(super) fn table(graph: &Graph, node: Id) -> Option<&'static [Row]> {
    match graph.function(node)? {
        sym::NOT => Some(&NOT),
        sym::IMPLIES => Some(&IMPLIES),
        sym::IF => Some(&IF),
        sym::IFF => Some(&IFF),
        sym::EQUAL if graph.args(node).iter().all(|&arg| graph.type_of(arg).within(Type::BOOLEAN)) => Some(&IFF),
        _ => None,
    }
}

/// Why a clause holds.
pub(super) enum Source {
    /// By a row of a connective's table.
    Table(Id, Row),
    /// Of two numbers, one is equal to, less than or greater than the other: these three calls.
    Trichotomy([Id; 3]),
    /// By this contradiction.
    Theory(Why),
}

/// Variables, and the clauses that tie them.
#[derive(Default)]
pub(super) struct Clauses {
    /// The node that each variable stands for, and the variable of each class.
    atoms: Vec<Id>,
    variables: FxHashMap<Id, usize>,
    /// The connectives whose tables have been added or are in `pending`.
    met: FxHashSet<Id>,
    pending: Vec<Id>,
    clauses: Vec<(Vec<Literal>, Source)>,
}

impl Clauses {
    /// The node of each variable.
    pub fn atoms(&self) -> &[Id] {
        &self.atoms
    }

    /// The clauses so far.
    pub fn take(&mut self) -> Vec<(Vec<Literal>, Source)> {
        std::mem::take(&mut self.clauses)
    }

    /// The variable of a node whose truth is not known. The connectives of its class are tied to it by `finish`.
    pub fn variable(&mut self, graph: &Graph, node: Id) -> usize {
        *self.variables.entry(graph.class(node)).or_insert_with(|| {
            let connectives = graph.members(node).iter().filter(|&&member| table(graph, member).is_some());
            self.pending
                .extend(connectives.filter(|&&member| !graph.info(member).duplicate && self.met.insert(member)));
            self.atoms.push(node);
            self.atoms.len() - 1
        })
    }

    /// Adds the tables of the connectives whose truth is known, and of all that they reach.
    pub fn add_connectives(&mut self, graph: &Graph) {
        let is_known =
            |&node: &Id| table(graph, node).is_some() && graph.truth(node).is_some() && !graph.info(node).duplicate;
        self.pending.extend(graph.nodes().filter(is_known));
        self.finish(graph);
    }

    /// Adds the tables that new variables have brought.
    pub fn finish(&mut self, graph: &Graph) {
        while let Some(node) = self.pending.pop() {
            for &row in table(graph, node).unwrap_or_default() {
                let given = graph.args(node).iter().zip(row.0).filter_map(|(&arg, truth)| Some((arg, (*truth)?)));
                self.forbid(graph, given.chain([(node, !row.1)]), Source::Table(node, row));
            }
        }
    }

    /// Adds that three calls are not all false.
    pub fn add_trichotomy(&mut self, graph: &Graph, calls: [Id; 3]) {
        self.forbid(graph, calls.into_iter().map(|call| (call, false)), Source::Trichotomy(calls));
        self.finish(graph);
    }

    /// Adds the clause that some nodes do not all have these truth values, unless that is plain.
    fn forbid(&mut self, graph: &Graph, values: impl Iterator<Item = (Id, bool)> + Clone, source: Source) {
        if values.clone().any(|(node, truth)| graph.truth(node) == Some(!truth)) {
            return;
        }
        let open = values.filter(|&(node, _)| graph.truth(node).is_none());
        let mut literals: Vec<Literal> =
            open.map(|(node, truth)| literal(self.variable(graph, node), !truth)).collect();
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).all(|pair| pair[1] != super::negated(pair[0])) {
            self.clauses.push((literals, source));
        }
    }

    /// Why a node has a truth value: by the graph, or by assuming it of the node's variable.
    pub fn assumed(&self, graph: &Graph, node: Id, truth: bool) -> Why {
        let Some(&variable) = self.variables.get(&graph.class(node)) else {
            return graph.typing(node).expect("a node with no variable has a known truth value");
        };
        let (atom, why) = (self.atoms[variable], Reason::Assume(self.atoms[variable], truth).into());
        if atom == node { why } else { Reason::Moved(why, atom, node).into() }
    }

    /// The same, with the rest of what is known of the node's type.
    pub fn typed(&self, graph: &Graph, node: Id, truth: bool) -> Why {
        let assumed = self.assumed(graph, node, truth);
        graph.typing(node).map_or(assumed.clone(), |known| Reason::Meet(assumed, known).into())
    }

    /// The proof of a clause.
    pub fn why(&self, graph: &Graph, source: &Source) -> Why {
        match *source {
            Source::Table(node, (values, truth)) => {
                let why = if graph.function(node) == Some(sym::EQUAL) { Self::typed } else { Self::assumed };
                let typings =
                    graph.args(node).iter().zip(values).map(|(&arg, value)| Some(why(self, graph, arg, (*value)?)));
                Reason::Meet(Reason::Forward(node, typings.collect()).into(), self.assumed(graph, node, !truth)).into()
            }
            Source::Trichotomy([equal, less, greater]) => {
                let [at_least, at_most] =
                    [less, greater].map(|test| Reason::Compare(self.assumed(graph, test, false)).into());
                let (sides, compared) = (graph.args(equal), [graph.args(less), graph.args(greater)]);
                // The tests may be on other nodes of the sides' classes.
                let moved = |why: Why, test: &[Id], [high, low]: [Id; 2]| {
                    let one = || crate::kernel::Polynomial::constant(crate::kernel::Rational::ONE);
                    let same = [(high, test[0]), (test[1], low)]
                        .map(|(from, to)| Reason::Compare(Reason::Same(from, to).into()).into());
                    Reason::Combine(same.into_iter().chain([why]).map(|part| (one(), part)).collect()).into()
                };
                let zero = Reason::Squeeze(
                    moved(at_least, compared[0], [sides[0], sides[1]]),
                    moved(at_most, compared[1], [sides[1], sides[0]]),
                );
                let numbers = sides.iter().filter_map(|&side| graph.typing(side)).collect();
                let same = Reason::SameNumber(sides[0], sides[1], zero.into(), numbers).into();
                Reason::Meet(Reason::EqualIntro(equal, same).into(), self.assumed(graph, equal, false)).into()
            }
            Source::Theory(ref why) => why.clone(),
        }
    }
}
