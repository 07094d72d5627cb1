//! The language and the analysis of the e-graph, and the record of why its classes were joined.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use egg::{Analysis, DidMerge, EGraph, Id, Justification, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::kernel::types::Type;
use crate::rewrite::{Reason, Why};
use crate::term::Term;
use crate::value::Symbol;

/// What stands at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A variable or a whole constant.
    Leaf(Term),
    /// A function.
    Call(Symbol),
}

/// The arguments of a node.
pub type Args = SmallVec<[Id; 4]>;

/// An e-node. egg keeps three copies of each, so it is packed into three words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// A variable or a whole constant.
    Leaf(Term),
    /// A call with so many of these arguments. The others are zero.
    Short(Symbol, u8, [Id; 4]),
    /// A call with more.
    Long(Symbol, Box<[Id]>),
}

impl Node {
    /// The node of a leaf, or of a call on these arguments.
    pub fn new(op: Op, args: &[Id]) -> Node {
        match op {
            Op::Leaf(term) => Node::Leaf(term),
            Op::Call(function) if args.len() > 4 => Node::Long(function, args.into()),
            Op::Call(function) => Node::Short(
                function,
                args.len() as u8,
                std::array::from_fn(|at| args.get(at).copied().unwrap_or_default()),
            ),
        }
    }

    /// What stands at it.
    pub fn op(&self) -> Op {
        match *self {
            Node::Leaf(term) => Op::Leaf(term),
            Node::Short(function, ..) | Node::Long(function, _) => Op::Call(function),
        }
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.op() {
            Op::Leaf(term) => term.hash(state),
            Op::Call(function) => state.write_u32(!function.index()),
        }
        self.children().iter().for_each(|arg| arg.hash(state));
    }
}

