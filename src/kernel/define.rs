//! The principles of definition and of choice.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::world::{Origin, Stage, call_on, fresh_variable};
use super::{Evidence, KernelError, Recursion, World};
use crate::eval::{Body, Function};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

/// The order in which a measure falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    /// `o<` on the ordinals.
    Ordinal,
    /// `l<` on the naturals and lists of them.
    Lexicographic,
    /// A relation that a theorem embeds in the ordinals.
    Embedded { theorem: Symbol, domain: Option<Symbol>, relation: Symbol },
}

impl Order {
    /// The order that `formula`, the theorem `name`, embeds in the ordinals, if it has one of ACL2's two shapes.
    pub fn embedded_by(name: Symbol, formula: Term) -> Option<Order> {
        let &[into, monotone] = formula.logical().conjuncts().as_slice() else { return None };
        let ((membership, ordinal), (hypotheses, falls)) = (into.as_implication(), monotone.as_implication());
        let Kind::App(sym::O_P, &[image]) = ordinal.kind() else { return None };
        let (Kind::App(embedding, &[element]), (related, members)) = (image.kind(), hypotheses.split_last()?) else {
            return None;
        };
        let Kind::App(relation, &[x, y]) = related.kind() else { return None };
        let domain = membership.first().and_then(|test| test.head());
        let within = |terms: &[Term]| -> Vec<Term> {
            terms.iter().filter_map(|&term| Some(Term::app(domain?, &[term]))).collect()
        };
        let variables = x != y && [element, x, y].iter().all(|term| term.as_var().is_some());
        let images = [x, y].map(|term| Term::app(embedding, &[term]));
        let fits = membership == within(&[element]) && members == within(&[x, y]);
        (variables && fits && falls == Term::app(sym::O_LESS, &images)).then_some(Order::Embedded {
            theorem: name,
            domain,
            relation,
        })
    }

    /// The recogniser of the order's domain, if it has one, and its relation.
    pub fn functions(self) -> (Option<Symbol>, Symbol) {
        match self {
            Order::Ordinal => (Some(sym::O_P), sym::O_LESS),
            Order::Lexicographic => (Some(sym!("LEXP")), sym!("L<")),
            Order::Embedded { domain, relation, .. } => (domain, relation),
        }
    }
}

/// The logical content of one `defun`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Definition {
    /// The function.
    pub name: Symbol,
    /// Its variables.
    pub formals: Vec<Symbol>,
    /// Its raw body.
    pub body: Term,
    /// What falls at each recursive call.
    pub measure: Option<Term>,
    /// The order in which it falls; a clique has one.
    pub order: Order,
    /// Whether the bodies of its loops may call it.
    pub loop_recursion: bool,
}

impl Definition {
    /// A definition whose measure, if it needs one, is an ordinal.
    pub fn new(name: Symbol, formals: Vec<Symbol>, body: Term, measure: Option<Term>) -> Definition {
        Definition { name, formals, body, measure, order: Order::Ordinal, loop_recursion: false }
    }

    /// `(equal (name formals...) body)`.
    pub fn equation(&self) -> Term {
        Term::equal(call_on(self.name, &self.formals), self.body)
    }
}

/// The formulas that show that a clique terminates.
pub(super) fn conditions(clique: &[Definition]) -> Vec<Term> {
    let recursions: Vec<Recursion> = clique.iter().filter_map(|member| Recursion::of(member, clique)).collect();
    let mut found = Vec::new();
    for recursion in &recursions {
        let (domain, relation) = clique[0].order.functions();
        let falls = recursion.calls.iter().flat_map(|call| {
            let callees = clique.iter().zip(&recursions).filter(|(callee, _)| callee.name == call.function);
            callees.map(|(callee, its)| {
                let smaller = its.measure.instantiate(&callee.formals, &call.args);
                Term::implies(&call.tests, Term::app(relation, &[smaller, recursion.measure]))
            })
        });
        for condition in domain.map(|domain| Term::app(domain, &[recursion.measure])).into_iter().chain(falls) {
            if !found.contains(&condition) {
                found.push(condition);
            }
        }
    }
    found
}

impl World {
    /// The world in which a clique's termination is proved: its functions exist, and nothing is known of them.
    pub fn with_stubs(&self, clique: &[Definition]) -> Result<World, KernelError> {
        self.clone().add_stubs(clique)
    }

    pub(super) fn add_stubs(mut self, clique: &[Definition]) -> Result<World, KernelError> {
        for member in clique {
            if let Some(measure) = member.measure {
                self.legality(self.is_in_proof()).scope(&member.formals, measure)?;
            }
        }
        for member in clique {
            // No formula can mention a `:program` function, but its badge and those of others rest on its body.
            match self.definitions.get(member.name).filter(|known| known.program) {
                Some(known) if known.formals == member.formals && known.body == Body::Defined(member.body) => {}
                Some(_) => return Err(KernelError::Differs(member.name, "body")),
                None => self.new_function(member.name)?,
            }
            self.introduce(Function::new(member.name, member.formals.clone(), Body::Constrained), Origin::Primitive);
        }
        for member in clique {
            self.legality(self.is_in_proof()).scope(&member.formals, member.body)?;
        }
        Ok(self)
    }

    /// What must be proved, in the world `with_stubs`, to admit a clique.
    pub fn termination_conditions(&self, clique: &[Definition]) -> Result<Vec<Term>, KernelError> {
        self.with_stubs(clique)?;
        self.measured_conditions(clique)
    }

