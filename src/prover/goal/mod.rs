//! A goal: an e-graph in which a conjecture is assumed false, and the search for a contradiction in it.
//!
//! Nodes are simplified from the leaves up, as the goal comes to need them. A node that a rule has improved
//! is retired: it stays in its class, but points to its successor and is matched no more.

mod application;
mod bindings;
mod checkpoint;
mod firing;
mod graph;
mod justify;
mod matching;
mod opening;
mod reason;
mod simplify;
mod speculation;
mod split;
mod typing;

use std::cell::Cell;
use std::rc::Rc;

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::rune::Rune;
use crate::kernel::Premise;
use crate::kernel::types::Type;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

use bindings::Bindings;
pub use checkpoint::Checkpoint;
use firing::Partial;
use graph::{Args, DORMANT, Graph, Level, Node, Op};
pub use reason::{Reason, Why};
pub use split::InductionCase;

/// What part a fact plays in its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The denied conclusion.
    Conclusion,
    /// A hypothesis, or the assumption of a case.
    Hypothesis,
    /// An induction hypothesis.
    Inductive,
    /// An induction hypothesis at other values of its free variables.
    Generalized,
    /// An instance of a lemma.
    Lemma,
}

/// How a node came to be, which bounds what may come of it.
#[derive(Clone, Copy, Default)]
struct Descent {
    /// The rules that fired in turn to make it.
    generation: u32,
    /// How many of those were guesses.
    guesses: u8,
    /// How many of them opened a recursive call that was not on an explicit value.
    unfoldings: u8,
    /// Whether one was an induction hypothesis, which must not be set off by its own instances.
    inductive: bool,
}

/// How sure a step is to help.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Venture {
    Safe,
    /// It opens a recursive call, which could go on for ever.
    Unfolding,
    Guess,
}

/// What the goal keeps for each node.
#[derive(Clone, Default)]
struct Info {
    term: Cell<Option<Term>>,
    level: Level,
    descent: Descent,
    /// Its size as a tree when it was added.
    size: u32,
    /// The last node before it with the same function.
    previous: Option<Id>,
    /// The equal node that has taken its place.
    successor: Option<Id>,
    /// The node with the same truth value that has taken its place in tests.
    test_successor: Option<Id>,
    ground: bool,
    /// Whether its truth value is needed.
    tested: bool,
    /// Whether its value is needed.
    valued: bool,
    /// Whether a visit is due.
    queued: bool,
    /// Whether evaluation has been tried.
    evaluated: bool,
    /// Whether another node is congruent to it.
    duplicate: bool,
    /// Whether its type was assumed rather than derived from its arguments.
    asserted: bool,
    /// Whether what took its place is only its definition, so that rules may still see it.
    opened: bool,
    /// Whether its truth value has chosen a branch of some rule's right side.
    decisive: bool,
    /// Whether it waits in `unopened`.
    waiting: bool,
}

/// An e-graph with its assumptions and the work that remains. A case split clones it.
#[derive(Clone)]
pub struct Goal {
    /// What all goals share.
    pub context: Rc<Context>,
    graph: Graph,
    infos: Vec<Info>,
    /// The newest node of each function.
    newest: FxHashMap<Symbol, Id>,
    roots: Vec<(Id, Role)>,
    /// Nodes to visit again.
    agenda: Vec<Id>,
    /// Nodes whose types to work out again.
    retyping: Vec<Id>,
    /// Rules that have matched and wait for a hypothesis.
    partials: Vec<Rc<Partial>>,
    /// Recursive calls that may yet be worth opening.
    unopened: Vec<Id>,
    /// Fingerprints of the matches already taken up.
    tried: FxHashSet<u64>,
    /// How often each rule has joined facts.
    joins: FxHashMap<Rune, usize>,
    /// The constant that stands for each function body met in a function slot.
    objects: Vec<(Term, Id)>,
    /// The cases of the induction whose tests are not yet decided.
    cases: Vec<Rc<InductionCase>>,
    /// The cases whose hypotheses may be assumed.
    assumed: Vec<Rc<InductionCase>>,
    /// The descent of the nodes now being added.
    descent: Descent,
    /// The nodes that the goal's own formulas take.
    given: usize,
    /// Counts the changes to what is known, so that passes can tell when there is nothing new.
    version: u64,
    /// The versions at the last rebuild, retry of partial matches, and arithmetic pass.
    rebuilt: u64,
    retried: u64,
    computed: u64,
    /// If it is a goal of the forcing round, what was forced, as a formula of its own.
    pub forced: Option<Term>,
    /// The case splits above it.
    depth: usize,
    speculation: speculation::State,
}

