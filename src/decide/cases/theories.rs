//! What each literal says to congruence closure and to the simplex, and their conflicts as clauses.

use std::cell::RefCell;

use batsat::{Lit, Theory, TheoryArg};
use egg::Id;

use super::clauses::{Clauses, Source, table};
use super::{Event, Literal, from_solver, literal, negated, to_solver};
use crate::decide::arithmetic::{self, Linear, Statement};
use crate::decide::congruence::{Conflict, Congruence};
use crate::kernel::types::{Type, of_argument, recognized};
use crate::rewrite::{Graph, Reason, Why};
use crate::value::{Value, sym};

/// The literals that are propagated for one step of the budget.
const LITERALS_A_STEP: usize = 16;

/// What follows from a literal.
enum Effect {
    Equal([Id; 2], Why),
    Has(Id, Type, Why),
    /// The constraint at this position.
    Compares(usize),
}

/// Whether a graph has any order for arithmetic to reason about.
fn has_arithmetic(graph: &Graph) -> bool {
    [sym::LESS, sym::PLUS, sym::TIMES, sym::NEGATE].into_iter().any(|function| !graph.calls_of(function).is_empty())
}

/// Each equation between numbers that may be false, with the two tests of which one then holds. Adds those tests.
pub(super) fn orders(graph: &mut Graph) -> Vec<[Id; 3]> {
    let mut equations = if has_arithmetic(graph) { graph.calls_of(sym::EQUAL) } else { Vec::new() };
    equations.retain(|&equation| {
        let is_numeric = graph.args(equation).iter().all(|&side| graph.type_of(side).within(Type::NUMBER));
        is_numeric && graph.truth(equation) != Some(true) && graph.info(equation).level == 0
    });
    let order = |equation: Id| {
        let sides = graph.copied_args(equation);
        let tests = [[sides[0], sides[1]], [sides[1], sides[0]]].map(|args| graph.add_call(sym::LESS, &args));
        tests.iter().for_each(|&test| graph.consider(test));
        [equation, tests[0], tests[1]]
    };
    equations.into_iter().map(order).collect()
}

/// The effects of literals, while they are being gathered.
struct Reader<'a> {
    graph: &'a Graph,
    clauses: &'a Clauses,
    /// The nodes of `nil` and `t`.
    booleans: [Id; 2],
    effects: Vec<(Literal, Effect)>,
    statements: Vec<(Literal, Statement)>,
}

impl Reader<'_> {
    fn equation(&mut self, literal: Literal, sides: [Id; 2], why: Why) {
        if sides.iter().all(|&side| self.graph.type_of(side).meets(Type::NUMBER)) {
            self.statements.push((literal, Statement::Equation(sides, why.clone())));
        }
        self.effects.push((literal, Effect::Equal(sides, why)));
    }

    /// What it means that a variable's class has a truth value.
    fn atom(&mut self, variable: usize, truth: bool) {
        let (graph, atom, own) = (self.graph, self.clauses.atoms()[variable], literal(variable, truth));
        let members = || graph.members(atom).iter().copied().filter(|&member| !graph.info(member).duplicate);
        self.effects.push((own, Effect::Has(atom, Type::of_truth(truth), self.clauses.assumed(graph, atom, truth))));
        let has_one_value = (graph.type_of(atom) & Type::of_truth(truth)).singleton().is_some();
        if has_one_value
            && (!truth || graph.type_of(atom).within(Type::BOOLEAN))
            && members().any(|member| graph.info(member).valued)
        {
            let why = Reason::Singleton(self.clauses.typed(graph, atom, truth)).into();
            self.effects.push((own, Effect::Equal([atom, self.booleans[usize::from(truth)]], why)));
        }
        for member in members().filter(|&member| table(graph, member).is_none()) {
            let (args, why) = (graph.args(member), self.clauses.assumed(graph, member, truth));
            match graph.function(member) {
                Some(sym::EQUAL) if truth => self.equation(own, [args[0], args[1]], Reason::EqualElim(why).into()),
                Some(sym::LESS) => self.statements.push((own, Statement::Test(member, truth, why))),
                Some(function) if recognized(function).is_some() => {
                    let set = of_argument(function, Type::of_truth(truth), 0, &[Type::ANY]);
                    let why = Reason::Backward(why, 0, [None].into_iter().collect());
                    self.effects.push((own, Effect::Has(args[0], set, why.into())));
                }
                _ => {}
            }
        }
    }
}

/// Congruence closure and the simplex, following the solver's trail.
pub(super) struct Theories<'a> {
    pub graph: &'a Graph,
    /// What follows from each literal.
    effects: Vec<Vec<Effect>>,
    congruence: Option<Congruence<'a>>,
    linear: Linear,
    /// The literal of each constraint, unless the graph knows it.
    owners: Vec<Option<Literal>>,
    /// How much of the trail has been taken in, and that with each theory's mark at each decision.
    seen: usize,
    marks: Vec<[usize; 3]>,
    events: &'a RefCell<Vec<Event>>,
}

