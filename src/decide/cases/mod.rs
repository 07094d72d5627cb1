//! Case analysis that learns. A SAT solver owns the connectives, with equality and arithmetic as its theories.
//!
//! The graph is read once and never copied. What the solver learns is replayed as resolution, for the kernel.

mod clauses;
mod replay;
mod theories;

use std::cell::RefCell;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use crate::rewrite::{Budget, Graph, Why};
use clauses::{Clauses, Source};
use theories::Theories;

/// The steps for a conflict, beside one for each literal that is learned. They pay for the propagation too.
const CONFLICT_STEPS: u64 = 20;

/// That a variable has a truth value: twice the variable, and one more for true.
type Literal = usize;

fn literal(variable: usize, truth: bool) -> Literal {
    2 * variable + usize::from(truth)
}

fn parts(literal: Literal) -> (usize, bool) {
    (literal / 2, literal % 2 == 1)
}

fn negated(literal: Literal) -> Literal {
    literal ^ 1
}

fn to_solver(literal: Literal) -> Lit {
    Lit::new(Var::unsafe_from_idx(parts(literal).0 as u32), parts(literal).1)
}

fn from_solver(lit: &Lit) -> Literal {
    literal(lit.var().idx() as usize, lit.sign())
}

/// What happened to the set of clauses.
enum Event {
    /// The graph or a theory gave a clause.
    Given(Vec<Literal>, Source),
    /// The solver found one that unit propagation confirms.
    Learned(Vec<Literal>),
    /// The solver dropped one.
    Forgotten(Vec<Literal>),
}

struct Recorder<'a> {
    events: &'a RefCell<Vec<Event>>,
    budget: &'a Budget,
}

impl Callbacks for Recorder<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if !matches!(kind, ClauseKind::Axiom) {
            self.budget.spend(CONFLICT_STEPS + clause.len() as u64);
            self.events.borrow_mut().push(Event::Learned(clause.iter().map(from_solver).collect()));
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.events.borrow_mut().push(Event::Forgotten(clause.iter().map(from_solver).collect()));
    }

    fn stop(&self) -> bool {
        self.budget.exhausted()
    }
}

/// A contradiction in what a graph knows, if one follows by the connectives, equality, types and linear arithmetic.
pub fn refute(graph: &mut Graph) -> Option<Why> {
    let (mut clauses, events) = (Clauses::default(), RefCell::default());
    let orders = theories::orders(graph);
    if let Some(conflict) = graph.conflict() {
        return Some(conflict.clone());
    }
    clauses.add_connectives(graph);
    orders.into_iter().for_each(|order| clauses.add_trichotomy(graph, order));
    let mut theories = match Theories::new(graph, &mut clauses, &events) {
        Ok(theories) => theories,
        Err(conflict) => return Some(conflict),
    };
    let (graph, given) = (theories.graph, clauses.take());
    let budget = &*graph.env.budget;
    budget.spend(2 * given.len() as u64);
    let mut solver = Solver::new(SolverOpts::default(), Recorder { events: &events, budget });
    (0..clauses.atoms().len()).for_each(|_| _ = solver.new_var_default());
    for (literals, source) in given {
        solver.add_clause_reuse(&mut literals.iter().copied().map(to_solver).collect());
        events.borrow_mut().push(Event::Given(literals, source));
    }
    if solver.solve_limited_th(&mut theories, &[]) != lbool::FALSE {
        return None;
    }
    replay::refutation(events.take(), clauses.atoms().len(), budget, &|source| clauses.why(graph, source))
}
