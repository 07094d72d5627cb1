//! The e-graph: nodes, their classes and types, and the reason for each fact.
//!
//! A node that a rule has improved is retired: it stays in its class, but points to its successor.

mod analysis;
mod typing;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use egg::{EGraph, Id, Language};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::script::Scripts;
use super::{Environment, Level, Reason, Why};
use crate::kernel::types::Type;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

pub use analysis::{Args, Op};
use analysis::{Facts, Node};

/// The level of a node that nothing has asked about.
const DORMANT: Level = Level::MAX;

thread_local! {
    /// egg times each rebuild for a log that is off, and its real clock would first calibrate itself for up to 0.2 s.
    static STOPPED_CLOCK: quanta::Clock = quanta::Clock::mock().0;
}

/// The classes that a rebuild may go over for each change since the last, where it can wait.
const CLASSES_A_CHANGE: u64 = 4;

/// How a node came to be, which bounds what may come of it.
#[derive(Clone, Copy, Default)]
pub struct Descent {
    /// The rules that fired in turn to make it.
    pub generation: u32,
    /// How many of those were speculative.
    pub guesses: u8,
    /// How many of them opened a recursive call that was not on an explicit value.
    pub unfoldings: u8,
    /// Whether one was a rule that the goal itself assumes, which must not be set off by its own instances.
    pub assumed: bool,
}

/// What is kept for each node.
#[derive(Clone, Default)]
pub struct Info {
    term: Cell<Option<Term>>,
    /// How far it is from the goal.
    pub level: Level,
    /// How it came to be.
    pub descent: Descent,
    /// Its size as a tree when it was added.
    pub size: u32,
    /// The last node before it with the same function.
    previous: Option<Id>,
    /// The equal node that has taken its place.
    pub successor: Option<Id>,
    /// The node with the same truth value that has taken its place in tests.
    pub test_successor: Option<Id>,
    /// Whether it has no variable.
    pub ground: bool,
    /// Whether its truth value is needed.
    pub tested: bool,
    /// Whether its value is needed.
    pub valued: bool,
    /// Whether the goal has it other than through the opening of a recursive call.
    pub anchored: bool,
    /// Whether a visit is due.
    pub queued: bool,
    /// Whether evaluation has been tried.
    pub evaluated: bool,
    /// Whether another node is congruent to it.
    pub duplicate: bool,
    /// Whether its type was assumed rather than derived from its arguments.
    pub asserted: bool,
    /// Whether what took its place is only its definition, so that rules may still see it.
    pub opened: bool,
    /// Whether its truth value has chosen a branch of some rule's right side.
    pub decisive: bool,
    /// Whether it is a recursive call that waits to be opened.
    pub waiting: bool,
    /// Whether the normaliser has just found nothing to do to it.
    pub normal: bool,
}

/// An e-graph in which each node has an id of its own.
#[derive(Clone)]
pub struct Graph {
    /// What all graphs of the attempt share.
    pub env: Rc<Environment>,
    /// Whether it stands for one case of a goal, so that its calls may never have been the user's.
    pub in_case: bool,
    egraph: EGraph<Node, Facts>,
    infos: Vec<Info>,
    /// The newest node of each function.
    newest: FxHashMap<Symbol, Id>,
    /// What the normaliser did. Copies of a graph share it, as they share reasons.
    pub(super) scripts: Rc<RefCell<Scripts>>,
    /// Nodes to visit again.
    pub(super) agenda: Vec<Id>,
    /// Nodes whose types to work out again.
    retyping: Vec<Id>,
    /// The descent of the nodes now being added.
    pub(super) descent: Descent,
    /// Counts the changes to what is known, so that passes can tell when there is nothing new.
    version: u64,
    /// The version at the last rebuild.
    rebuilt: u64,
    /// Once congruence is kept up between rebuilds, the nodes that egg would not find, by what they now are.
    refiled: Option<FxHashMap<Node, Id>>,
}

impl Graph {
    /// A graph with nothing in it.
    pub fn new(env: &Rc<Environment>) -> Graph {
        Graph {
            env: env.clone(),
            in_case: false,
            egraph: EGraph::default(),
            infos: Vec::with_capacity(128),
            newest: FxHashMap::default(),
            scripts: Rc::default(),
            agenda: Vec::new(),
            retyping: Vec::new(),
            descent: Descent::default(),
            version: 1,
            rebuilt: 0,
            refiled: None,
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.infos.len()
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.egraph.number_of_classes()
    }

    /// A number that grows whenever more is known.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// Every node, oldest first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.size()).map(Id::from)
    }

