//! Reads terms out of the e-graph, in their simplest forms.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Graph, normalized};
use crate::kernel::types::Type;
use crate::term::Term;
use crate::value::sym;

/// One reading of a graph.
pub struct Extractor<'a> {
    graph: &'a Graph,
    terms: FxHashMap<Id, Term>,
    /// The nodes whose successors are being read, which must not be followed again.
    open: FxHashSet<Id>,
    /// Whether sums and products are multiplied out, where that makes them no larger.
    is_tidy: bool,
    /// The nodes that were read as their values.
    pub valued: Vec<Id>,
    /// The type known of each term that was read.
    pub types: FxHashMap<Term, Type>,
}

impl<'a> Extractor<'a> {
    /// A reading that has not begun.
    pub fn new(graph: &'a Graph) -> Extractor<'a> {
        let (terms, open, valued, types) = Default::default();
        Extractor { graph, terms, open, is_tidy: true, valued, types }
    }

    /// The same reading, with arithmetic tidied or not.
    pub fn tidy(self, is_tidy: bool) -> Extractor<'a> {
        Extractor { is_tidy, ..self }
    }

    /// How many nodes have been read.
    pub fn count(&self) -> usize {
        self.terms.len()
    }

    /// The simplest term for a node.
    pub fn term(&mut self, node: Id) -> Term {
        if let Some(&term) = self.terms.get(&node) {
            return term;
        }
        let (graph, constant) = (self.graph, self.graph.constant(node));
        let term = constant.map_or_else(|| self.call(node), |id| graph.term(id));
        self.valued.extend(constant.map(|_| graph.current(node)));
        self.terms.insert(node, term);
        term
    }

    /// The simplest term for a node that does not rely on the node's own value being known.
    fn call(&mut self, node: Id) -> Term {
        let current = self.graph.current(node);
        self.spelled(if self.open.contains(&current) { node } else { current }, false)
    }

    /// A node on its simplest arguments. An atom may be the source of their values, so those are not put in.
    pub fn spelled(&mut self, node: Id, atom: bool) -> Term {
        let graph = self.graph;
        let Some(function) = graph.function(node) else { return graph.term(node) };
        let is_outermost = self.open.insert(node);
        let read = |&arg: &Id| match graph.function(graph.current(arg)) {
            _ if function == sym::HIDE => graph.term(arg),
            Some(_) if atom && !graph.info(graph.current(arg)).ground => self.call(arg),
            _ => self.term(arg),
        };
        let args: Vec<Term> = graph.args(node).iter().map(read).collect();
        if is_outermost {
            self.open.remove(&node);
        }
        self.types.extend(args.iter().zip(graph.args(node)).map(|(&term, &arg)| (term, graph.type_of(arg))));
        let is_number = |term: Term| self.types.get(&term).is_some_and(|set| set.within(Type::NUMBER));
        let term = Term::app(function, &args);
        let term = if self.is_tidy { normalized(term, &is_number) } else { term };
        self.types.insert(term, graph.type_of(node));
        term
    }
}

/// The simplest term for a node, as a user would want to see it.
pub fn shown(graph: &Graph, node: Id) -> Term {
    let mut extractor = Extractor::new(graph);
    if graph.function(node).is_some() && graph.info(node).successor.is_none() {
        extractor.call(node)
    } else {
        extractor.term(node)
    }
}

/// A node in a picture of an e-graph.
#[derive(Clone)]
pub struct SnapshotNode {
    /// The term that it was made for.
    pub term: Term,
    /// The positions of its arguments' classes.
    pub args: Vec<usize>,
    /// Whether a rule has improved on it.
    pub retired: bool,
}

/// A class in a picture of an e-graph.
#[derive(Clone)]
pub struct SnapshotClass {
    /// Its nodes.
    pub nodes: Vec<SnapshotNode>,
    /// Whether it is known to be true or `nil`.
    pub truth: Option<bool>,
}

/// A picture of the nodes within the goal.
pub fn snapshot(graph: &Graph) -> Vec<SnapshotClass> {
    // A loop's function objects are part of its text, and not nodes to look at.
    let drawn = |node: Id| {
        let term = graph.term(node);
        let is_drawn = move |arg: &Id| !term.is_loop() || graph.term(*arg).as_const().is_none();
        graph.args(node).iter().copied().filter(is_drawn)
    };
    let mut positions: FxHashMap<Id, usize> = FxHashMap::default();
    let mut classes: Vec<SnapshotClass> = Vec::new();
    let mut shown =
        Vec::from_iter(graph.nodes().map(|node| graph.info(node).level == 0 && graph.function(node).is_some()));
    for node in graph.nodes().rev() {
        if shown[usize::from(node)] {
            drawn(node).for_each(|arg| shown[usize::from(arg)] = true);
        }
    }
    for node in graph.nodes().filter(|&node| shown[usize::from(node)]) {
        let position = *positions.entry(graph.class(node)).or_insert(classes.len());
        if position == classes.len() {
            classes.push(SnapshotClass { nodes: Vec::new(), truth: graph.truth(node) });
        }
        let args = drawn(node).map(|arg| positions[&graph.class(arg)]).collect();
        classes[position].nodes.push(SnapshotNode {
            term: graph.term(node),
            args,
            retired: graph.info(node).successor.is_some(),
        });
    }
    classes
}
