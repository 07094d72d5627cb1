//! Reads a stuck goal out of the e-graph, as literals in their simplest forms.

use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Op;
use super::{Goal, Role};
use crate::kernel::types::{Type, of_builtin, recognized};
use crate::prover::arithmetic::normalized;
use crate::prover::report::{SnapshotClass, SnapshotNode};
use crate::term::Term;
use crate::value::sym;

/// Something that a stuck goal takes to be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    /// The statement.
    pub term: Term,
    /// Where it came from.
    pub role: Role,
}

/// A stuck goal: literals that must be shown contradictory.
#[derive(Clone, Default)]
pub struct Checkpoint {
    /// The literals.
    pub literals: Vec<Literal>,
    /// Tests that chose the branches which the literals speak of. They may follow from the literals, or not.
    pub background: Vec<Literal>,
    /// The type known of each term in them.
    pub types: FxHashMap<Term, Type>,
}

impl Checkpoint {
    /// A formula as a goal, with nothing simplified.
    pub fn of(formula: Term) -> Checkpoint {
        let (hypotheses, conclusion) = formula.as_implication();
        let assumed = hypotheses.into_iter().map(|term| Literal { term, role: Role::Hypothesis });
        let literals = assumed.chain([Literal { term: conclusion.negate(), role: Role::Conclusion }]).collect();
        Checkpoint { literals, ..Checkpoint::default() }
    }

    /// The goal as an implication.
    pub fn formula(&self) -> Term {
        let conclusion = self.literals.iter().rposition(|literal| literal.role == Role::Conclusion);
        let mut terms: Vec<Term> = self.literals.iter().map(|literal| literal.term).collect();
        match conclusion.or(terms.len().checked_sub(1)) {
            Some(position) => {
                let denied = terms.remove(position);
                Term::implies(&terms, denied.negate())
            }
            None => Term::nil(),
        }
    }

    /// That the literals, but for the denied conclusion, imply a term.
    pub fn implying(&self, conclusion: Term) -> Term {
        let kept = self.literals.iter().filter(|literal| literal.role != Role::Conclusion);
        Term::implies(&kept.map(|literal| literal.term).collect::<Vec<_>>(), conclusion)
    }
}

struct Reader<'a> {
    goal: &'a Goal,
    terms: FxHashMap<Id, Term>,
    /// The nodes whose successors are being read, which must not be followed again.
    open: Vec<Id>,
    visited: FxHashSet<Id>,
    /// The nodes that were read as their values.
    valued: Vec<Id>,
    checkpoint: Checkpoint,
}

/// The type of a term by its shape alone.
fn plain_type(term: Term) -> Type {
    if let Some(value) = term.as_const() {
        return Type::of(value);
    }
    let args = term.args().iter().map(|&arg| if term.size() < 64 { plain_type(arg) } else { Type::ANY });
    term.head().and_then(|function| of_builtin(function, &args.collect::<Vec<_>>())).unwrap_or(Type::ANY)
}

