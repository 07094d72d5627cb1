//! The language and the analysis of the e-graph, and the record of why its classes were joined.

use std::cell::RefCell;
use std::cmp::Ordering;

use egg::{Analysis, DidMerge, EGraph, Id, Justification, Language};
use smallvec::SmallVec;

use super::reason::{Reason, Why};
use crate::kernel::types::Type;
use crate::term::Term;
use crate::value::Symbol;

/// The e-graph. Each node has an id of its own, which also names its class.
pub type Graph = EGraph<Node, Facts>;

/// What stands at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A variable or a whole constant.
    Leaf(Term),
    /// A function.
    Call(Symbol),
}

impl Ord for Op {
    fn cmp(&self, other: &Op) -> Ordering {
        match (self, other) {
            (Op::Leaf(a), Op::Leaf(b)) => a.cmp(b),
            (Op::Call(f), Op::Call(g)) => f.index().cmp(&g.index()),
            (Op::Leaf(_), _) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

impl PartialOrd for Op {
    fn partial_cmp(&self, other: &Op) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The arguments of a node.
pub type Args = SmallVec<[Id; 4]>;

/// An e-node.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    /// The variable, constant or function.
    pub op: Op,
    /// The arguments.
    pub args: Args,
}

impl Clone for Node {
    fn clone(&self) -> Node {
        Node { op: self.op, args: Args::from_slice(&self.args) }
    }
}

impl Language for Node {
    /// The prover keeps its own index by function, so egg's is made as cheap as it can be.
    type Discriminant = ();

    fn discriminant(&self) {}

    fn matches(&self, other: &Node) -> bool {
        self.op == other.op && self.args.len() == other.args.len()
    }

    fn children(&self) -> &[Id] {
        &self.args
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.args
    }
}

/// How far a node is from the goal: 0 within it, and more for each hypothesis or test that led to it.
pub type Level = u8;

/// The level of a node that nothing has asked about.
pub const DORMANT: Level = Level::MAX;

/// What is known of a class.
#[derive(Clone, Debug)]
pub struct Data {
    /// Its nodes.
    pub members: SmallVec<[Id; 4]>,
    /// The node that is a constant.
    pub constant: Option<Id>,
    /// Its type.
    pub set: Type,
    /// A node, and why that node has the type; none if the type says nothing.
    pub typed: Option<(Id, Why)>,
    /// Whether the goal has it other than through the opening of a recursive call.
    pub anchored: bool,
    /// Its oldest node.
    pub first: Id,
}

/// What joining classes has changed, for the goal to act on.
#[derive(Clone, Default)]
pub struct Changes {
    /// Nodes that have an argument whose class has gained nodes.
    pub parents: Vec<Id>,
    /// Nodes whose own type has narrowed.
    pub members: Vec<Id>,
    /// Nodes that were found congruent.
    pub congruent: Vec<(Id, Id)>,
    /// A node of each joined class.
    pub joined: Vec<Id>,
}

/// The analysis: constants and types, each with its reason.
#[derive(Clone, Default)]
pub struct Facts {
    /// For each node, the next one towards the root of its tree, and why the two are equal.
    forest: RefCell<Vec<Option<(Id, Why)>>>,
    /// The reason for the union that the goal is about to make. Those that egg makes by congruence have none.
    pub reason: RefCell<Option<Why>>,
    /// What the goal has yet to act on.
    pub changes: RefCell<Changes>,
    /// A contradiction.
    pub conflict: Option<Why>,
}

impl Facts {
    fn link(&self, from: Id, to: Id, why: Why) {
        let mut forest = self.forest.borrow_mut();
        let (mut node, mut edge) = (from, Some((to, why)));
        while let Some((next, why)) = std::mem::replace(&mut forest[usize::from(node)], edge) {
            (node, edge) = (next, Some((node, why)));
        }
    }

    /// The equations that lead from one node to another of its class. Later unions never change them.
    pub fn path(&self, from: Id, to: Id) -> Vec<Why> {
        let forest = self.forest.borrow();
        let parent = |node: Id| forest[usize::from(node)].as_ref();
        let depth = |node: Id| std::iter::successors(Some(node), |&node| Some(parent(node)?.0)).count();
        let (mut ends, mut depths) = ([from, to], [depth(from), depth(to)]);
        let mut halves: [Vec<Why>; 2] = Default::default();
        while ends[0] != ends[1] {
            let side = usize::from(depths[1] > depths[0]);
            let Some((next, why)) = parent(ends[side]) else { break };
            halves[side].push(why.clone());
            (ends[side], depths[side]) = (*next, depths[side] - 1);
        }
        let [mut path, back] = halves;
        path.extend(back.into_iter().rev());
        path
    }
}

impl Analysis<Node> for Facts {
    type Data = Data;

    fn make(graph: &mut Graph, node: &Node, id: Id) -> Data {
        graph.analysis.forest.get_mut().push(None);
        let value = if let Op::Leaf(term) = node.op { term.as_const() } else { None };
        Data {
            members: SmallVec::from_slice(&[id]),
            constant: value.map(|_| id),
            set: value.map_or(Type::ANY, Type::of),
            typed: value.map(|_| (id, Reason::Forward(id, SmallVec::new()).into())),
            anchored: false,
            first: id,
        }
    }

    fn pre_union(graph: &Graph, left: Id, right: Id, _: &Option<Justification>) {
        let (one, other) = (&graph[left], &graph[right]);
        if one.id == other.id {
            return;
        }
        let (facts, mut changes) = (&graph.analysis, graph.analysis.changes.borrow_mut());
        let why = facts.reason.take().unwrap_or_else(|| {
            changes.congruent.push((left, right));
            Reason::Congruent(left, right).into()
        });
        if one.data.members.len() < other.data.members.len() {
            facts.link(left, right, why);
        } else {
            facts.link(right, left, why);
        }
        changes.joined.push(left);
        for (own, other) in [(one, other), (other, one)] {
            // A constant says all there is to say, and the class of `nil` has very many parents.
            if own.data.constant.is_none() {
                changes.parents.extend(own.parents());
            }
            if !own.data.set.within(other.data.set) {
                changes.members.extend(&own.data.members);
            }
        }
    }

    fn merge(&mut self, to: &mut Data, mut from: Data) -> DidMerge {
        if from.members.len() > to.members.len() {
            std::mem::swap(&mut to.members, &mut from.members);
        }
        to.members.extend_from_slice(&from.members);
        to.first = to.first.min(from.first);
        to.anchored |= from.anchored;
        if let (Some(one), Some(other)) = (to.constant, from.constant) {
            self.conflict.get_or_insert_with(|| Reason::Absurd(Reason::Same(one, other).into()).into());
        }
        to.constant = to.constant.or(from.constant);
        if let Some((node, why)) = from.typed {
            to.narrow(node, from.set, why, &mut self.conflict);
        }
        // The goal propagates types itself, since egg would not say from which node a type came.
        DidMerge(false, false)
    }
}

impl Data {
    /// Why a node of the class has the class's type.
    pub fn typing(&self, node: Id) -> Option<Why> {
        let (at, why) = self.typed.as_ref()?;
        Some(if *at == node { why.clone() } else { Reason::Moved(why.clone(), *at, node).into() })
    }

    /// Takes in that a node of the class has a type. Returns whether that is news.
    pub fn narrow(&mut self, node: Id, set: Type, why: Why, conflict: &mut Option<Why>) -> bool {
        if self.set.within(set) {
            return false;
        }
        let why = match (!set.within(self.set)).then(|| self.typing(node)).flatten() {
            Some(known) => Reason::Meet(why, known).into(),
            None => why,
        };
        self.set = self.set & set;
        if self.set == Type::EMPTY {
            conflict.get_or_insert_with(|| why.clone());
        }
        self.typed = Some((node, why));
        true
    }
}
