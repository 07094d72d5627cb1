//! E-matching.

use egg::Id;
use smallvec::SmallVec;

use super::rules::{Candidates, Heads, Profile};
use super::{Bindings, Graph, application};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

/// Which nodes the inner parts of a pattern may match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that nothing has improved on.
    Live,
    /// The arguments themselves and their successors. The sides of a true equation share a class,
    /// and a pattern is about how they differ.
    Own,
    /// Retired ones too.
    All,
}

/// The most matches of one pattern at one node.
const MOST_MATCHES: usize = 12;

/// The nodes inside a match that are searched for its own class.
const CYCLE_SEARCH: usize = 40;

fn commutes(function: Option<Symbol>) -> bool {
    matches!(function, Some(sym::EQUAL | sym::PLUS | sym::TIMES))
}

/// The nodes of a class that a pattern may match. The class of a constant is a crowd of unrelated terms, so there only
/// the node's own line counts.
pub(super) fn matchable(graph: &Graph, node: Id, reach: Reach) -> impl Iterator<Item = Id> + '_ {
    let crowded = reach == Reach::Own || graph.constant(node).is_some();
    let line = std::iter::successors(crowded.then_some(node), |&node| graph.info(node).successor);
    let members = if crowded { &[] } else { graph.members(node) };
    line.chain(members.iter().copied()).filter(move |&member| match reach {
        Reach::Live => graph.is_live(member) || graph.info(member).opened && !graph.info(member).duplicate,
        Reach::Own => graph.is_live(member),
        Reach::All => graph.is_active(member) && !graph.info(member).duplicate,
    })
}

/// The enabled rules that may match a call, newest first.
pub(super) fn candidates(graph: &Graph, node: Id, profile: &Profile, reach: Reach) -> Candidates {
    let function = graph.function(node).expect("only a call has a profile");
    graph.env.rules.candidates(function, profile, || {
        let mut heads = Heads::new();
        for (position, &arg) in graph.args(node).iter().enumerate() {
            let constructed = graph.value(arg).filter(|value| value.is_cons()).map(|_| sym::CONS);
            for inner in matchable(graph, arg, reach).filter_map(|member| graph.function(member)).chain(constructed) {
                for head in
                    [(position, inner)].into_iter().chain(commutes(Some(function)).then(|| (1 - position, inner)))
                {
                    heads.extend((!heads.contains(&head)).then_some(head));
                }
            }
        }
        heads
    })
}

/// The ways in which a call pattern matches at this very node, extending `bindings`.
pub fn matches(graph: &mut Graph, pattern: Term, node: Id, bindings: Bindings, reach: Reach) -> Vec<Bindings> {
    // A test on the constants among a pattern's arguments settles most attempts.
    let wants_constant = pattern.args().iter().any(|arg| arg.as_const().is_some());
    let lacks_constant = || graph.args(node).iter().all(|&arg| graph.constant(arg).is_none());
    if pattern.head() != graph.function(node) || wants_constant && lacks_constant() {
        return Vec::new();
    }
    if let Some(bound) = bindings.get(pattern) {
        return if graph.same(bound, node) { vec![bindings] } else { Vec::new() };
    }
    let joined = pattern.head() == Some(sym::EQUAL) && graph.same(graph.args(node)[0], graph.args(node)[1]);
    let reach = if joined && reach == Reach::Live { Reach::Own } else { reach };
    let mut matcher = Matcher { graph, reach, rest: SmallVec::new(), bindings, found: Vec::new() };
    matcher.match_call(pattern, node);
    matcher.found
}

/// The ways in which any pattern matches in a node's class, extending `bindings`.
pub(super) fn matches_in_class(graph: &mut Graph, pattern: Term, node: Id, bindings: Bindings) -> Vec<Bindings> {
    let rest = SmallVec::from_slice(&[(pattern, node)]);
    let mut matcher = Matcher { graph, reach: Reach::All, rest, bindings, found: Vec::new() };
    matcher.match_rest();
    matcher.found
}

