//! Congruence closure over the classes of an e-graph, which can take its assumptions back. The graph is only read.

use egg::Id;
use rustc_hash::FxHashMap;

use crate::kernel::types::Type;
use crate::rewrite::{Args, Graph, Reason, Why};
use crate::value::{Symbol, sym};

/// The caller's name for an assumption.
pub type Tag = usize;

/// A contradiction, and the assumptions that it rests on.
pub type Conflict = (Why, Vec<Tag>);

/// Why two nodes are equal, or a node has a type.
#[derive(Clone)]
enum Cause {
    Given(Why, Option<Tag>),
    /// The arguments are equal: those of two calls, or the two of a call of `equal`.
    Arguments,
}

/// An equation between a node of a class and a node of the class above it in the tree of reasons.
#[derive(Clone)]
struct Edge {
    ends: [Id; 2],
    cause: Cause,
}

/// A class of the graph. All but `leader` and `edge` speak of the classes that it leads.
struct Class {
    leader: Id,
    edge: Option<Edge>,
    led: Vec<Id>,
    parents: Vec<Id>,
    constant: Option<Id>,
    set: Type,
    /// The typings that have narrowed `set`.
    typings: Vec<(Id, Type, Cause)>,
}

/// What to put back.
enum Undo {
    /// A leader's constant and type, and the lengths of its lists.
    Class(Id, Option<Id>, Type, [usize; 3]),
    /// The class that lost its lead, and the two nodes that were joined.
    Union(Id, [Id; 2]),
    Signature((Symbol, Args)),
}

enum Pending {
    Equal([Id; 2], Cause),
    Has(Id, Type, Cause),
}

/// What some assumptions make equal.
pub struct Congruence<'a> {
    graph: &'a Graph,
    classes: Vec<Class>,
    /// A call for each function and leaders of arguments.
    signatures: FxHashMap<(Symbol, Args), Id>,
    pending: Vec<Pending>,
    trail: Vec<Undo>,
}

