//! The Special Conjectures, which let a loop run as a loop: (a), (b) and (c) for `FOR`, and (d) to (g) for `DO`.
//!
//! They are stated over the loop's own variables, with `apply$` of its lambdas already opened, and so are equivalent
//! to ACL2's without being the same formulas.

use super::{Collector, Context, obvious, source, source_of_test};
use crate::eval;
use crate::term::{Kind, Operator, ScionCall, Term};
use crate::translate::binding::free_variables;
use crate::translate::form::{as_list, as_pair, as_sequence, element, variable_terms};
use crate::translate::lambda::LambdaObject;
use crate::translate::loops::lookup;
use crate::translate::{names, type_spec};
use crate::value::{Symbol, Value, sym};

/// A lambda object as a guard and a body over the variables of its source.
pub struct Opened {
    /// Each variable, and where in the lambda's arguments it is found.
    places: Vec<(Symbol, Term)>,
    pub guard: Term,
    pub body: Term,
}

impl Opened {
    pub fn new(object: &LambdaObject) -> Opened {
        Opened::from_loop(object).unwrap_or_else(|| Opened {
            places: object.formals.iter().map(|&name| (name, Term::var(name))).collect(),
            guard: object.guard,
            body: object.body,
        })
    }

    /// Opens a lambda whose body binds variables to parts of its arguments, and whose guard gives them those parts.
    fn from_loop(object: &LambdaObject) -> Option<Opened> {
        let Kind::Let(variables, body, places) = object.body.kind() else { return None };
        let formals = variable_terms(&object.formals);
        let shape = match formals[..] {
            [only] if places == [only] => Vec::new(),
            [alist] if variables.iter().map(|&name| lookup(name, alist)).eq(places.iter().copied()) => {
                vec![Term::app(sym!("ALISTP"), &[alist])]
            }
            [globals, locals] => {
                let count = places.iter().take_while(|place| place.contains(globals)).count();
                let lists = [(globals, count), (locals, places.len() - count)];
                let expected = lists.iter().flat_map(|&(list, length)| (0..length).map(move |at| element(list, at)));
                expected.eq(places.iter().copied()).then_some(())?;
                lists.into_iter().flat_map(|(list, length)| list_shape(list, length)).collect()
            }
            _ => return None,
        };
        let conjuncts = object.guard.expand_lets().conjuncts();
        let rest = conjuncts.strip_prefix(shape.as_slice())?;
        // The places are replaced by marks first, since a variable may have the name of a formal.
        let marks: Vec<Symbol> = (0..places.len()).map(|at| Symbol::keyword(&at.to_string())).collect();
        let mark = |part| places.iter().position(|&place| place == part).map(|at| Term::var(marks[at]));
        let guard = Term::and(rest).replace(mark);
        guard.variables().iter().all(|name| marks.contains(name)).then(|| Opened {
            places: variables.iter().copied().zip(places.iter().copied()).collect(),
            guard: guard.instantiate(&marks, &variable_terms(variables)),
            body,
        })
    }
}

/// That `list` is a true list of this length.
fn list_shape(list: Term, length: usize) -> [Term; 2] {
    let len = Term::app(sym!("LEN"), &[list]);
    [Term::app(sym::TRUE_LISTP, &[list]), Term::equal(len, Term::quote(Value::from_usize(length)))]
}

/// The logical term, with what it asks of explicit lists and alists worked out.
fn evaluate_structure(term: Term) -> Term {
    let step = |part: Term| {
        let (head, subject) = (part.head()?, *part.args().last()?);
        match head {
            sym::CAR => Some(as_pair(subject)?.0),
            sym::CDR => Some(as_pair(subject)?.1),
            sym::TRUE_LISTP => as_list(subject).map(|_| Term::t()),
            _ if head == sym!("LEN") => as_list(subject).map(|items| Term::quote(Value::from_usize(items.len()))),
            _ if head == sym!("ALISTP") => as_list(subject)?.into_iter().all(|x| as_pair(x).is_some()).then(Term::t),
            _ if head == sym!("ASSOC-EQ-SAFE") => {
                let wanted = part.args()[0].as_const()?;
                for pair in as_list(subject)? {
                    if as_pair(pair)?.0.as_const()? == wanted {
                        return Some(pair);
                    }
                }
                Some(Term::nil())
            }
            _ => None,
        }
    };
    term.rebuild(|part| step(part).unwrap_or(part))
}

fn guard_on(object: &LambdaObject, args: &[Term]) -> Term {
    evaluate_structure(object.guard.logical().instantiate(&object.formals, args))
}

