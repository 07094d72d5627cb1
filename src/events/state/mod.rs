//! All that events have established, and the record of each event that lets it be exported.
//!
//! An event is translated and proved once. To export it from an `encapsulate` or a book, the kernel copies its logical
//! part and its effects are applied again.

pub mod guard_proofs;
pub mod tables;
pub mod theories;

use std::path::PathBuf;
use std::rc::Rc;

use self::guard_proofs::with_guard_proofs;
use self::tables::Tables;
use super::gaps::{Gap, Gaps};
use super::refusal::{Outcome, illegal};
use crate::builtins::LIBRARY_PACKAGE;
use crate::eval::Function;
use crate::kernel::{Item, NameMap, Order, World};
use crate::rewrite::{Class, RuleBook, RuleClass, Rune, Theory};
use crate::translate::{Macro, Syntax, Translator};
use crate::value::{Packages, Symbol, Value};

/// An accepted event.
pub struct Event {
    /// As it was written, after macro expansion.
    pub form: Value,
    pub effect: Effect,
}

/// What an event did.
pub enum Effect {
    /// Admitted these `:logic` functions.
    Functions(Vec<Symbol>),
    /// Admitted these `:program` functions.
    Programs(Vec<Symbol>),
    /// Verified the guards of these functions.
    Guards(Vec<Symbol>),
    Badge(Symbol),
    /// Warranted a function, with the rule of this name.
    Warrant(Symbol, Symbol),
    /// Proved a theorem, and made rules and perhaps a well-founded relation of it and its corollaries.
    Theorem(Symbol, Vec<RuleClass>, Option<Order>),
    Macro(Rc<Macro>),
    Constant(Symbol, Value),
    /// Let a macro's name stand for a function's in theories.
    Alias(Symbol, Symbol),
    Label(Symbol),
    /// Named the value of a theory expression.
    Theory(Symbol, Value),
    /// Made the value of a theory expression the current theory.
    InTheory(Value),
    /// Defined a package. The kernel exports all of those.
    Package,
    /// Exported these events from an `encapsulate`.
    Scope(Vec<Rc<Event>>),
    /// Gave these functions as the witnesses of an `encapsulate`. Only the testing of guesses runs them.
    Witnesses(Vec<Function>),
    Book(Rc<Book>),
    /// Changed the table of this name, as the event's form says.
    Table(Symbol),
    /// Had this function remember its values at the top level, or no longer.
    Memoized(Symbol, bool),
    /// Nothing: it is of a book that ACL2 has certified, and scion cannot express it.
    LeftOut(Rc<Gap>),
}

/// On what a book's events are believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It is a file, and the kernel has checked it.
    Checked,
    /// It is built in, and the kernel has checked it. It has all the names of ACL2's book, or the library serves them.
    BuiltIn,
    /// The same, but that it has only the well-known lemmas of ACL2's book.
    StandIn,
    /// ACL2 has certified it.
    Trusted,
}

/// A book that has been run.
pub struct Book {
    /// Its file, or the name of a built-in book.
    pub path: PathBuf,
    /// Its events, but for the local ones.
    pub events: Vec<Rc<Event>>,
    /// The world at its end, local events and all.
    pub world: World,
    pub standing: Standing,
}

/// What a name stands for.
#[derive(Clone)]
pub struct Named {
    /// The event that introduced it.
    pub event: Rc<Event>,
    /// How many names came before it.
    pub position: usize,
    /// The current theory just after the event.
    pub theory: Theory,
}

/// The switches that hold until the end of the enclosing `encapsulate` or book.
#[derive(Clone, Copy)]
pub struct Defaults {
    pub program: bool,
    /// 0 verifies guards only on request, 1 when a guard is declared, 2 unless told not to, and 3 even then.
    pub guard_eagerness: i64,
    pub order: Order,
    pub bogus_measure_ok: bool,
    pub irrelevant_formals_ok: bool,
}

impl Default for Defaults {
    fn default() -> Defaults {
        Defaults {
            program: false,
            guard_eagerness: 1,
            order: Order::Ordinal,
            bogus_measure_ok: false,
            irrelevant_formals_ok: false,
        }
    }
}

/// The world with its syntax, rules and names. It is persistent, so undoing is keeping a clone.
#[derive(Clone, Default)]
pub struct State {
    pub world: World,
    pub syntax: Syntax,
    pub rules: RuleBook,
    pub defaults: Defaults,
    pub names: NameMap<Named>,
    pub theories: NameMap<Rc<[Rune]>>,
    /// The user's well-founded relations.
    pub orders: NameMap<Order>,
    /// The `encapsulate` events, by which a repeated one is known.
    pub scopes: im::HashMap<Value, Rc<Event>>,
    /// The included books. A built-in one goes by its name.
    pub books: im::OrdMap<PathBuf, Standing>,
    pub tables: Tables,
    /// The functions that remember their values at the top level.
    pub memoized: Vec<Symbol>,
    /// What the included books have left out.
    pub gaps: Gaps,
    /// The names that come from books that stand in for ACL2's, and so are worded in their own way.
    stand_ins: im::HashSet<Symbol>,
    /// Whether rules and theories are not kept, as nothing will be proved here.
    pub bare: bool,
    /// How many names there were, and the current theory, at the end of start-up.
    pub ground: Option<(usize, Theory)>,
}