impl<'a> Congruence<'a> {
    /// The closure of what the graph knows, in which congruence holds of these calls.
    pub fn new(graph: &'a Graph, calls: &[Id]) -> Congruence<'a> {
        let class = |node: Id| {
            let (is_class, set) = (graph.class(node) == node, graph.type_of(node));
            let typing = is_class.then(|| graph.typing(node)).flatten().map(|why| (node, set, Cause::Given(why, None)));
            let (constant, typings) = (graph.constant(node), Vec::from_iter(typing));
            Class {
                leader: graph.class(node),
                edge: None,
                led: Vec::new(),
                parents: Vec::new(),
                constant,
                set,
                typings,
            }
        };
        let (classes, signatures) = (graph.nodes().map(class).collect(), FxHashMap::default());
        let mut closure = Congruence { graph, classes, signatures, pending: Vec::new(), trail: Vec::new() };
        for &call in calls {
            graph.args(call).iter().for_each(|&arg| closure.class_mut(graph.class(arg)).parents.push(call));
            closure.file(call);
        }
        // The graph has drawn these conclusions, or will.
        closure.pending.clear();
        closure
    }

    fn class(&self, class: Id) -> &Class {
        &self.classes[usize::from(class)]
    }

    fn class_mut(&mut self, class: Id) -> &mut Class {
        &mut self.classes[usize::from(class)]
    }

    fn leader(&self, node: Id) -> Id {
        self.class(self.graph.class(node)).leader
    }

    /// Assumes that two nodes are equal.
    pub fn assume_equal(&mut self, ends: [Id; 2], why: Why, tag: Tag) -> Result<(), Conflict> {
        self.run(Pending::Equal(ends, Cause::Given(why, Some(tag))))
    }

    /// Assumes that a node has a type.
    pub fn assume_type(&mut self, node: Id, set: Type, why: Why, tag: Tag) -> Result<(), Conflict> {
        self.run(Pending::Has(node, set, Cause::Given(why, Some(tag))))
    }

    /// The point to which `retract` goes back.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all that has been assumed since a mark.
    pub fn retract(&mut self, mark: usize) {
        for undo in self.trail.split_off(mark).into_iter().rev() {
            match undo {
                Undo::Class(leader, constant, set, [led, parents, typings]) => {
                    let class = self.class_mut(leader);
                    (class.constant, class.set) = (constant, set);
                    class.led.truncate(led);
                    class.parents.truncate(parents);
                    class.typings.truncate(typings);
                }
                Undo::Union(smaller, ends) => {
                    self.lead(smaller, smaller);
                    // Later unions may have turned the edge round.
                    for (own, other) in [(ends[0], ends[1]), (ends[1], ends[0])] {
                        self.class_mut(self.graph.class(own)).edge.take_if(|edge| edge.ends == [own, other]);
                    }
                }
                Undo::Signature(signature) => _ = self.signatures.remove(&signature),
            }
        }
    }

    fn run(&mut self, first: Pending) -> Result<(), Conflict> {
        self.pending.clear();
        self.pending.push(first);
        while let Some(next) = self.pending.pop() {
            self.graph.env.budget.spend(1);
            match next {
                Pending::Equal(ends, cause) => self.union(ends, cause)?,
                Pending::Has(node, set, cause) => self.narrow(node, set, cause)?,
            }
        }
        Ok(())
    }

    fn save(&mut self, leader: Id) {
        let Class { constant, set, led, parents, typings, .. } = self.class(leader);
        self.trail.push(Undo::Class(leader, *constant, *set, [led.len(), parents.len(), typings.len()]));
    }

    /// Gives a class, and those that it has led, a leader.
    fn lead(&mut self, class: Id, leader: Id) {
        self.class_mut(class).leader = leader;
        for position in 0..self.class(class).led.len() {
            self.class_mut(self.class(class).led[position]).leader = leader;
        }
    }

    /// Files a call under its signature, and notes what follows from its arguments.
    fn file(&mut self, call: Id) {
        let Some(function) = self.graph.function(call) else { return };
        let signature = (function, self.graph.args(call).iter().map(|&arg| self.leader(arg)).collect::<Args>());
        if function == sym::EQUAL && signature.1[0] == signature.1[1] {
            self.pending.push(Pending::Has(call, Type::T, Cause::Arguments));
        }
        match self.signatures.get(&signature) {
            Some(&other) => self.pending.push(Pending::Equal([call, other], Cause::Arguments)),
            None => {
                self.signatures.insert(signature.clone(), call);
                self.trail.push(Undo::Signature(signature));
            }
        }
    }

    fn union(&mut self, mut ends: [Id; 2], cause: Cause) -> Result<(), Conflict> {
        let weight = |node: Id| self.class(self.leader(node)).led.len() + self.class(self.leader(node)).parents.len();
        if weight(ends[0]) > weight(ends[1]) {
            ends.reverse();
        }
        let [smaller, larger] = ends.map(|end| self.leader(end));
        if smaller == larger {
            return Ok(());
        }
        // The smaller tree is hung from the joined node, so the edges from there to its root turn round.
        let mut edge = Some(Edge { ends, cause });
        while let Some(Edge { ends: [own, _], .. }) = edge {
            let old = std::mem::replace(&mut self.class_mut(self.graph.class(own)).edge, edge);
            edge = old.map(|Edge { ends: [own, other], cause }| Edge { ends: [other, own], cause });
        }
        self.save(larger);
        self.trail.push(Undo::Union(smaller, ends));
        self.lead(smaller, larger);
        let Class { led, parents, constant, typings, .. } = self.class(smaller);
        let (led, parents, constant, typings) =
            ([led, &[smaller][..]].concat(), parents.clone(), *constant, typings.clone());
        self.class_mut(larger).led.extend(led);
        if let Some((one, other)) = constant.zip(self.class(larger).constant) {
            let mut explanation = Explanation::new(self);
            return Err((Reason::Absurd(explanation.equation(one, other)).into(), explanation.tags));
        }
        self.class_mut(larger).constant = constant.or(self.class(larger).constant);
        typings.into_iter().try_for_each(|(node, set, cause)| self.narrow(node, set, cause))?;
        parents.iter().for_each(|&parent| self.file(parent));
        self.class_mut(larger).parents.extend(parents);
        Ok(())
    }

    fn narrow(&mut self, node: Id, set: Type, cause: Cause) -> Result<(), Conflict> {
        let leader = self.leader(node);
        if self.class(leader).set.within(set) {
            return Ok(());
        }
        self.save(leader);
        let class = self.class_mut(leader);
        class.set = class.set & set;
        class.typings.push((node, set, cause));
        if class.set != Type::EMPTY {
            return Ok(());
        }
        let (mut explanation, mut left, mut typings) = (Explanation::new(self), Type::ANY, Vec::new());
        for (typed, set, cause) in self.class(leader).typings.iter().rev() {
            if !left.within(*set) {
                left = left & *set;
                typings.push(
                    Reason::Transport(explanation.typing(*typed, cause), explanation.equation(*typed, node)).into(),
                );
            }
        }
        let why = typings.into_iter().reduce(|all, typing| Reason::Meet(all, typing).into());
        Err((why.expect("the type was narrowed"), explanation.tags))
    }
}

/// Reasons read from the trees, with the assumptions that they use.
struct Explanation<'a> {
    closure: &'a Congruence<'a>,
    done: FxHashMap<(Id, Id), Why>,
    tags: Vec<Tag>,
}