fn function_of(term: Term, arity: usize) -> Option<LambdaObject> {
    LambdaObject::parse(term.as_const()?).filter(|object| object.formals.len() == arity)
}

fn member(item: Term, list: Term) -> Term {
    Term::app(sym!("MEMBER-EQUAL"), &[item, list])
}

fn at_most(low: Term, high: Term) -> Term {
    Term::app(sym::LESS, &[high, low]).negate()
}

/// The list under all the `UNTIL` and `WHEN` clauses.
fn unfiltered(list: Term) -> Term {
    ScionCall::of(list).filter(|call| call.operator.is_filter()).map_or(list, |call| unfiltered(call.target))
}

/// The lists that a call of `loop$-as` walks together.
fn zipped(list: Term) -> Option<Vec<Term>> {
    list.args().first().filter(|_| list.head() == Some(sym!("LOOP$-AS"))).and_then(|&lists| as_list(lists))
}

impl Collector<'_> {
    /// Asks for the Special Conjectures of a logical call, if it is a loop over well-formed lambda objects. Tells
    /// whether they speak of every application that the loop makes.
    pub(super) fn loop_conjectures(&mut self, call: Term, context: &Context) -> bool {
        if let Some(scion) = ScionCall::of(call) {
            let object = function_of(scion.function, 1 + usize::from(scion.globals.is_some()));
            object.map(|object| self.for_conjectures(call, &scion, &object, context)).is_some()
        } else if let Kind::App(sym::DO, &[measure, alist, body, finally, ..]) = call.kind() {
            self.do_conjectures(call, [measure, body, finally], alist, context)
        } else {
            false
        }
    }

    /// The context, with the warrants of the functions that the call's lambda objects use.
    fn with_warrants(&self, call: Term, context: &Context) -> Context {
        let definitions = self.translator.definitions;
        let functions =
            call.subterms().into_iter().filter_map(|part| eval::tame_function(definitions, part.as_const()?));
        let needed: Vec<Symbol> = functions.flat_map(|tame| tame.warrants.clone()).collect();
        let warrants = needed.into_iter().filter_map(|name| definitions.get(name)?.warrant);
        warrants.fold(context.clone(), |context, warrant| context.assuming(Term::app(warrant, &[])))
    }

    /// `(apply$ function (list args...))`, opened if the warrants allow.
    fn applied(&self, function: Term, args: &[Term]) -> Term {
        let definitions = self.translator.definitions;
        let is_warranted = |&name: &Symbol| definitions.get(name).is_some_and(|function| function.warrant.is_some());
        match function.as_const().and_then(|function| eval::tame_function(definitions, function)) {
            Some(tame) if tame.formals.len() == args.len() && tame.warrants.iter().all(is_warranted) => {
                evaluate_structure(tame.body.logical().instantiate(&tame.formals, args))
            }
            _ => Term::app(sym::APPLY, &[function, Term::list(args)]),
        }
    }

    /// What it means for `item` to be a member of `list`, with the consequences that proofs most often need.
    fn membership(&self, item: Term, list: Term) -> Vec<Term> {
        let itself = member(item, list);
        if let Some(call) = ScionCall::of(list).filter(|call| call.operator.is_filter()) {
            let args: Vec<Term> = call.globals.into_iter().chain([item]).collect();
            let test = self.applied(call.function, &args);
            let own = if call.operator == Operator::When { vec![test] } else { vec![test.negate(), itself] };
            return [self.membership(item, call.target), own].concat();
        }
        if let (Some(lists), Some(items)) = (zipped(list), as_list(item)) {
            let each = items.iter().zip(&lists).flat_map(|(&item, &list)| self.membership(item, list));
            return each.chain((lists.len() > 1).then_some(itself)).collect();
        }
        match *list.args() {
            [low, high, step] if list.head() == Some(sym!("FROM-TO-BY")) => {
                let integers = [item, low, high].map(|term| Term::app(sym::INTEGERP, &[term]));
                let facts = integers.into_iter().chain([at_most(low, item), at_most(item, high)]);
                facts.chain((step != Term::quote(1)).then_some(itself)).filter(|fact| !is_ground_type(*fact)).collect()
            }
            [_] if list.head() == Some(sym!("TAILS")) => vec![Term::app(sym::CONSP, &[item]), itself],
            _ => vec![itself],
        }
    }

    fn for_conjectures(&mut self, call: Term, scion: &ScionCall, object: &LambdaObject, context: &Context) {
        let opened = Opened::new(object);
        let whole = unfiltered(scion.target);
        let lists = if scion.globals.is_some() { zipped(whole) } else { Some(vec![whole]) };
        let own = Term::var(object.formals[object.formals.len() - 1]);
        let locals = opened.places.iter().filter(|(_, place)| place.contains(own));
        let locals: Vec<Symbol> = locals.map(|&(name, _)| name).collect();
        let lists = lists.filter(|lists| {
            lists.len() == locals.len() && (scion.globals.is_none() || !opened.places.contains(&(locals[0], own)))
        });

        let mut taken = free_variables(&[&context.hypotheses[..], &[call]].concat(), &[]);
        let mut fresh = |wanted| {
            taken.push(names::fresh_variable(wanted, &taken));
            Term::var(taken[taken.len() - 1])
        };
        let item = match (&lists, scion.globals) {
            (Some(_), None) => fresh(locals[0]),
            (Some(_), Some(_)) => Term::list(&locals.iter().map(|&name| fresh(name)).collect::<Vec<Term>>()),
            (None, _) => fresh(sym!("NEWV")),
        };
        let args: Vec<Term> = scion.globals.into_iter().chain([item]).collect();
        let inside = self.with_warrants(call, context).assuming(Term::and(&self.membership(item, scion.target)));
        let word = scion.operator.word();
        let guard = guard_on(object, &args);
        self.require(&inside, guard, |needed| {
            format!(
                "Special Conjecture (a): the OF-TYPE or :GUARD of the {word} clause needs {} on each element of {}",
                source_of_test(needed),
                source(scion.target)
            )
        });
        let result = match scion.operator {
            Operator::Sum => Some((sym::ACL2_NUMBERP, "a number")),
            Operator::Append => Some((sym::TRUE_LISTP, "a true list")),
            _ => None,
        };
        if let Some((recognizer, kind)) = result {
            let value = self.applied(scion.function, &args);
            self.require(&inside.assuming(guard), Term::app(recognizer, &[value]), |_| {
                format!("Special Conjecture (b): {word} needs {} to be {kind} on each element", source(value))
            });
        }
        if let (Some(lists), false) = (lists, scion.operator.is_filter()) {
            for (name, list) in locals.into_iter().zip(lists) {
                self.edge_conjectures(name, self.declared_type(object, &opened, name), list, context);
            }
        }
    }

    /// What `of-type` says of a loop's variable, as a logical term in that variable.
    fn declared_type(&self, object: &LambdaObject, opened: &Opened, name: Symbol) -> Term {
        let declared =
            object.declarations.iter().filter(|item| item.car().is(sym!("TYPE")) && object.formals.len() == 1);
        let translate = |item: &Value| self.translator.theorem(&type_spec::predicate(item.nth(1), &name.into())?);
        let mut predicates: Vec<Term> = declared.filter_map(|item| translate(item).ok()).collect();
        let mut checks = as_sequence(opened.body).filter(|_| object.formals.len() == 2).map(|(checks, _)| checks);
        while let Some(term) = checks {
            let (check, rest) = as_sequence(term).map_or((term, None), |(check, rest)| (check, Some(rest)));
            if check.head() == Some(sym!("CHECK-DCL-GUARDIAN")) && check.args()[0].variables() == [name] {
                predicates.push(check.args()[0]);
            }
            checks = rest;
        }
        Term::and(&predicates).logical()
    }

    /// Conjecture (c): Common Lisp gives the variable values that the body never sees.
    fn edge_conjectures(&mut self, name: Symbol, predicate: Term, list: Term, context: &Context) {
        let sum = |x, y| Term::app(sym::PLUS, &[x, y]);
        let values = match *list.args() {
            [_] if list.head() == Some(sym!("TAILS")) => vec![(Term::nil(), "NIL, where ON ends")],
            [low, high, step] if list.head() == Some(sym!("FROM-TO-BY")) => {
                let steps = Term::app(sym!("FLOOR"), &[sum(high, Term::app(sym::NEGATE, &[low])), step]);
                let past = sum(low, sum(step, Term::app(sym::TIMES, &[step, steps])));
                let past = if step == Term::quote(1) { sum(step, high) } else { past };
                vec![
                    (low, "the lower bound"),
                    (high, "the upper bound"),
                    (step, "the step"),
                    (past, "the value after the last"),
                ]
            }
            _ => Vec::new(),
        };
        for (value, what) in values {
            self.require(context, predicate.substitute(&[(name, value)]), |needed| {
                format!(
                    "Special Conjecture (c): the OF-TYPE of {name} must also admit {what}, which needs {}; \
                     widen the type, or use :GUARD instead",
                    source_of_test(needed)
                )
            });
        }
    }

    fn do_conjectures(&mut self, call: Term, functions: [Term; 3], initial: Term, context: &Context) -> bool {
        let [Some(_), Some(body), Some(finally)] = functions.map(|function| function_of(function, 1)) else {
            return false;
        };
        self.require(&self.with_warrants(call, context), guard_on(&body, &[initial]), |needed| {
            let needed = source_of_test(needed);
            format!("Special Conjecture (d): the OF-TYPE or :GUARD of a DO loop needs {needed} at the start")
        });
        let names: Vec<Symbol> = Opened::new(&body).places.iter().map(|place| place.0).collect();
        let pair = |&name: &Symbol| Term::app(sym::CONS, &[Term::quote(name), Term::var(name)]);
        let before = Term::list(&names.iter().map(pair).collect::<Vec<Term>>());
        let before = if Opened::from_loop(&body).is_some() { before } else { Term::var(sym!("ALIST")) };
        let turn = Turn { body: &body, finally: &finally, measure: functions[0], before };
        let inside = self.with_warrants(call, &Context::default()).assuming(guard_on(&body, &[before]));
        let triple = self.applied(functions[1], &[before]);
        self.turn_conjectures(&turn, triple, &inside);
        // A call of `do$` can be written by hand inside a quoted lambda, in a shape that these say too little of.
        let key = |entry: Term| as_pair(entry)?.0.as_const()?.as_symbol();
        let keys = as_list(initial).and_then(|entries| entries.into_iter().map(key).collect::<Option<Vec<_>>>());
        keys == Some(names) && has_known_tokens(triple)
    }

    /// Conjectures (e), (f) and (g), for each way in which one turn of the loop can give `triple`.
    fn turn_conjectures(&mut self, turn: &Turn, triple: Term, context: &Context) {
        if let Kind::App(sym::IF, &[test, then, otherwise]) = triple.kind() {
            self.turn_conjectures(turn, then, &context.assuming(test));
            return self.turn_conjectures(turn, otherwise, &context.assuming(test.negate()));
        }
        let [token, after] = [0, 2].map(|index| evaluate_structure(element(triple, index)));
        let when = |wanted: Symbol| match token.as_const() {
            Some(known) => known.is(wanted).then(|| context.clone()),
            None => Some(context.assuming(Term::equal(token, Term::quote(wanted)))),
        };
        if let Some(context) = when(sym!(":LOOP-FINISH")) {
            self.require(&context, guard_on(turn.finally, &[after]), |needed| {
                format!("Special Conjecture (f): the :GUARD of FINALLY needs {} at LOOP-FINISH", source_of_test(needed))
            });
        }
        let Some(context) = when(sym::NIL) else { return };
        self.require(&context, guard_on(turn.body, &[after]), |needed| {
            let needed = source_of_test(needed);
            format!(
                "Special Conjecture (e): each turn of a DO loop must keep its OF-TYPE and :GUARD, so it needs {needed}"
            )
        });
        let sizes = [after, turn.before].map(|alist| self.applied(turn.measure, &[alist]));
        let facts = obvious::Facts::new(self.translator.definitions, &context.hypotheses);
        let is = |recognizer, size| facts.hold(Term::app(recognizer, &[size]));
        let falls = if sizes.iter().all(|&size| is(sym::ACL2_NUMBERP, size)) {
            let fix = |size| if is(sym::NATP, size) { size } else { Term::app(sym!("NFIX"), &[size]) };
            Term::app(sym::LESS, &sizes.map(fix))
        } else {
            Term::app(sym!("L<"), &sizes.map(|size| Term::app(sym!("LEX-FIX"), &[size])))
        };
        self.require(&context, falls, |_| {
            format!("Special Conjecture (g): each turn of a DO loop must lower its measure, {}", source(sizes[1]))
        });
    }
}

/// One turn of a `DO` loop, from the alist `before`.
struct Turn<'a> {
    body: &'a LambdaObject,
    finally: &'a LambdaObject,
    measure: Term,
    before: Term,
}

/// Whether each way through a turn ends in one of the three tokens.
fn has_known_tokens(triple: Term) -> bool {
    match triple.kind() {
        Kind::App(sym::IF, &[_, then, otherwise]) => has_known_tokens(then) && has_known_tokens(otherwise),
        _ => evaluate_structure(element(triple, 0))
            .as_const()
            .is_some_and(|token| token.is_nil() || token.is(sym!(":RETURN")) || token.is(sym!(":LOOP-FINISH"))),
    }
}

/// Whether the fact only says of a constant that it is an integer, and is right.
fn is_ground_type(fact: Term) -> bool {
    fact.head() == Some(sym::INTEGERP) && fact.args()[0].as_const().is_some_and(Value::is_integer)
}