    /// The calls of a function that something has asked about, oldest first, without duplicates.
    pub fn calls_of(&self, function: Symbol) -> Vec<Id> {
        self.calls_since(function, 0)
    }

    /// Those of them that were added when the graph had at least so many nodes.
    pub fn calls_since(&self, function: Symbol, size: usize) -> Vec<Id> {
        let all = std::iter::successors(self.newest.get(&function).copied(), |&node| self.info(node).previous);
        let all = all.take_while(|&node| usize::from(node) >= size);
        let mut calls: Vec<Id> = all.filter(|&node| self.is_active(node) && !self.info(node).duplicate).collect();
        calls.reverse();
        calls
    }

    /// What is kept for a node.
    pub fn info(&self, node: Id) -> &Info {
        &self.infos[usize::from(node)]
    }

    pub(super) fn info_mut(&mut self, node: Id) -> &mut Info {
        &mut self.infos[usize::from(node)]
    }

    /// What stands at a node.
    pub fn op(&self, node: Id) -> Op {
        self.egraph.id_to_node(node).op()
    }

    /// The function of a node that is a call.
    pub fn function(&self, node: Id) -> Option<Symbol> {
        if let Op::Call(function) = self.op(node) { Some(function) } else { None }
    }

    /// The nodes that a call was added with.
    pub fn args(&self, node: Id) -> &[Id] {
        self.egraph.id_to_node(node).children()
    }

    /// A copy of them.
    pub fn copied_args(&self, node: Id) -> Args {
        Args::from_slice(self.args(node))
    }

    /// The term that a node was added as.
    pub fn term(&self, node: Id) -> Term {
        let cell = &self.info(node).term;
        let term = cell.get().unwrap_or_else(|| match self.op(node) {
            Op::Leaf(term) => term,
            Op::Call(function) => self.call_term(function, self.args(node)),
        });
        cell.set(Some(term));
        term
    }

    /// The call of a function on the terms of some nodes.
    pub fn call_term(&self, function: Symbol, args: &[Id]) -> Term {
        let args: smallvec::SmallVec<[Term; 4]> = args.iter().map(|&arg| self.term(arg)).collect();
        Term::app(function, &args)
    }

    /// The name of a node's class.
    pub fn class(&self, node: Id) -> Id {
        self.egraph.find(node)
    }

    /// Whether two nodes are known to be equal.
    pub fn same(&self, one: Id, other: Id) -> bool {
        one == other || self.class(one) == self.class(other)
    }

    /// The equations that lead from one node to another of its class.
    pub(super) fn path(&self, from: Id, to: Id) -> Vec<Why> {
        self.egraph.analysis.path(from, to)
    }

    /// The nodes of a node's class.
    pub fn members(&self, node: Id) -> &[Id] {
        self.egraph.analysis.members(&self.egraph[node].data)
    }

    /// The one node that has an argument in a node's class, if there is just one.
    pub fn only_parent(&self, node: Id) -> Option<Id> {
        let mut parents = self.egraph[node].parents();
        parents.next().filter(|&first| parents.all(|other| other == first))
    }

    /// The node that stands for a class in arithmetic: its constant, or else its oldest node.
    pub fn representative(&self, node: Id) -> Id {
        if self.egraph.analysis.is_alone(node) { node } else { self.egraph[node].data.first }
    }

    /// The constant in a node's class.
    pub fn constant(&self, node: Id) -> Option<Id> {
        if self.egraph.analysis.is_alone(node) {
            return self.literal_value(node).map(|_| node);
        }
        let data = &self.egraph[node].data;
        data.is_constant.then_some(data.first)
    }