impl<'a> Explanation<'a> {
    fn new(closure: &'a Congruence<'a>) -> Explanation<'a> {
        Explanation { closure, done: FxHashMap::default(), tags: Vec::new() }
    }

    fn given(&mut self, cause: &Cause) -> Option<Why> {
        let Cause::Given(why, tag) = cause else { return None };
        self.tags.extend(*tag);
        Some(why.clone())
    }

    fn typing(&mut self, node: Id, cause: &Cause) -> Why {
        let sides = self.closure.graph.args(node);
        self.given(cause).unwrap_or_else(|| Reason::EqualIntro(node, self.equation(sides[0], sides[1])).into())
    }

    /// The edges from a node's class to the root of its tree.
    fn ascent(&self, node: Id) -> Vec<&'a Edge> {
        let closure = self.closure;
        let edge = |node: Id| closure.class(closure.graph.class(node)).edge.as_ref();
        std::iter::successors(edge(node), |last| edge(last.ends[1])).collect()
    }

    fn equation(&mut self, from: Id, to: Id) -> Why {
        if let Some(known) = self.done.get(&(from, to)) {
            return known.clone();
        }
        let (graph, mut up, mut down) = (self.closure.graph, self.ascent(from), self.ascent(to));
        while up.last().zip(down.last()).is_some_and(|(one, other)| std::ptr::eq(*one, *other)) {
            up.pop();
            down.pop();
        }
        let back = down.into_iter().rev().map(|edge| ([edge.ends[1], edge.ends[0]], &edge.cause));
        let (mut links, mut at) = (Vec::<Why>::new(), from);
        for ([start, end], cause) in up.into_iter().map(|edge| (edge.ends, &edge.cause)).chain(back) {
            links.extend((at != start).then(|| Reason::Same(at, start).into()));
            let link = self.given(cause).unwrap_or_else(|| {
                let pairs = graph.args(start).iter().zip(graph.args(end));
                Reason::Congruence(start, pairs.map(|(&one, &other)| self.equation(one, other)).collect()).into()
            });
            links.push(link);
            at = end;
        }
        links.extend((at != to).then(|| Reason::Same(at, to).into()));
        graph.env.budget.spend(links.len() as u64);
        self.done.entry((from, to)).or_insert(Reason::Chain(from, links).into()).clone()
    }
}
