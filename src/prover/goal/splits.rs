//! Which test to split a goal on.

use egg::Id;
use rustc_hash::FxHashSet;

use crate::kernel::types::Type;
use crate::rewrite::{Graph, Need, Partial, Relief, Rewriter, Rune};
use crate::value::sym;

/// A test to split on. The case in which it is true comes first.
pub struct Split {
    pub test: Id,
    /// The rule that forces the first case; the other is then a goal of the forcing round.
    pub forced_by: Option<Rune>,
}

/// A test without its negations.
fn atom(graph: &Graph, test: Id) -> Id {
    let (mut test, mut seen) = (graph.current_test(test), Vec::new());
    // Rules may have rewritten a test to the negation of its negation.
    while graph.function(test) == Some(sym::NOT) && graph.truth(graph.args(test)[0]).is_none() && !seen.contains(&test)
    {
        seen.push(test);
        test = graph.current_test(graph.args(test)[0]);
    }
    test
}

/// The test to split on so as to decide this one.
pub fn within(graph: &Graph, test: Id) -> Id {
    Tests::new(graph).first(test, Need::Truth).unwrap_or_else(|| atom(graph, test))
}

/// The first undecided test on which an assumption depends.
pub fn demanded(rewriter: &Rewriter) -> Option<Id> {
    let mut tests = Tests::new(&rewriter.graph);
    rewriter.roots().iter().find_map(|&(root, _)| tests.first(root, Need::Truth))
}

/// The undecided hypothesis that a match waits for, unless it is a warrant.
pub fn awaited(graph: &Graph, partial: &Partial) -> Option<Id> {
    let is_warrant = |test: Id| graph.function(test).is_some_and(|name| graph.env.warranted_by(name).is_some());
    partial.awaited.filter(|&test| graph.truth(test).is_none() && !is_warrant(test))
}

/// A hypothesis that a rule forces and the goal does not give.
pub fn forced(rewriter: &Rewriter) -> Option<Split> {
    rewriter.partials().iter().find_map(|partial| {
        let (test, info) = (awaited(&rewriter.graph, partial)?, rewriter.graph.info(partial.node));
        let forced = partial.rule.hypotheses[partial.next].1 == Relief::Forced;
        (forced && info.level == 0 && info.descent.guesses < 2)
            .then_some(Split { test, forced_by: Some(partial.rule.rune) })
    })
}

/// Whether the assumptions have so many undecided tests, in branches that nothing has asked about too.
/// Two unequal numbers count as one, since either is the less.
pub fn has_tests(rewriter: &Rewriter, wanted: usize) -> bool {
    let (graph, mut tests) = (&rewriter.graph, FxHashSet::default());
    let is_open_number = |&node: &Id| graph.type_of(node).within(Type::NUMBER) && graph.value(node).is_none();
    let (mut seen, mut pending) =
        (vec![false; graph.size()], Vec::from_iter(rewriter.roots().iter().map(|root| root.0)));
    while let Some(node) = pending.pop().filter(|_| tests.len() < wanted) {
        if std::mem::replace(&mut seen[usize::from(node)], true) {
            continue;
        }
        let (info, args) = (graph.info(node), graph.args(node));
        match (graph.function(node), info.successor.or(info.test_successor)) {
            (Some(sym::IF | sym::IMPLIES | sym::IFF), _) if graph.truth(args[0]).is_none() => {
                tests.insert(graph.class(args[0]));
                pending.extend(args);
            }
            (Some(sym::IF), next) => {
                pending.extend([args[0], next.unwrap_or(args[if graph.truth(args[0]) == Some(true) { 1 } else { 2 }])])
            }
            (Some(sym::EQUAL), _) if graph.truth(node) == Some(false) && args.iter().all(is_open_number) => {
                tests.insert(node);
                pending.extend(args);
            }
            (_, Some(next)) => pending.push(next),
            (Some(sym::HIDE), _) => {}
            _ => pending.extend(args),
        }
    }
    tests.len() >= wanted
}

/// A walk over a graph in search of an undecided test.
pub struct Tests<'a> {
    graph: &'a Graph,
    seen: Vec<bool>,
}

impl<'a> Tests<'a> {
    pub fn new(graph: &'a Graph) -> Tests<'a> {
        Tests { graph, seen: vec![false; graph.size()] }
    }

    /// The first within a test, or else the test itself if it is undecided.
    fn in_test(&mut self, test: Id) -> Option<Id> {
        match self.graph.truth(test) {
            None => self.first(test, Need::Truth).or_else(|| Some(atom(self.graph, test))),
            Some(_) => self.in_decided(test),
        }
    }

    /// A test that was decided by assumption may have cases of its own.
    fn in_decided(&mut self, test: Id) -> Option<Id> {
        self.graph.info(test).asserted.then(|| self.first(test, Need::Truth))?
    }

    /// The innermost undecided test on which a node depends.
    pub fn first(&mut self, node: Id, need: Need) -> Option<Id> {
        if std::mem::replace(&mut self.seen[usize::from(node)], true) {
            return None;
        }
        let graph = self.graph;
        let (info, args) = (graph.info(node), graph.args(node));
        if let Some(next) = info.successor {
            let own = (graph.function(node) == Some(sym::IF)).then(|| self.in_decided(args[0])).flatten();
            // An assumption may have made constants of its own arguments, whose cases are still to be told apart.
            let mut inside = args.iter().filter(|&&arg| info.evaluated && !info.ground && graph.is_active(arg));
            return own
                .or_else(|| inside.find_map(|&arg| self.first(arg, Need::Value)))
                .or_else(|| self.first(next, need));
        }
        match (info.test_successor, graph.function(node)?) {
            (Some(next), _) if need == Need::Truth => self.first(next, need),
            (Some(next), _) if graph.type_of(node).within(Type::BOOLEAN) => self.in_test(next),
            (_, sym::IF) => self.in_test(args[0]),
            (_, sym::IMPLIES) => self
                .in_test(args[0])
                .or_else(|| (graph.truth(args[0]) == Some(true)).then(|| self.first(args[1], Need::Truth))?),
            (_, sym::IFF) => self.in_test(args[0]).or_else(|| self.first(args[1], Need::Truth)),
            (_, sym::NOT) => self.first(args[0], Need::Truth),
            (_, sym::HIDE) => None,
            (_, function) => args.iter().find_map(|&arg| self.first(arg, Need::Value)).or_else(|| {
                // Booleans that differ are easier to think about one case at a time.
                let boolean = |&arg: &Id| graph.type_of(arg) == Type::BOOLEAN;
                let compared = function == sym::EQUAL && graph.truth(node) == Some(false) && args.iter().all(boolean);
                compared.then(|| args[0])
            }),
        }
    }
}
