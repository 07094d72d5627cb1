//! Long sums, taken whole. Giving each partial sum a normal form would take quadratic time.

use egg::Id;
use rustc_hash::FxHashMap;

use super::{Comparison, Parts, Poly, number};
use crate::kernel::{Rational, Relation};
use crate::rewrite::{Graph, Reason};
use crate::value::sym;

/// With fewer operations than this, normal forms are cheap, and may show a partial sum equal to something else.
const MANY: usize = 100;

/// The sums that are only ever added to something, by the representatives of their classes.
#[derive(Default)]
pub(super) struct PartialSums(FxHashMap<Id, Id>);

impl PartialSums {
    /// Takes the partial sums out of the operations.
    pub(super) fn take(graph: &Graph, operations: &mut Vec<Id>) -> PartialSums {
        if operations.len() < MANY {
            return PartialSums::default();
        }
        let mut counts: FxHashMap<Id, usize> = FxHashMap::default();
        operations.iter().for_each(|&node| *counts.entry(graph.class(node)).or_default() += 1);
        let is_sum = |node: Id| graph.function(node) == Some(sym::PLUS) && graph.is_active(node);
        let is_added_once = |node: Id| {
            graph
                .only_parent(node)
                .is_some_and(|parent| is_sum(parent) && !graph.same(graph.args(parent)[0], graph.args(parent)[1]))
        };
        let is_partial = |node: &mut Id| {
            let is_plain =
                counts[&graph.class(*node)] == 1 && graph.value(*node).is_none() && !graph.is_narrowed(*node);
            is_sum(*node) && is_plain && is_added_once(*node)
        };
        PartialSums(operations.extract_if(.., is_partial).map(|node| (graph.representative(node), node)).collect())
    }

    /// Whether a class is that of a partial sum.
    pub(super) fn contains(&self, class: Id) -> bool {
        self.0.contains_key(&class)
    }

    /// The partial sums.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Id> {
        self.0.values()
    }

    /// The equation of a sum that has partial sums in it, over their addends.
    pub(super) fn flattened(&self, graph: &Graph, sum: Id) -> Option<Comparison> {
        graph.args(sum).iter().any(|&arg| self.contains(graph.representative(arg))).then_some(())?;
        let one = || Poly::constant(Rational::ONE);
        let (mut parts, mut addends, mut pending) = (Parts::new(), Vec::new(), vec![sum]);
        while let Some(node) = pending.pop() {
            parts.push((one(), Reason::Unfold(node).into()));
            for &arg in graph.args(node) {
                let class = graph.representative(arg);
                let partial = self.0.get(&class).copied();
                let stands_for = partial.unwrap_or(class);
                parts.extend(
                    (stands_for != arg).then(|| (one(), Reason::Compare(Reason::Same(arg, stands_for).into()).into())),
                );
                match partial {
                    Some(inner) => pending.push(inner),
                    None => addends.extend_from_slice(number(graph, class).terms()),
                }
            }
        }
        Some(Comparison::new(Poly::atom(sum).minus(&Poly::new(addends)), Relation::Zero, Reason::Combine(parts)))
    }
}