impl<'a> Theories<'a> {
    /// The theories of the variables and of the graph's `if`s, whose tests get variables too; or a contradiction.
    pub fn new(
        graph: &'a mut Graph,
        clauses: &mut Clauses,
        events: &'a RefCell<Vec<Event>>,
    ) -> Result<Theories<'a>, Why> {
        let booleans = [Value::NIL, Value::T].map(|value| graph.add_constant(value));
        let is_term =
            |&node: &Id| graph.is_live(node) && graph.function(node).is_some() && table(graph, node).is_none();
        let calls: Vec<Id> = graph.nodes().filter(is_term).collect();
        // With nothing but connectives and variables there is no theory to speak of.
        let is_propositional = calls.iter().all(|&call| graph.function(call) == Some(sym::CONS));
        let mut choices = if is_propositional { Vec::new() } else { graph.calls_of(sym::IF) };
        choices.retain(|&node| {
            graph.info(node).valued && graph.info(node).level == 0 && graph.truth(graph.args(node)[0]).is_none()
        });
        let tests: Vec<usize> = choices.iter().map(|&node| clauses.variable(graph, graph.args(node)[0])).collect();
        clauses.finish(graph);
        let mut reader = Reader { graph, clauses, booleans, effects: Vec::new(), statements: Vec::new() };
        for truth in [false, true].into_iter().filter(|_| !is_propositional) {
            (0..clauses.atoms().len()).for_each(|variable| reader.atom(variable, truth));
            for (&node, &test) in choices.iter().zip(&tests) {
                let args = graph.args(node);
                let why = Reason::Branch(node, clauses.assumed(graph, args[0], truth)).into();
                reader.equation(literal(test, truth), [node, args[if truth { 1 } else { 2 }]], why);
            }
        }
        let (mut found, (literals, statements)): (_, (Vec<_>, Vec<_>)) =
            (reader.effects, reader.statements.into_iter().unzip());
        let (known, stated) =
            if has_arithmetic(graph) { arithmetic::comparisons(graph, statements)? } else { Default::default() };
        let (mut linear, mut owners) = (Linear::default(), vec![None; known.len()]);
        for comparison in known {
            let constraint = linear.add(comparison);
            linear.assert(constraint).map_err(|conflict| linear.why(&conflict))?;
        }
        for (literal, comparison) in literals.into_iter().zip(stated) {
            found.push((literal, Effect::Compares(linear.add(comparison))));
            owners.push(Some(literal));
        }
        linear.check(&graph.env.budget).map_err(|conflict| linear.why(&conflict))?;
        let mut effects: Vec<Vec<Effect>> = (0..2 * clauses.atoms().len()).map(|_| Vec::new()).collect();
        graph.env.budget.spend((found.len() + graph.size()) as u64 / 2);
        found.into_iter().for_each(|(literal, effect)| effects[literal].push(effect));
        let graph = &*graph;
        let congruence = (!is_propositional).then(|| Congruence::new(graph, &calls));
        Ok(Theories { graph, effects, congruence, linear, owners, seen: 0, marks: Vec::new(), events })
    }

    /// Takes in new literals.
    fn assume(&mut self, literals: &[Lit]) -> Result<(), Conflict> {
        let Some(congruence) = &mut self.congruence else { return Ok(()) };
        let (linear, owners) = (&mut self.linear, &self.owners);
        let explained = |linear: &Linear, conflict: arithmetic::Conflict| {
            (linear.why(&conflict), conflict.constraints().filter_map(|constraint| owners[constraint]).collect())
        };
        for literal in literals.iter().map(from_solver) {
            for effect in &self.effects[literal] {
                match effect {
                    Effect::Equal(ends, why) => congruence.assume_equal(*ends, why.clone(), literal)?,
                    Effect::Has(node, set, why) => congruence.assume_type(*node, *set, why.clone(), literal)?,
                    Effect::Compares(constraint) => {
                        linear.assert(*constraint).map_err(|conflict| explained(linear, conflict))?
                    }
                }
            }
        }
        linear.check(&self.graph.env.budget).map(drop).map_err(|conflict| explained(linear, conflict))
    }
}

impl Theory for Theories<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let new = &solver.model()[std::mem::replace(&mut self.seen, solver.model().len())..];
        self.graph.env.budget.spend(1 + (new.len() / LITERALS_A_STEP) as u64);
        let Err((why, assumed)) = self.assume(new) else { return };
        let mut literals: Vec<Literal> = assumed.into_iter().map(negated).collect();
        literals.sort_unstable();
        literals.dedup();
        let clause: Vec<Lit> = literals.iter().copied().map(to_solver).collect();
        // The graph's own facts were found consistent, so a conflict has a literal.
        if !clause.is_empty() {
            solver.raise_conflict(&clause, false);
            self.events.borrow_mut().push(Event::Given(literals, Source::Theory(why)));
        }
    }

    /// Each literal has been checked as it came.
    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.marks.push([self.seen, self.congruence.as_ref().map_or(0, Congruence::mark), self.linear.mark()]);
    }

    fn pop_levels(&mut self, count: usize) {
        if let Some([seen, congruence, linear]) = self.marks.drain(self.marks.len() - count..).next() {
            self.seen = seen;
            self.congruence.iter_mut().for_each(|closure| closure.retract(congruence));
            self.linear.retract(linear);
        }
    }

    fn n_levels(&self) -> usize {
        self.marks.len()
    }

    /// These theories only raise conflicts.
    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        &[]
    }
}