impl Effect {
    /// The names that it introduces.
    pub fn names(&self) -> Vec<Symbol> {
        match self {
            Effect::Functions(names) | Effect::Programs(names) => names.clone(),
            Effect::Theorem(name, ..) | Effect::Constant(name, _) | Effect::Label(name) | Effect::Theory(name, _) => {
                vec![*name]
            }
            Effect::Macro(definition) => vec![definition.name],
            Effect::Warrant(_, rule) => vec![*rule],
            _ => Vec::new(),
        }
    }
}

impl State {
    pub fn translator(&self) -> Translator<'_> {
        Translator::new(self.world.definitions(), &self.syntax)
    }

    pub fn packages(&self) -> &Packages {
        self.world.definitions().packages()
    }

    pub fn function(&self, name: Symbol) -> Option<&Function> {
        self.world.definitions().get(name).map(Rc::as_ref)
    }

    pub fn event(&self, name: Symbol) -> Option<&Rc<Event>> {
        self.names.get(&name).map(|named| &named.event)
    }

    /// What a name means in a hint or theory: a macro stands for its function, and a name that the user has not taken
    /// stands for the library's.
    pub fn resolve(&self, name: Symbol) -> Symbol {
        let name = self.syntax.alias(name);
        if self.names.contains_key(&name) {
            return name;
        }
        let mut others = [LIBRARY_PACKAGE, "ACL2"].into_iter().map(|package| Symbol::intern(package, name.name()));
        others.find(|other| self.is_built_in(*other)).unwrap_or(name)
    }

    /// Whether start-up introduced the name.
    pub fn is_built_in(&self, name: Symbol) -> bool {
        let count = self.ground.as_ref().map_or(usize::MAX, |ground| ground.0);
        self.names.get(&name).is_some_and(|named| named.position < count)
    }

    /// Whether the name is that of a macro of a built-in book, which any other definition may replace.
    pub fn yields(&self, name: Symbol) -> bool {
        self.syntax.get_macro(name).is_some_and(|definition| definition.yields)
    }

    /// Whether the name comes from a built-in book that stands in for ACL2's.
    pub fn stands_in(&self, name: Symbol) -> bool {
        self.stand_ins.contains(&name)
    }

    /// Applies all of an event but its logical part, which the world must have already. If ACL2 has certified it, it is
    /// `trusted`, and a rule or a theory that scion cannot make is done without.
    pub fn apply(&mut self, event: &Rc<Event>, trusted: bool) -> Outcome {
        for name in event.effect.names().into_iter().filter(|_| !self.books.is_empty()) {
            if self.yields(name) {
                self.syntax.remove_macro(name);
            }
        }
        match &event.effect {
            Effect::Functions(_) | Effect::InTheory(_) | Effect::Theory(..) if self.bare => {}
            Effect::Functions(names) => names.iter().try_for_each(|&name| self.add_function(name, &event.form))?,
            Effect::Warrant(function, rule) => self.add_warrant(*function, *rule, event)?,
            Effect::Theorem(name, rules, order) => {
                for rule in rules.iter().filter(|_| !self.bare) {
                    let refused = |why| illegal(format!("{name} cannot be a :{} rule: {why}", rule.class.name()));
                    self.rules
                        .add_rule(&self.world, *name, rule)
                        .or_else(|why| if trusted { Ok(()) } else { refused(why) })?;
                }
                self.orders.extend(order.map(|order| (order.functions().1, order)));
            }
            Effect::Macro(definition) => self.syntax.add_macro(definition.clone()),
            Effect::Constant(name, value) => self.syntax.add_constant(*name, value.clone()),
            Effect::Alias(name, function) => self.syntax.add_alias(*name, *function),
            Effect::Theory(name, expression) => {
                let runes = if trusted {
                    self.runes_so_far_as_known(expression)
                } else {
                    self.runes_of(expression, &mut Vec::new())?
                };
                self.theories.insert(*name, runes.into());
            }
            Effect::InTheory(expression) if trusted => self.rules.theory = self.theory_so_far_as_known(expression),
            Effect::InTheory(expression) => self.rules.theory = self.theory_of(expression, &mut Vec::new())?,
            Effect::Scope(events) => {
                events.iter().try_for_each(|event| self.replay(event, trusted))?;
                self.scopes.insert(event.form.clone(), event.clone());
            }
            Effect::Witnesses(functions) => self.rules.add_witnesses(functions),
            Effect::Book(book) => {
                self.books.insert(book.path.clone(), book.standing);
                let trusted = book.standing == Standing::Trusted;
                book.events.iter().try_for_each(|event| self.replay(event, trusted))?;
                if book.standing == Standing::StandIn {
                    self.stand_ins.extend(book.events.iter().flat_map(|event| event.effect.names()));
                }
            }
            Effect::Table(name) => {
                self.tables.update(*name, &event.form);
                self.syntax.more_loop_words |= (name.package(), name.name()) == (LIBRARY_PACKAGE, "LOOP-WORDS");
            }
            Effect::Memoized(name, on) => {
                self.memoized.retain(|other| other != name);
                self.memoized.extend(on.then_some(*name));
            }
            Effect::LeftOut(gap) if !gap.is_empty() => self.gaps.add(gap.clone()),
            Effect::LeftOut(_)
            | Effect::Programs(_)
            | Effect::Guards(_)
            | Effect::Badge(_)
            | Effect::Label(_)
            | Effect::Package => {}
        }
        event.effect.names().into_iter().for_each(|name| self.name(name, event));
        Ok(())
    }

    fn name(&mut self, name: Symbol, event: &Rc<Event>) {
        let named = Named { event: event.clone(), position: self.names.len(), theory: self.rules.theory.clone() };
        self.names.insert(name, named);
    }

    fn add_function(&mut self, name: Symbol, form: &Value) -> Outcome {
        self.rules.add_function(&self.world, name);
        match self.world.theorem(name) {
            Some(equation) if !form.car().is(sym!("DEFCHOOSE")) => self
                .rules
                .add_rule(&self.world, name, &RuleClass::new(Class::Definition, name, equation))
                .or_else(illegal),
            _ => Ok(()),
        }
    }

    fn add_warrant(&mut self, function: Symbol, rule: Symbol, event: &Rc<Event>) -> Outcome {
        let warrant = self.function(function).and_then(|function| function.warrant);
        let Some((warrant, axiom)) = warrant.zip(self.world.theorem(rule)) else {
            return illegal(format!("{function} has no warrant"));
        };
        self.rules.add_function(&self.world, warrant);
        self.name(warrant, event);
        self.rules.add_rule(&self.world, rule, &RuleClass::new(Class::Rewrite, rule, axiom)).or_else(illegal)
    }

    /// Applies an exported event, unless this state has it already.
    fn replay(&mut self, event: &Rc<Event>, trusted: bool) -> Outcome {
        let names = event.effect.names();
        let earlier = names.first().and_then(|&name| self.event(name));
        let same = match (&event.effect, earlier.map(|earlier| &earlier.effect)) {
            (Effect::Book(book), _) if self.books.contains_key(&book.path) => true,
            (Effect::Macro(definition), Some(_)) if definition.yields => true,
            (_, Some(Effect::Macro(definition))) if definition.yields => return self.apply(event, trusted),
            (_, None) | (Effect::Functions(_), Some(Effect::Programs(_))) => return self.apply(event, trusted),
            // The kernel has compared these.
            (Effect::Functions(_), Some(Effect::Functions(_)))
            | (Effect::Theorem(..), Some(Effect::Theorem(..)))
            | (Effect::Warrant(..), Some(Effect::Warrant(..)))
            | (Effect::Programs(_), Some(Effect::Functions(_) | Effect::Programs(_))) => true,
            (Effect::Constant(_, value), Some(Effect::Constant(_, other))) => value == other,
            _ => earlier.is_some_and(|earlier| earlier.form == event.form),
        };
        if same { Ok(()) } else { illegal(format!("the name {} is in use", names[0])) }
    }

    /// Takes from `source` the signatures' functions and the logical part of `event`, and applies the event.
    pub fn import(&mut self, source: &World, signatures: &[Function], event: &Rc<Event>, trusted: bool) -> Outcome {
        let mut items = Vec::new();
        collect_items(event, &mut self.books.clone(), &mut items);
        items.retain(|item| !signatures.iter().any(|signature| *item == Item::Function(signature.name)));
        self.world = with_guard_proofs(self.world.import(source, signatures, &items)?, source, &items)?;
        self.apply(event, trusted)
    }
}

fn collect_items(event: &Event, books: &mut im::OrdMap<PathBuf, Standing>, items: &mut Vec<Item>) {
    match &event.effect {
        Effect::Functions(names) => items.extend(names.iter().copied().map(Item::Function)),
        Effect::Programs(names) => items.extend(names.iter().copied().map(Item::Program)),
        Effect::Badge(function) => items.push(Item::Badge(*function)),
        Effect::Guards(names) => items.extend(names.iter().copied().map(Item::Guards)),
        Effect::Warrant(function, _) => items.push(Item::Warrant(*function)),
        Effect::Theorem(name, rules, _) => {
            let corollaries = rules.iter().map(|rule| rule.theorem).filter(|theorem| theorem != name);
            items.extend([*name].into_iter().chain(corollaries).map(Item::Theorem));
        }
        Effect::Scope(events) => events.iter().for_each(|event| collect_items(event, books, items)),
        Effect::Book(book) if books.insert(book.path.clone(), book.standing).is_none() => {
            book.events.iter().for_each(|event| collect_items(event, books, items));
        }
        _ => {}
    }
}
