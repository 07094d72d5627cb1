//! What kind of value each variable is meant to have, judged by the functions that it is given to.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eval::{self, Body, Definitions, Ilk};
use crate::kernel::World;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// The ways in which a value is used.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Usage {
    /// It is walked by `cdr`.
    pub list: bool,
    /// A function recurs on its `car`.
    pub tree: bool,
    /// It is added, multiplied or compared.
    pub number: bool,
    /// It is applied.
    pub function: bool,
}

impl Usage {
    fn or(self, other: Usage) -> Usage {
        Usage {
            list: self.list || other.list,
            tree: self.tree || other.tree,
            number: self.number || other.number,
            function: self.function || other.function,
        }
    }
}

/// The usage of each formal of each function met so far.
#[derive(Default)]
pub struct Usages(FxHashMap<(Symbol, usize), Usage>);

impl Usages {
    /// How a function uses one of its arguments.
    pub fn of_formal(&mut self, model: &Definitions, function: Symbol, position: usize) -> Usage {
        let none = Usage::default();
        match (function, position) {
            (sym::CAR | sym::CDR | sym::CONSP | sym::TRUE_LISTP, _) | (sym::CONS | sym::APPLY, 1) => {
                return Usage { list: true, ..none };
            }
            (sym::PLUS | sym::TIMES | sym::NEGATE | sym::RECIPROCAL | sym::LESS, _)
            | (sym::INTEGERP | sym::RATIONALP | sym::NATP | sym::POSP | sym::ZP | sym::ZIP | sym::ACL2_NUMBERP, _) => {
                return Usage { number: true, ..none };
            }
            (sym::APPLY, _) => return Usage { function: true, ..none },
            _ => {}
        }
        if let Some(&known) = self.0.get(&(function, position)) {
            return known;
        }
        self.0.insert((function, position), none);
        let Some(defined) = model.get(function) else { return none };
        let Body::Defined(body) = defined.body else { return none };
        let (formal, body) = (Term::var(defined.formals[position]), body.logical());
        let mut usage = self.of(model, body, formal);
        usage.function |= defined.badge.as_ref().is_some_and(|badge| badge.ilks.get(position) == Some(&Ilk::Function));
        // What is returned in place of a pair ends a list, as the second argument of `append` does.
        let results = body.branches();
        usage.list |= results.contains(&formal) && results.iter().any(|result| result.head() == Some(sym::CONS));
        let descends = |arg: Term| arg.head() == Some(sym::CAR) && arg.contains(formal);
        usage.tree |=
            body.subterms().iter().any(|call| call.head() == Some(function) && descends(call.args()[position]));
        self.0.insert((function, position), usage);
        usage
    }

    /// How a logical term uses one of its variables.
    pub fn of(&mut self, model: &Definitions, term: Term, variable: Term) -> Usage {
        let mut usage = Usage::default();
        for call in term.subterms() {
            let Kind::App(function, args) = call.kind() else { continue };
            for position in (0..args.len()).filter(|&position| args[position] == variable) {
                usage = usage.or(self.of_formal(model, function, position));
            }
            // The lists that a fancy loop walks together stand in a list of their own.
            if function == sym!("LOOP$-AS") {
                let mut tuple = std::iter::successors(Some(args[0]), |rest| rest.args().get(1).copied());
                usage.list |= tuple.any(|rest| rest.head() == Some(sym::CONS) && rest.args()[0] == variable);
            }
        }
        usage
    }
}

/// The most functions whose bodies are searched for constants.
const MOST_BODIES: usize = 60;

/// The parts of a term, of the bodies of its loops, and of the user's functions that it reaches.
pub fn reached(world: &World, term: Term) -> Vec<Term> {
    let (mut found, mut seen, mut pending, mut bodies) = (Vec::new(), FxHashSet::default(), vec![term], 0);
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        found.push(term);
        pending.extend(term.args());
        let function = term.head().or_else(|| term.as_const()?.as_symbol());
        if let Some(function) = function.filter(|&f| world.definitions().get(f).is_some_and(|defined| !defined.builtin))
        {
            bodies += 1;
            pending.extend(world.definition(function).filter(|_| bodies <= MOST_BODIES).map(Term::logical));
        }
        let object = term.as_const().filter(|value| value.car().is(sym::LAMBDA));
        pending.extend(
            object.and_then(|object| eval::tame_function(world.definitions(), object)).map(|tame| tame.body.logical()),
        );
    }
    found
}

/// The small constants among some terms, and their elements.
pub fn constants(terms: &[Term]) -> Vec<Value> {
    let is_data = |value: &&Value| {
        !value.car().is(sym::LAMBDA) && !value.car().is(sym!("LOOP$")) && value.iter().nth(12).is_none()
    };
    let values = terms.iter().filter_map(|term| term.as_const()).filter(is_data);
    values.flat_map(|value| [value].into_iter().chain(value.iter())).cloned().collect()
}

/// A kind of node: its tag, and whether each field holds a subtree.
pub type Node = (Value, Vec<bool>);

/// The tagged lists that some terms build. A field is a subtree if it is ever a tag or a call of the user's function.
pub fn nodes(world: &World, terms: &[Term]) -> Vec<Node> {
    let tag = |term: Term| term.as_const().filter(|value| value.as_symbol().is_some() && !value.is_nil());
    let is_subtree = |field: Term| {
        let is_users = |function| world.definitions().get(function).is_some_and(|known| !known.builtin);
        tag(field).is_some() || field.head().is_some_and(is_users)
    };
    let mut found: Vec<Node> = Vec::new();
    for &term in terms.iter().filter(|term| term.head() == Some(sym::CONS)) {
        let Some(name) = tag(term.args()[0]) else { continue };
        let (mut fields, mut rest) = (Vec::new(), term.args()[1]);
        while let Kind::App(sym::CONS, &[field, others]) = rest.kind() {
            fields.push(is_subtree(field));
            rest = others;
        }
        match found.iter_mut().find(|node| node.0 == *name && node.1.len() == fields.len()) {
            Some(node) => node.1.iter_mut().zip(fields).for_each(|(known, now)| *known |= now),
            None => found.extend(rest.is_nil().then(|| (name.clone(), fields))),
        }
    }
    found.retain(|node| node.1.contains(&true));
    found
}