impl Reader<'_> {
    /// The simplest term for a node.
    fn term(&mut self, node: Id) -> Term {
        if let Some(&term) = self.terms.get(&node) {
            return term;
        }
        let goal = self.goal;
        let term = goal.graph[node].data.constant.map_or_else(|| self.call(node), |id| goal.term(id));
        self.valued.extend(goal.graph[node].data.constant.map(|_| goal.current(node)));
        self.terms.insert(node, term);
        term
    }

    /// The simplest term for a node that does not rely on the node's own value being known.
    fn call(&mut self, node: Id) -> Term {
        let current = self.goal.current(node);
        self.spelled(if self.open.contains(&current) { node } else { current }, false)
    }

    /// A node on its simplest arguments. An atom may be the source of their values, so those are not put in.
    fn spelled(&mut self, node: Id, atom: bool) -> Term {
        let goal = self.goal;
        let Op::Call(function) = goal.op(node) else { return goal.term(node) };
        self.open.push(node);
        let read = |&arg: &Id| match goal.function(goal.current(arg)) {
            _ if function == sym::HIDE => goal.term(arg),
            Some(_) if atom && !goal.info(goal.current(arg)).ground => self.call(arg),
            _ => self.term(arg),
        };
        let args: Vec<Term> = goal.args(node).iter().map(read).collect();
        self.open.pop();
        self.checkpoint.types.extend(args.iter().zip(goal.args(node)).map(|(&term, &arg)| (term, goal.type_of(arg))));
        let known = &self.checkpoint.types;
        let is_number = |term: Term| known.get(&term).is_some_and(|set| set.within(Type::NUMBER));
        let term = normalized(Term::app(function, &args), &is_number);
        self.checkpoint.types.insert(term, goal.type_of(node));
        term
    }

    /// States the numbers that were put in for recursive calls, as the literals that gave them may have gone with them.
    fn values(&mut self) {
        for node in std::mem::take(&mut self.valued) {
            let goal = self.goal;
            let recurs = goal.function(node).is_some_and(|function| goal.context.world.recursion(function).is_some());
            if recurs && !goal.info(node).ground && goal.type_of(node).within(Type::NUMBER) {
                let (call, value) = (self.spelled(node, true), self.term(node));
                let stated = [Term::equal(call, value), Term::equal(value, call)];
                if !call.is_ground() && self.checkpoint.literals.iter().all(|literal| !stated.contains(&literal.term)) {
                    self.checkpoint.literals.push(Literal { term: stated[0], role: Role::Lemma });
                }
            }
        }
    }

    /// Reads the literals that a node with a known truth value amounts to.
    fn literals(&mut self, node: Id, role: Role) {
        let (goal, info) = (self.goal, self.goal.info(node));
        let (Some(truth), true) = (goal.truth(node), self.visited.insert(node)) else { return };
        let (function, args) = (goal.function(node), goal.args(node));
        let side = if role == Role::Conclusion { Role::Hypothesis } else { role };
        let is_boolean = |&arg: &Id| goal.type_of(arg).within(Type::BOOLEAN) && goal.function(arg).is_some();
        let compares_truth = |function| function == sym::IFF || function == sym::EQUAL && args.iter().all(is_boolean);
        match function {
            Some(sym::IF | sym::IMPLIES) if goal.truth(args[0]).is_some() && !info.duplicate => {
                let taken = if goal.truth(args[0]) == Some(true) { args.get(1) } else { args.get(2) };
                let is_last = taken.is_none_or(|&taken| goal.literal_value(taken).is_some());
                self.literals(args[0], if is_last { role } else { side });
                return taken.into_iter().for_each(|&taken| self.literals(taken, role));
            }
            Some(sym::NOT) => return self.literals(args[0], role),
            Some(function) if compares_truth(function) && goal.truth(args[0]).is_some() => {
                return args.iter().for_each(|&arg| self.literals(arg, role));
            }
            _ => {}
        }
        // A literal that has been evaluated may be the very reason why its arguments are constants,
        // and one that a rule has shown may have been shown from what it is a part of.
        let next = info.successor.or(info.test_successor);
        let settled =
            (info.evaluated || info.successor.is_none()) && next.is_some_and(|next| goal.literal_value(next).is_some());
        if let Some(next) = next.filter(|_| !settled) {
            return self.literals(next, role);
        }
        let atom = self.spelled(node, true);
        let term = if truth { atom } else { atom.negate() };
        let trivial = settled && atom.is_ground()
            || atom.head() == Some(sym::EQUAL) && atom.args()[0] == atom.args()[1]
            || plain_type(term).truth() == Some(true);
        // A type that other literals give already, or that a function always has, is no news.
        let implied = function.is_some_and(|function| recognized(function).is_some())
            && !info.asserted
            && role != Role::Conclusion;
        let trivial = trivial || implied && !goal.is_narrowed(args[0]);
        let is_warrant = truth && function.is_some_and(|function| goal.context.warranted_by(function).is_some());
        let literals = &mut self.checkpoint.literals;
        if !trivial && !is_warrant && literals.iter().all(|literal| literal.term != term) {
            literals.push(Literal { term, role });
        }
    }
}

impl Goal {
    fn reader(&self) -> Reader<'_> {
        let (terms, visited) = (FxHashMap::default(), FxHashSet::default());
        Reader { goal: self, terms, open: Vec::new(), visited, valued: Vec::new(), checkpoint: Checkpoint::default() }
    }

    /// The goal as it stands.
    pub fn checkpoint(&self) -> Checkpoint {
        let mut reader = self.reader();
        self.roots.iter().for_each(|&(root, role)| reader.literals(root, role));
        let stated = reader.checkpoint.literals.len();
        reader.values();
        self.nodes().filter(|&node| self.info(node).decisive).for_each(|node| reader.literals(node, Role::Lemma));
        reader.checkpoint.background = reader.checkpoint.literals.split_off(stated);
        self.context.spend(reader.terms.len() as u64);
        reader.checkpoint
    }

    /// The simplest term for a node, as a user would want to see it.
    pub(super) fn shown(&self, node: Id) -> Term {
        let mut reader = self.reader();
        if self.function(node).is_some() && self.info(node).successor.is_none() {
            reader.call(node)
        } else {
            reader.term(node)
        }
    }

    /// A picture of the nodes within the goal.
    pub fn snapshot(&self) -> Vec<SnapshotClass> {
        let mut positions: FxHashMap<Id, usize> = FxHashMap::default();
        let mut classes: Vec<SnapshotClass> = Vec::new();
        let mut shown: Vec<bool> = self.nodes().map(|node| self.info(node).level == 0).collect();
        for node in self.nodes().rev() {
            if shown[usize::from(node)] {
                self.args(node).iter().for_each(|&arg| shown[usize::from(arg)] = true);
            }
        }
        for node in self.nodes().filter(|&node| shown[usize::from(node)]) {
            let position = *positions.entry(self.class(node)).or_insert(classes.len());
            if position == classes.len() {
                classes.push(SnapshotClass { nodes: Vec::new(), truth: self.truth(node) });
            }
            let label =
                self.function(node).map_or_else(|| self.term(node).to_string(), |function| function.to_string());
            let args = self.args(node).iter().map(|&arg| positions[&self.class(arg)]).collect();
            classes[position].nodes.push(SnapshotNode { label, args, retired: self.info(node).successor.is_some() });
        }
        classes
    }
}