impl Goal {
    /// A goal with nothing in it.
    pub fn new(context: &Rc<Context>) -> Goal {
        Goal {
            context: context.clone(),
            graph: Graph::default(),
            infos: Vec::with_capacity(128),
            newest: FxHashMap::default(),
            roots: Vec::new(),
            agenda: Vec::new(),
            retyping: Vec::new(),
            partials: Vec::new(),
            unopened: Vec::new(),
            tried: FxHashSet::default(),
            joins: FxHashMap::default(),
            objects: Vec::new(),
            cases: Vec::new(),
            assumed: Vec::new(),
            descent: Descent::default(),
            given: 0,
            version: 1,
            rebuilt: 0,
            retried: 0,
            computed: 0,
            forced: None,
            depth: 0,
            speculation: speculation::State::default(),
        }
    }

    /// Takes in a step that shows `formula` to have a truth value. `saturate` then simplifies it.
    pub fn assert(&mut self, step: Premise, formula: Term, truth: bool, role: Role) {
        let (mut bindings, before) = (Bindings::default(), self.size());
        let node = self.build(formula, &mut bindings);
        self.given += self.size() - before;
        self.assume(node, truth, Reason::Stated(step, formula, bindings).into(), role);
    }

    fn assume(&mut self, node: Id, truth: bool, why: Why, role: Role) {
        self.roots.push((node, role));
        self.info_mut(node).asserted = true;
        self.narrow(node, Type::of_truth(truth), why);
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.infos.len()
    }

