//! E-matching.

use egg::Id;
use smallvec::SmallVec;

use super::Goal;
use super::bindings::Bindings;
use crate::term::{Kind, Term};
use crate::value::sym;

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

/// One search for matches.
struct Search {
    reach: Reach,
    /// The parts of the pattern still to match, each with a node of the class that it must match in.
    rest: SmallVec<[(Term, Id); 8]>,
    bindings: Bindings,
    found: Vec<Bindings>,
}

impl Goal {
    /// The nodes of a class that a pattern may match. The class of a constant is a crowd of unrelated
    /// terms, so there only the node's own line counts.
    pub(super) fn matchable(&self, node: Id, reach: Reach) -> impl Iterator<Item = Id> + '_ {
        let data = &self.graph[node].data;
        let crowded = data.constant.is_some() || reach == Reach::Own;
        let line = std::iter::successors(crowded.then_some(node), |&node| self.info(node).successor);
        let members = if crowded { &[] } else { &data.members[..] };
        line.chain(members.iter().copied()).filter(move |&member| match reach {
            Reach::Live => self.is_live(member) || self.info(member).opened && !self.info(member).duplicate,
            Reach::Own => self.is_live(member),
            Reach::All => self.is_active(member) && !self.info(member).duplicate,
        })
    }

    /// The ways in which a call pattern matches at this very node, extending `bindings`.
    pub(super) fn matches(&mut self, pattern: Term, node: Id, bindings: Bindings, reach: Reach) -> Vec<Bindings> {
        if pattern.head() != self.function(node) || !self.may_match(pattern, node) {
            return Vec::new();
        }
        if let Some(bound) = bindings.get(pattern) {
            return if self.same(bound, node) { vec![bindings] } else { Vec::new() };
        }
        let joined = pattern.head() == Some(sym::EQUAL) && self.same(self.args(node)[0], self.args(node)[1]);
        let reach = if joined && reach == Reach::Live { Reach::Own } else { reach };
        let mut search = Search { reach, rest: SmallVec::new(), bindings, found: Vec::new() };
        self.match_call(pattern, node, &mut search);
        search.found
    }

    /// The ways in which any pattern matches in a node's class, extending `bindings`.
    pub(super) fn matches_in_class(&mut self, pattern: Term, node: Id, bindings: Bindings) -> Vec<Bindings> {
        let rest = SmallVec::from_slice(&[(pattern, node)]);
        let mut search = Search { reach: Reach::All, rest, bindings, found: Vec::new() };
        self.match_rest(&mut search);
        search.found
    }

    /// A quick test on the constants among a pattern's arguments, which settles most attempts.
    fn may_match(&self, pattern: Term, node: Id) -> bool {
        let mut constants = pattern.args().iter().filter(|arg| arg.as_const().is_some());
        constants.next().is_none() || self.args(node).iter().any(|&arg| self.graph[arg].data.constant.is_some())
    }

    fn match_rest(&mut self, search: &mut Search) {
        if search.found.len() >= MOST_MATCHES {
            return;
        }
        let Some((pattern, node)) = search.rest.pop() else { return search.found.push(search.bindings.clone()) };
        let mark = search.bindings.len();
        match (search.bindings.get(pattern), pattern.kind()) {
            (Some(bound), _) if self.same(bound, node) => self.match_rest(search),
            (None, Kind::Var(_)) => {
                search.bindings.insert(pattern, node);
                self.match_rest(search);
            }
            (None, Kind::Const(_)) => {
                if let Some(constant) =
                    self.graph[node].data.constant.filter(|&constant| self.term(constant) == pattern)
                {
                    search.bindings.insert(pattern, constant);
                    self.match_rest(search);
                }
            }
            (None, Kind::App(function, _)) => {
                let members =
                    self.matchable(node, search.reach).filter(|&member| self.function(member) == Some(function));
                let own = self.current(node);
                let members = members.filter(|&member| {
                    member == node || member == own || function == sym::CONS || !self.is_cyclic(member)
                });
                let mut members: SmallVec<[Id; 4]> = members.collect();
                if members.is_empty() {
                    members.extend(self.spelled_out(pattern, node, search));
                }
                members.into_iter().for_each(|member| self.match_call(pattern, member, search));
            }
            _ => {}
        }
        search.bindings.truncate(mark);
        search.rest.push((pattern, node));
    }

    /// Whether a node has its own class inside it, so that a rule would match it again at every depth.
    fn is_cyclic(&self, node: Id) -> bool {
        let mut inside: SmallVec<[Id; 16]> = SmallVec::from_slice(self.args(node));
        for position in 0..CYCLE_SEARCH {
            let Some(&part) = inside.get(position) else { break };
            if self.same(part, node) {
                return true;
            }
            inside.extend_from_slice(self.args(self.current(part)));
        }
        false
    }

    /// A constant written as the call that a pattern asks for: a `cons` of its parts, or a sum.
    fn spelled_out(&mut self, pattern: Term, node: Id, search: &Search) -> Option<Id> {
        let (value, function) = (self.value(node)?, pattern.head()?);
        let parts = match (function, value.as_cons(), pattern.args().first()?.as_const()) {
            (sym::CONS, Some((car, cdr)), _) => [car.clone(), cdr.clone()],
            (sym::PLUS, _, Some(addend)) if value.is_integer() && search.reach == Reach::All => {
                [addend.clone(), value.add(&addend.negate())]
            }
            _ => return None,
        };
        let args = parts.map(|part| self.add_constant(part));
        let call = self.add_call(function, &args);
        self.info_mut(call).evaluated = false;
        self.evaluate_call(call);
        self.same(call, node).then_some(call)
    }

    fn match_call(&mut self, pattern: Term, node: Id, search: &mut Search) {
        let node = self.with_objects_of(pattern, node);
        let before = search.found.len();
        self.match_args(pattern, node, search);
        let commutes = matches!(pattern.head(), Some(sym::EQUAL | sym::PLUS | sym::TIMES));
        if commutes && (search.found.len() == before || search.reach == Reach::All) && self.may_commute(pattern, node) {
            let other = self.commuted(node);
            self.match_args(pattern, other, search);
        }
    }

    /// Whether each argument of the pattern has some hope of matching the other argument of the node.
    fn may_commute(&self, pattern: Term, node: Id) -> bool {
        pattern.args().iter().zip(self.args(node).iter().rev()).all(|(&part, &arg)| match part.kind() {
            Kind::Const(value) => self.value(arg) == Some(value),
            Kind::App(function, _) => {
                self.value(arg).is_some() || self.matchable(arg, Reach::All).any(|m| self.function(m) == Some(function))
            }
            _ => true,
        })
    }

    fn match_args(&mut self, pattern: Term, node: Id, search: &mut Search) {
        let (mark, depth) = (search.bindings.len(), search.rest.len());
        search.bindings.insert(pattern, node);
        search.rest.extend(pattern.args().iter().copied().zip(self.args(node).iter().copied()).rev());
        self.match_rest(search);
        search.rest.truncate(depth);
        search.bindings.truncate(mark);
    }
}