/// egg sorts the nodes of a class to find those that are the same. Nothing else sees this order.
impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        let key = |node: &Node| match node.op() {
            Op::Leaf(term) => Ok(term),
            Op::Call(function) => Err(function.index()),
        };
        (key(self), self.children()).cmp(&(key(other), other.children()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Language for Node {
    /// The rewriter keeps its own index by function, so egg's is made as cheap as it can be.
    type Discriminant = ();

    fn discriminant(&self) {}

    fn matches(&self, other: &Node) -> bool {
        self.op() == other.op() && self.len() == other.len()
    }

    fn children(&self) -> &[Id] {
        match self {
            Node::Leaf(_) => &[],
            Node::Short(_, count, args) => &args[..usize::from(*count)],
            Node::Long(_, args) => args,
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Node::Leaf(_) => &mut [],
            Node::Short(_, count, args) => &mut args[..usize::from(*count)],
            Node::Long(_, args) => args,
        }
    }
}

/// What is known of a class.
#[derive(Clone, Debug)]
pub struct Data {
    /// The node that stands for it: its constant, or else its oldest node.
    pub first: Id,
    /// Whether that node is a constant.
    pub is_constant: bool,
    /// Its type.
    pub set: Type,
    /// A node, and why that node has the type; none if the type says nothing.
    pub typed: Option<(Id, Why)>,
}

/// What joining classes has changed, for the graph to act on.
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
    /// Whether each node shares its class. Most do not, and egg's table of classes is slow to reach.
    shares: RefCell<Vec<bool>>,
    /// The nodes of each class that has several, by the first. They are no part of `Data`, or every union would
    /// change it, and egg would go over the parents of both classes.
    members: FxHashMap<Id, SmallVec<[Id; 4]>>,
    /// The reason for the union that the graph is about to make. Those that egg makes by congruence have none.
    pub reason: RefCell<Option<Why>>,
    /// What the graph has yet to act on.
    pub changes: RefCell<Changes>,
    /// The nodes that egg has filed under the name of a class that has since lost it.
    pub displaced: RefCell<Vec<Id>>,
    /// A contradiction.
    pub conflict: Option<Why>,
}

impl Facts {
    fn link(&self, from: Id, to: Id, why: Why) {
        let mut forest = self.forest.borrow_mut();
        let needed = forest.len().max(usize::from(from.max(to)) + 1);
        forest.resize(needed, None);
        let mut shares = self.shares.borrow_mut();
        shares.resize(needed, false);
        (shares[usize::from(from)], shares[usize::from(to)]) = (true, true);
        let (mut node, mut edge) = (from, Some((to, why)));
        while let Some((next, why)) = std::mem::replace(&mut forest[usize::from(node)], edge) {
            (node, edge) = (next, Some((node, why)));
        }
    }

    /// Whether a node is the only one of its class.
    pub fn is_alone(&self, node: Id) -> bool {
        self.shares.borrow().get(usize::from(node)) != Some(&true)
    }

    /// The nodes of a class.
    pub fn members<'a>(&'a self, class: &'a Data) -> &'a [Id] {
        self.members.get(&class.first).map_or(std::slice::from_ref(&class.first), |members| members)
    }

    /// The equations that lead from one node to another of its class. Later unions never change them.
    pub fn path(&self, from: Id, to: Id) -> Vec<Why> {
        let forest = self.forest.borrow();
        let parent = |node: Id| forest.get(usize::from(node))?.as_ref();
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

    fn make(_: &mut EGraph<Node, Facts>, node: &Node, id: Id) -> Data {
        let value = if let Op::Leaf(term) = node.op() { term.as_const() } else { None };
        Data {
            is_constant: value.is_some(),
            set: value.map_or(Type::ANY, Type::of),
            typed: value.map(|_| (id, Reason::Forward(id, SmallVec::new()).into())),
            first: id,
        }
    }

    /// The graph works out types itself, since egg would not say from which node a type came.
    fn remake(graph: &mut EGraph<Node, Facts>, _: &Node, id: Id) -> Data {
        graph[id].data.clone()
    }

    fn pre_union(graph: &EGraph<Node, Facts>, left: Id, right: Id, _: &Option<Justification>) {
        let (one, other) = (&graph[left], &graph[right]);
        if one.id == other.id {
            return;
        }
        let (facts, mut changes) = (&graph.analysis, graph.analysis.changes.borrow_mut());
        let why = facts.reason.take().unwrap_or_else(|| {
            changes.congruent.push((left, right));
            Reason::Congruent(left, right).into()
        });
        if facts.members(&one.data).len() < facts.members(&other.data).len() {
            facts.link(left, right, why);
        } else {
            facts.link(right, left, why);
        }
        changes.joined.push(left);
        let renamed = if one.parents().len() < other.parents().len() { one } else { other };
        facts.displaced.borrow_mut().extend(renamed.parents());
        for (own, other) in [(one, other), (other, one)] {
            // A constant says all there is to say, and the class of `nil` has very many parents.
            if !own.data.is_constant {
                changes.parents.extend(own.parents());
            }
            if !own.data.set.within(other.data.set) {
                changes.members.extend(facts.members(&own.data));
            }
        }
    }

    fn merge(&mut self, to: &mut Data, from: Data) -> DidMerge {
        if to.first == from.first {
            return DidMerge(false, false);
        }
        let mut take = |class: &Data| self.members.remove(&class.first).unwrap_or_else(|| [class.first][..].into());
        let (mut larger, mut smaller) = (take(to), take(&from));
        if smaller.len() > larger.len() {
            std::mem::swap(&mut larger, &mut smaller);
        }
        larger.extend_from_slice(&smaller);
        let known = |class: &Data| (class.set, class.first);
        let before = [known(to), known(&from)];
        if to.is_constant && from.is_constant {
            self.conflict.get_or_insert_with(|| Reason::Absurd(Reason::Same(to.first, from.first).into()).into());
        }
        if (!from.is_constant, from.first) < (!to.is_constant, to.first) {
            (to.first, to.is_constant) = (from.first, from.is_constant);
        }
        self.members.insert(to.first, larger);
        if let Some((node, why)) = from.typed {
            to.narrow(node, from.set, why, &mut self.conflict);
        }
        DidMerge(known(to) != before[0], known(to) != before[1])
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merge_says_which_side_has_changed() {
        let mut graph: EGraph<Node, Facts> = EGraph::default();
        let leaves = [Term::quote(1), Term::var(sym!("X")), Term::var(sym!("Y"))];
        let ids = leaves.map(|leaf| graph.add(Node::Leaf(leaf)));
        let changes = |to: usize, from: usize| {
            let DidMerge(first, second) =
                Facts::default().merge(&mut graph[ids[to]].data.clone(), graph[ids[from]].data.clone());
            (first, second)
        };
        assert_eq!([changes(0, 1), changes(1, 0), changes(1, 1)], [(false, true), (true, false), (false, false)]);
    }
}