    /// Every node, oldest first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.size()).map(Id::from)
    }

    /// The calls of a function that something has asked about, oldest first, without duplicates.
    pub fn calls_of(&self, function: Symbol) -> Vec<Id> {
        let all = std::iter::successors(self.newest.get(&function).copied(), |&node| self.info(node).previous);
        let mut calls: Vec<Id> = all.filter(|&node| self.is_active(node) && !self.info(node).duplicate).collect();
        calls.reverse();
        calls
    }

    fn info(&self, node: Id) -> &Info {
        &self.infos[usize::from(node)]
    }

    fn info_mut(&mut self, node: Id) -> &mut Info {
        &mut self.infos[usize::from(node)]
    }

    fn op(&self, node: Id) -> Op {
        self.graph.id_to_node(node).op
    }

    /// The function of a node that is a call.
    pub fn function(&self, node: Id) -> Option<Symbol> {
        if let Op::Call(function) = self.op(node) { Some(function) } else { None }
    }

    /// The nodes that a call was added with.
    pub fn args(&self, node: Id) -> &[Id] {
        &self.graph.id_to_node(node).args
    }

    fn copied_args(&self, node: Id) -> Args {
        Args::from_slice(self.args(node))
    }

    /// The name of a node's class.
    pub fn class(&self, node: Id) -> Id {
        self.graph.find(node)
    }

    /// Whether two nodes are known to be equal.
    pub fn same(&self, one: Id, other: Id) -> bool {
        one == other || self.class(one) == self.class(other)
    }

    /// The one node that has an argument in a node's class, if there is just one.
    pub fn only_parent(&self, node: Id) -> Option<Id> {
        let mut parents = self.graph[node].parents();
        parents.next().filter(|&first| parents.all(|other| other == first))
    }

    /// The node that stands for a class in arithmetic: its constant, or else its oldest node.
    pub fn representative(&self, node: Id) -> Id {
        let data = &self.graph[node].data;
        data.constant.unwrap_or(data.first)
    }

    /// The value of a node that is itself a constant.
    pub fn literal_value(&self, node: Id) -> Option<&'static Value> {
        if let Op::Leaf(term) = self.op(node) { term.as_const() } else { None }
    }

    /// The value of a node, if it is known.
    pub fn value(&self, node: Id) -> Option<&'static Value> {
        self.literal_value(self.graph[node].data.constant?)
    }

    /// The type of a node.
    pub fn type_of(&self, node: Id) -> Type {
        self.graph[node].data.set
    }

    /// Why a node has its type; none if the type says nothing.
    pub fn typing(&self, node: Id) -> Option<Why> {
        self.graph[node].data.typing(node)
    }

    /// The truth value of a node, if it is known.
    pub fn truth(&self, node: Id) -> Option<bool> {
        self.type_of(node).truth()
    }

    /// Whether anything has asked about a node.
    pub fn is_active(&self, node: Id) -> bool {
        self.info(node).level != DORMANT
    }

    /// Whether a node is active and nothing has taken its place.
    fn is_live(&self, node: Id) -> bool {
        self.is_active(node) && self.info(node).successor.is_none() && !self.info(node).duplicate
    }

    /// The node that has finally taken a node's place.
    fn current(&self, mut node: Id) -> Id {
        while let Some(next) = self.info(node).successor {
            node = next;
        }
        node
    }

    /// Whether the goal is closed.
    pub fn closed(&self) -> bool {
        self.graph.analysis.conflict.is_some()
    }

    /// Closes the goal.
    pub fn close(&mut self, contradiction: Why) {
        self.graph.analysis.conflict.get_or_insert(contradiction);
    }

    fn halted(&self) -> bool {
        self.closed() || self.context.exhausted()
    }

    fn add(&mut self, op: Op, args: &[Id]) -> Id {
        let node = self.graph.add_uncanonical(Node { op, args: Args::from_slice(args) });
        if usize::from(node) == self.size() {
            self.context.spend(1);
            let size = args.iter().fold(1_u32, |size, &arg| size.saturating_add(self.info(self.current(arg)).size));
            let (ground, previous) = match op {
                Op::Leaf(term) => (term.is_ground(), None),
                Op::Call(function) => {
                    (args.iter().all(|&arg| self.info(arg).ground), self.newest.insert(function, node))
                }
            };
            self.infos.push(Info { level: DORMANT, descent: self.descent, size, ground, previous, ..Info::default() });
            self.retyping.push(node);
            self.propagate();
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
    fn build(&mut self, term: Term, bindings: &mut Bindings) -> Id {
        if let Some(node) = bindings.get(term) {
            return node;
        }
        let node = match term.kind() {
            Kind::App(function, args) => {
                let args: Args = args.iter().map(|&arg| self.build(arg, bindings)).collect();
                self.add_call(function, &args)
            }
            _ => self.add(Op::Leaf(term), &[]),
        };
        bindings.insert(term, node);
        node
    }

    /// Like `build`, but an `if` at the top whose test can be decided gives just the branch that is taken.
    fn build_taken(&mut self, term: Term, bindings: &mut Bindings, level: Level) -> Id {
        if let (Kind::App(sym::IF, &[test, then, otherwise]), None) = (term.kind(), bindings.get(term))
            && let Some((truth, why)) = self.decide(test, bindings, level)
        {
            bindings.get(test).into_iter().for_each(|test| self.info_mut(test).decisive |= level <= 1);
            let node = self.build_taken(if truth { then } else { otherwise }, bindings, level);
            bindings.decided.push((term, truth, why));
            bindings.insert(term, node);
            return node;
        }
        self.build(term, bindings)
    }

    /// Simplifies a test, and gives its truth value if that is then known.
    fn decide(&mut self, test: Term, bindings: &mut Bindings, level: Level) -> Option<(bool, Why)> {
        let node = self.build(test, bindings);
        if self.truth(node).is_none() {
            self.simplify(node, level, simplify::Need::Truth);
        }
        self.truth(node).zip(self.typing(node))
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
        self.graph.analysis.reason.replace(Some(why));
        self.version += 1;
        self.graph.union(one, other)
    }

    /// Runs all that needs no case split.
    pub fn saturate(&mut self) {
        let mut simplified = 0;
        while !self.halted() {
            if let Some(&(root, _)) = self.roots.get(simplified) {
                simplified += 1;
                self.simplify(root, 0, simplify::Need::Truth);
            } else if let Some(node) = self.agenda.pop() {
                self.visit(node);
            } else if self.rebuilt != self.version {
                self.rebuild();
            } else if !(self.admit_cases() || self.resume_partials() || self.open_waiting() || self.compute()) {
                break;
            }
        }
        let mut records = self.context.records.borrow_mut();
        if self.size() > records.statistics.nodes {
            (records.statistics.nodes, records.statistics.classes) = (self.size(), self.graph.number_of_classes());
        }
    }

    fn rebuild(&mut self) {
        self.context.spend(self.graph.number_of_classes() as u64 / 32);
        let graph = &mut self.graph;
        if self.context.timed("congruence", || graph.rebuild()) > 0 {
            self.version += 1;
        }
        self.rebuilt = self.version;
        self.propagate();
    }

    /// Runs the arithmetic pass if anything is new. Returns whether it found anything.
    fn compute(&mut self) -> bool {
        if self.computed == self.version + self.size() as u64 {
            return false;
        }
        let (before, context, nonlinear) = (self.version, self.context.clone(), self.speculation.round());
        self.computed = before + self.size() as u64;
        context.timed("arithmetic", || super::arithmetic::pass(self, nonlinear));
        self.version != before || self.closed()
    }
}