/// A constant written as the call that a pattern asks for: a `cons` of its parts, or under `Reach::All` a sum.
pub(super) fn spelled_out(graph: &mut Graph, pattern: Term, node: Id, reach: Reach) -> Option<Id> {
    let function = pattern.head().filter(|function| matches!(*function, sym::CONS | sym::PLUS))?;
    let value = graph.value(node)?;
    let parts = match (function, value.as_cons(), pattern.args().first()?.as_const()) {
        (sym::CONS, Some((car, cdr)), _) => [car.clone(), cdr.clone()],
        (sym::PLUS, _, Some(addend)) if value.is_integer() && reach == Reach::All => {
            [addend.clone(), value.add(&addend.negate())]
        }
        _ => return None,
    };
    let args = parts.map(|part| graph.add_constant(part));
    let call = graph.add_call(function, &args);
    if !graph.same(call, node)
        && let Some((value, why)) = application::value_of_call(graph, call)
    {
        graph.retire(call, value);
        graph.union(call, value, why);
    }
    graph.same(call, node).then_some(call)
}

/// Whether a node has its own class inside it, so that a rule would match it again at every depth.
fn is_cyclic(graph: &Graph, node: Id) -> bool {
    let mut inside: SmallVec<[Id; 16]> = SmallVec::from_slice(graph.args(node));
    for position in 0..CYCLE_SEARCH {
        let Some(&part) = inside.get(position) else { break };
        if graph.same(part, node) {
            return true;
        }
        inside.extend_from_slice(graph.args(graph.current(part)));
    }
    false
}

/// One search for matches.
struct Matcher<'a> {
    graph: &'a mut Graph,
    reach: Reach,
    /// The parts of the pattern still to match, each with a node of the class that it must match in.
    rest: SmallVec<[(Term, Id); 8]>,
    bindings: Bindings,
    found: Vec<Bindings>,
}

impl Matcher<'_> {
    fn match_rest(&mut self) {
        if self.found.len() >= MOST_MATCHES {
            return;
        }
        let Some((pattern, node)) = self.rest.pop() else { return self.found.push(self.bindings.clone()) };
        let (mark, graph) = (self.bindings.len(), &*self.graph);
        match (self.bindings.get(pattern), pattern.kind()) {
            (Some(bound), _) if graph.same(bound, node) => self.match_rest(),
            (None, Kind::Var(_)) => {
                self.bindings.insert(pattern, node);
                self.match_rest();
            }
            (None, Kind::Const(_)) => {
                if let Some(constant) = graph.constant(node).filter(|&constant| graph.term(constant) == pattern) {
                    self.bindings.insert(pattern, constant);
                    self.match_rest();
                }
            }
            (None, Kind::App(function, _)) => {
                let own = graph.current(node);
                let fits = |&member: &Id| {
                    graph.function(member) == Some(function)
                        && (member == node || member == own || function == sym::CONS || !is_cyclic(graph, member))
                };
                let mut members: SmallVec<[Id; 4]> = matchable(graph, node, self.reach).filter(fits).collect();
                if members.is_empty() {
                    members.extend(spelled_out(self.graph, pattern, node, self.reach));
                }
                members.into_iter().for_each(|member| self.match_call(pattern, member));
            }
            _ => {}
        }
        self.bindings.truncate(mark);
        self.rest.push((pattern, node));
    }

    fn match_call(&mut self, pattern: Term, node: Id) {
        let node = application::with_objects_of(self.graph, pattern, node);
        let before = self.found.len();
        self.match_args(pattern, node);
        let wanted = self.found.len() == before || self.reach == Reach::All;
        if commutes(pattern.head()) && wanted && self.may_commute(pattern, node) {
            let other = self.graph.commuted(node);
            self.match_args(pattern, other);
        }
    }

    /// Whether each argument of the pattern has some hope of matching the other argument of the node.
    fn may_commute(&self, pattern: Term, node: Id) -> bool {
        let graph = &*self.graph;
        pattern.args().iter().zip(graph.args(node).iter().rev()).all(|(&part, &arg)| match part.kind() {
            Kind::Const(value) => graph.value(arg) == Some(value),
            Kind::App(function, _) => {
                graph.value(arg).is_some()
                    || matchable(graph, arg, Reach::All).any(|member| graph.function(member) == Some(function))
            }
            _ => true,
        })
    }

    fn match_args(&mut self, pattern: Term, node: Id) {
        let (mark, depth) = (self.bindings.len(), self.rest.len());
        self.bindings.insert(pattern, node);
        self.rest.extend(pattern.args().iter().copied().zip(self.graph.args(node).iter().copied()).rev());
        self.match_rest();
        self.rest.truncate(depth);
        self.bindings.truncate(mark);
    }
}