    fn measured_conditions(&self, clique: &[Definition]) -> Result<Vec<Term>, KernelError> {
        let found = conditions(clique);
        for member in if found.is_empty() { &[] } else { clique } {
            member.measure.ok_or(KernelError::NoMeasure(member.name))?;
            let well_founded = match member.order {
                Order::Ordinal => true,
                Order::Lexicographic => self.function(sym!("L<"))?.builtin && self.function(sym!("LEXP"))?.builtin,
                Order::Embedded { theorem, .. } => {
                    self.theorem(theorem).and_then(|formula| Order::embedded_by(theorem, formula)) == Some(member.order)
                }
            };
            if !well_founded || member.order != clique[0].order {
                return Err(KernelError::NotWellFounded(member.order.functions().1));
            }
        }
        Ok(found)
    }

    /// Admits a clique, given evidence for each of its termination conditions.
    pub fn define(&self, clique: &[Definition], evidence: &[Evidence]) -> Result<World, KernelError> {
        let mut next = self.with_stubs(clique)?;
        let conditions = self.measured_conditions(clique)?;
        if conditions.len() != evidence.len() {
            return Err(KernelError::WrongCount(conditions.len(), evidence.len()));
        }
        for (&condition, evidence) in conditions.iter().zip(evidence) {
            next = next.confirm(clique[0].name, condition, evidence)?;
        }
        next.install(clique, evidence);
        Ok(next)
    }

    /// Admits a built-in clique, whose termination the tests prove. A missing measure is guessed when it is needed.
    pub fn define_built_in(self, clique: &[Definition]) -> Result<World, KernelError> {
        if let Some(member) = clique.first().filter(|_| self.stage > Stage::Ground) {
            return Err(KernelError::NotBuiltIn(member.name));
        }
        let mut next = self.add_stubs(clique)?;
        next.install(clique, &[]);
        Ok(next)
    }

    fn install(&mut self, clique: &[Definition], evidence: &[Evidence]) {
        let shared: Rc<[Definition]> = clique.into();
        for member in clique {
            let function = Function::new(member.name, member.formals.clone(), Body::Defined(member.body));
            self.introduce(function, Origin::Defined(shared.clone()));
            if self.stage == Stage::User {
                self.note("definition", member.name, member.equation());
                self.rest_on(member.name, member.equation(), evidence);
            }
        }
    }

    /// Sets what has no logical meaning for a new function: its guard, its number of results, and whether it may run.
    pub fn describe(self, description: &Function) -> Result<World, KernelError> {
        // The guard of a built-in function may call later ones.
        if self.stage > Stage::Ground {
            self.legality(false).scope(&description.formals, description.guard)?;
        }
        Ok(self.amend(description.name, |function| {
            function.guard = description.guard;
            function.outputs = description.outputs;
            function.guards_verified = function.builtin;
            function.executable = description.executable;
        }))
    }

    /// `defchoose`: a function of `formals` that gives values of `bound` for which `body` holds, if there are any.
    /// If `strengthen`, it gives the same values wherever the same values would do.
    pub fn choose(
        &self,
        name: Symbol,
        (bound, formals): (&[Symbol], &[Symbol]),
        body: Term,
        strengthen: bool,
    ) -> Result<World, KernelError> {
        self.new_function(name)?;
        let mut variables = [bound, formals].concat();
        self.legality(false).scope(&variables, body)?;
        let choice = call_on(name, formals);
        let holds_of = |body: Term, choice: Term| match bound {
            [_] => body.instantiate(bound, &[choice]),
            _ => {
                let part = |at| Term::app(sym!("MV-NTH"), &[Term::quote(at), choice]);
                body.instantiate(bound, &(0..bound.len() as i64).map(part).collect::<Vec<_>>())
            }
        };
        let mut parts = vec![Term::implies(&[body], holds_of(body, choice))];
        if bound.len() != 1 {
            parts.insert(0, Term::app(sym::TRUE_LISTP, &[choice]));
        }
        if strengthen {
            for formal in formals {
                variables.push(fresh_variable_from(formal.name(), &variables));
            }
            let other = call_on(name, &variables[bound.len() + formals.len()..]);
            let other_body = body.instantiate(formals, other.args());
            let separates = |yes: Term, no: Term, choice| holds_of(Term::and(&[yes, no.negate()]), choice);
            let or = |first: Term, second: Term| Term::branch(first, first, second);
            let separated = or(separates(body, other_body, choice), separates(other_body, body, other));
            parts.push(or(Term::equal(choice, other), separated));
        }
        let axiom = Term::and(&parts);
        let mut function = Function::new(name, formals.to_vec(), Body::Constrained);
        (function.outputs, function.guards_verified) = (bound.len(), true);
        let mut next = self.clone();
        next.introduce(function, Origin::Chosen(axiom));
        next.check_term(axiom)?;
        next.note("choice", name, axiom);
        next.theorems.insert(name, axiom);
        Ok(next)
    }
}

/// ACL2 calls the second copy of `x` `x1`, and hints rely on that.
fn fresh_variable_from(base: &str, taken: &[Symbol]) -> Symbol {
    let first = Symbol::acl2(&format!("{base}0"));
    fresh_variable(base, |candidate| candidate == first || taken.contains(&candidate))
}