    /// The value of a node that is itself a constant.
    pub fn literal_value(&self, node: Id) -> Option<&'static Value> {
        if let Op::Leaf(term) = self.op(node) { term.as_const() } else { None }
    }

    /// The value of a node, if it is known.
    pub fn value(&self, node: Id) -> Option<&'static Value> {
        self.literal_value(self.constant(node)?)
    }

    /// The type of a node.
    pub fn type_of(&self, node: Id) -> Type {
        self.egraph[node].data.set
    }

    /// Why a node has its type; none if the type says nothing.
    pub fn typing(&self, node: Id) -> Option<Why> {
        self.egraph[node].data.typing(node)
    }

    /// The truth value of a node, if it is known.
    pub fn truth(&self, node: Id) -> Option<bool> {
        self.type_of(node).truth()
    }

    /// Whether the goal has a node's class other than through the opening of a recursive call.
    pub(super) fn is_anchored(&self, node: Id) -> bool {
        self.members(node).iter().any(|&member| self.info(member).anchored)
    }

    /// Whether anything has asked about a node.
    pub fn is_active(&self, node: Id) -> bool {
        self.info(node).level != DORMANT
    }

    /// Whether a node is active and nothing has taken its place.
    pub fn is_live(&self, node: Id) -> bool {
        self.is_active(node) && self.info(node).successor.is_none() && !self.info(node).duplicate
    }

    /// The node that has finally taken a node's place.
    pub fn current(&self, mut node: Id) -> Id {
        while let Some(next) = self.info(node).successor {
            node = next;
        }
        node
    }

    /// The node that has finally taken a node's place in tests.
    pub fn current_test(&self, mut node: Id) -> Id {
        // Two rules may point at each other through nodes that were retired in between.
        for _ in 0..self.size() {
            node = self.current(node);
            let Some(next) = self.info(node).test_successor else { break };
            node = next;
        }
        node
    }

    /// Lets a better node take a node's place, unless it leads back to it.
    pub(super) fn retire(&mut self, node: Id, better: Id) {
        if self.info(node).successor.is_none() && self.current(better) != node {
            self.info_mut(node).successor = Some(better);
        }
    }

    /// Lets a simpler node of its class take a node's place.
    pub fn prefer(&mut self, node: Id, simpler: Id) {
        if self.is_live(node) && !self.is_written_with(simpler, node) {
            self.info_mut(node).successor = Some(simpler);
            self.agenda.push(node);
        }
    }

    /// Whether a node, in its latest form, has another as an operand of its arithmetic, or is that one.
    fn is_written_with(&self, whole: Id, part: Id) -> bool {
        /// The most operands that are looked at.
        const MOST: usize = 64;
        let mut operands: smallvec::SmallVec<[Id; 16]> = smallvec::smallvec![self.current(whole)];
        for at in 0..MOST {
            let Some(&operand) = operands.get(at) else { break };
            if matches!(self.function(operand), Some(sym::PLUS | sym::TIMES | sym::NEGATE)) {
                operands.extend(self.args(operand).iter().map(|&arg| self.current(arg)));
            }
        }
        operands.contains(&part)
    }

    /// Whether an active node is written with fewer nodes than another.
    pub fn is_simpler(&self, node: Id, than: Id) -> bool {
        self.is_active(node) && self.info(self.current(node)).size < self.info(than).size
    }

    /// Counts a node among those that something has asked about, without simplifying it.
    pub fn consider(&mut self, node: Id) {
        let info = self.info_mut(node);
        info.level = info.level.min(super::Limits::USUAL.depth);
    }

    /// A contradiction, if one has been found.
    pub fn conflict(&self) -> Option<&Why> {
        self.egraph.analysis.conflict.as_ref()
    }

    /// Records a contradiction.
    pub fn close(&mut self, contradiction: Why) {
        self.egraph.analysis.conflict.get_or_insert(contradiction);
    }

    /// Whether there is a contradiction, or no step left.
    pub fn halted(&self) -> bool {
        self.conflict().is_some() || self.env.budget.exhausted()
    }

    /// Whether the graph has a node that is congruent to this one.
    pub(super) fn has(&self, op: Op, args: &[Id]) -> bool {
        self.egraph.lookup(Node::new(op, args)).is_some() || self.find_refiled(op, args).is_some()
    }

    fn canonical(&self, op: Op, args: &[Id]) -> Node {
        Node::new(op, args).map_children(|arg| self.class(arg))
    }

    fn find_refiled(&self, op: Op, args: &[Id]) -> Option<Id> {
        self.refiled.as_ref().filter(|refiled| !refiled.is_empty())?.get(&self.canonical(op, args)).copied()
    }

    /// From now on joins congruent nodes at once. A rebuild goes over every class, so in a long computation it must
    /// wait, and meanwhile each normal form would be built twice.
    pub(super) fn keep_congruence(&mut self) {
        self.refiled.get_or_insert_default();
        self.propagate();
    }

    /// Files one displaced node afresh, if that is wanted. Returns whether there was one.
    fn refile(&mut self) -> bool {
        let Some(node) = self.refiled.as_ref().and_then(|_| self.egraph.analysis.displaced.get_mut().pop()) else {
            return false;
        };
        let (op, args) = (self.op(node), self.copied_args(node));
        if self.has(op, &args) {
            let other = self.add(op, &args);
            if !self.same(node, other) {
                self.mark_duplicate(node, other);
                self.join(node, other, Reason::Congruent(node, other).into());
            }
        } else {
            let canonical = self.canonical(op, &args);
            self.refiled.get_or_insert_default().insert(canonical, node);
        }
        true
    }

    /// A node, or the one that is congruent to it.
    pub(super) fn add(&mut self, op: Op, args: &[Id]) -> Id {
        if let Some(node) = self.find_refiled(op, args) {
            return node;
        }
        let node = self.egraph.add_uncanonical(Node::new(op, args));
        if usize::from(node) == self.size() {
            self.env.budget.spend(1);
            let size = args.iter().fold(1_u32, |size, &arg| size.saturating_add(self.info(self.current(arg)).size));
            let (ground, previous) = match op {
                Op::Leaf(term) => (term.is_ground(), None),
                Op::Call(function) => {
                    (args.iter().all(|&arg| self.info(arg).ground), self.newest.insert(function, node))
                }
            };
            let term = Cell::new(if let Op::Leaf(term) = op { Some(term) } else { None });
            self.infos.push(Info {
                term,
                level: DORMANT,
                descent: self.descent,
                size,
                ground,
                previous,
                ..Info::default()
            });
            if matches!(op, Op::Call(function) if !self.env.rules.profile(function).inert) {
                self.retyping.push(node);
                self.propagate();
            }
        }
        node
    }

    /// The node of a call.
    pub fn add_call(&mut self, function: Symbol, args: &[Id]) -> Id {
        self.add(Op::Call(function), args)
    }

    /// The node of a constant.
    pub fn add_constant(&mut self, value: impl Into<Value>) -> Id {
        self.add(Op::Leaf(Term::quote(value)), &[])
    }

    /// The node of a term under some bindings. A variable that has no node stands for itself.
    pub fn build(&mut self, term: Term, bindings: &mut Bindings) -> Id {
        if let Some(node) = bindings.get(term) {
            return node;
        }
        let node = match term.kind() {
            Kind::App(function, args) => {
                let args: Args = args.iter().map(|&arg| self.build(arg, bindings)).collect();
                let node = self.add_call(function, &args);
                // A term of the goal's own need not be built again for the proof.
                let is_itself = |(&arg, &part): (&Id, &Term)| self.info(arg).term.get() == Some(part);
                if self.args(node).iter().zip(term.args()).all(is_itself) {
                    self.info(node).term.set(Some(term));
                }
                node
            }
            _ => self.add(Op::Leaf(term), &[]),
        };
        bindings.insert(term, node);
        node
    }

    /// The call of a commutative function with its arguments exchanged, in the same class.
    pub(super) fn commuted(&mut self, node: Id) -> Id {
        let (op, args) = (self.op(node), self.copied_args(node));
        let other = self.add(op, &[args[1], args[0]]);
        self.union(node, other, Reason::Commuted(node, other).into());
        other
    }

    /// Joins two classes. Returns whether they were apart.
    pub fn union(&mut self, one: Id, other: Id, why: Why) -> bool {
        let apart = self.join(one, other, why);
        self.propagate();
        apart
    }

    fn join(&mut self, one: Id, other: Id, why: Why) -> bool {
        if self.same(one, other) {
            return false;
        }
        self.egraph.analysis.reason.replace(Some(why));
        self.version += 1;
        // Of two classes with as many parents, egg keeps the name of the first. Keeping the larger's keeps paths short.
        let (larger, smaller) =
            if self.members(one).len() < self.members(other).len() { (other, one) } else { (one, other) };
        self.egraph.union(larger, smaller)
    }

    /// Joins the classes that congruence makes equal. Returns whether that was due.
    pub(super) fn rebuild(&mut self) -> bool {
        // Where congruence is kept up, a rebuild only tidies egg's tables, and can wait until it has much to tidy.
        let changes = if self.refiled.is_some() { self.class_count() as u64 / CLASSES_A_CHANGE } else { 0 };
        if self.version - self.rebuilt <= changes {
            return false;
        }
        self.env.budget.spend(self.class_count() as u64 / 32);
        let egraph = &mut self.egraph;
        if self
            .env
            .meter
            .timed("congruence", || STOPPED_CLOCK.with(|clock| quanta::with_clock(clock, || egraph.rebuild())))
            > 0
        {
            self.version += 1;
        }
        self.rebuilt = self.version;
        self.egraph.analysis.displaced.get_mut().clear();
        self.refiled.iter_mut().for_each(FxHashMap::clear);
        self.propagate();
        true
    }
}
