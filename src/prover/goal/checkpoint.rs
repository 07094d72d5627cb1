//! Reads a stuck goal out of the e-graph, as literals in their simplest forms.

use egg::Id;
use rustc_hash::FxHashSet;

use crate::conjecture::{Checkpoint, Literal};
use crate::kernel::types::{Type, of_builtin, recognized};
use crate::rewrite::{Extractor, Graph, Rewriter, Role};
use crate::term::Term;
use crate::value::sym;

/// What a rewriter has assumed, as it now stands.
pub fn read(rewriter: &Rewriter) -> Checkpoint {
    let graph = &rewriter.graph;
    let mut reader =
        Reader { graph, extractor: Extractor::new(graph), visited: FxHashSet::default(), found: Vec::new() };
    rewriter.roots().iter().for_each(|&(root, role)| reader.literals(root, role));
    let stated = reader.found.len();
    reader.values();
    graph.nodes().filter(|&node| graph.info(node).decisive).for_each(|node| reader.literals(node, Role::Lemma));
    graph.env.budget.spend(reader.extractor.count() as u64);
    let background = reader.found.split_off(stated);
    Checkpoint { literals: reader.found, background, types: reader.extractor.types }
}

struct Reader<'a> {
    graph: &'a Graph,
    extractor: Extractor<'a>,
    visited: FxHashSet<Id>,
    found: Vec<Literal>,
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
    /// States the numbers that were put in for recursive calls, as the literals that gave them may have gone with them.
    fn values(&mut self) {
        for node in std::mem::take(&mut self.extractor.valued) {
            let graph = self.graph;
            let recurs = graph.function(node).is_some_and(|function| graph.env.world.recursion(function).is_some());
            if recurs && !graph.info(node).ground && graph.type_of(node).within(Type::NUMBER) {
                let (call, value) = (self.extractor.spelled(node, true), self.extractor.term(node));
                let stated = [Term::equal(call, value), Term::equal(value, call)];
                if !call.is_ground() && self.found.iter().all(|literal| !stated.contains(&literal.term)) {
                    self.found.push(Literal { term: stated[0], role: Role::Lemma });
                }
            }
        }
    }

    /// Reads the literals that a node with a known truth value amounts to.
    fn literals(&mut self, node: Id, role: Role) {
        let (graph, info) = (self.graph, self.graph.info(node));
        let (Some(truth), true) = (graph.truth(node), self.visited.insert(node)) else { return };
        let (function, args) = (graph.function(node), graph.args(node));
        let side = if role == Role::Conclusion { Role::Hypothesis } else { role };
        let is_boolean = |&arg: &Id| graph.type_of(arg).within(Type::BOOLEAN) && graph.function(arg).is_some();
        let compares_truth = |function| function == sym::IFF || function == sym::EQUAL && args.iter().all(is_boolean);
        match function {
            Some(sym::IF | sym::IMPLIES) if graph.truth(args[0]).is_some() && !info.duplicate => {
                let taken = if graph.truth(args[0]) == Some(true) { args.get(1) } else { args.get(2) };
                let is_last = taken.is_none_or(|&taken| graph.literal_value(taken).is_some());
                self.literals(args[0], if is_last { role } else { side });
                return taken.into_iter().for_each(|&taken| self.literals(taken, role));
            }
            Some(sym::NOT) => return self.literals(args[0], role),
            Some(function) if compares_truth(function) && graph.truth(args[0]).is_some() => {
                return args.iter().for_each(|&arg| self.literals(arg, role));
            }
            _ => {}
        }
        // A literal that has been evaluated may be the very reason why its arguments are constants,
        // and one that a rule has shown may have been shown from what it is a part of.
        let next = info.successor.or(info.test_successor);
        let settled = (info.evaluated || info.successor.is_none())
            && next.is_some_and(|next| graph.literal_value(next).is_some());
        if let Some(next) = next.filter(|_| !settled) {
            return self.literals(next, role);
        }
        let atom = self.extractor.spelled(node, true);
        let term = if truth { atom } else { atom.negate() };
        let trivial = settled && atom.is_ground()
            || atom.head() == Some(sym::EQUAL) && atom.args()[0] == atom.args()[1]
            || plain_type(term).truth() == Some(true);
        // A type that other literals give already, or that a function always has, is no news.
        let implied = function.is_some_and(|function| recognized(function).is_some())
            && !info.asserted
            && role != Role::Conclusion;
        let trivial = trivial || implied && !graph.is_narrowed(args[0]);
        let is_warrant = truth && function.is_some_and(|function| graph.env.warranted_by(function).is_some());
        let literals = &mut self.found;
        if !trivial && !is_warrant && literals.iter().all(|literal| literal.term != term) {
            literals.push(Literal { term, role });
        }
    }
}
