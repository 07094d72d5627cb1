//! The rules that one attempt may use, and what they come to for each function.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Key, Rule, RuleBook, is_interpreted};
use crate::eval::Ilk;
use crate::kernel::summary::{Summary, summary};
use crate::kernel::types::{Type, of_builtin};
use crate::kernel::{LOCAL_PACKAGE, World};
use crate::rewrite::{Class, Rune, Theory};
use crate::term::Term;
use crate::value::{Symbol, sym};

/// The name under which lemmas that exist only within a proof are filed.
pub fn local_rune(class: Class) -> Rune {
    Rune { class, name: sym!("DISCOVERED-LEMMA") }
}

/// Whether a function exists only within a proof.
pub fn is_local_function(name: Symbol) -> bool {
    name.package() == LOCAL_PACKAGE
}

/// The functions that stand at the top of a call's arguments, each with its position, in order.
pub type Heads = SmallVec<[(usize, Symbol); 4]>;

/// Rules, newest first.
pub type Candidates = Rc<[Rc<Rule>]>;

/// All that the rewriter asks about a function.
pub struct Profile {
    /// Its type prescription, if that is enabled and the table of built-ins lacks it.
    pub summary: Option<Summary>,
    /// Whether the table of built-ins has its type.
    pub builtin: bool,
    /// Whether its calls on constants may be evaluated.
    pub evaluable: bool,
    /// Whether nothing whatever is known of it.
    pub inert: bool,
    /// Whether a `:hands-off` hint names it.
    pub hands_off: bool,
    /// Whether an `:expand` hint names it.
    pub expanded: bool,
    /// The positions of its formals of ilk `:FN`.
    pub slots: SmallVec<[usize; 2]>,
    /// While it is being normalised, the position of its innermost call among those under way.
    pub under_way: Cell<Option<usize>>,
    has_rules: bool,
    definition: OnceCell<Option<Rc<Rule>>>,
    /// The discrimination of its rules by the heads of the arguments, filled in as calls are met.
    candidates: RefCell<FxHashMap<Heads, Candidates>>,
    /// The last of those that was asked for. A long line of rewrites asks for one again and again.
    latest: RefCell<Option<(Heads, Candidates)>>,
}

/// A rule book under a theory and hints.
pub struct Rules {
    world: Rc<World>,
    book: RefCell<RuleBook>,
    theory: Theory,
    /// The terms of `:expand` hints, each with its `:free` variables.
    pub expand: Vec<(Vec<Symbol>, Term)>,
    /// The functions of `:hands-off` hints.
    pub hands_off: Vec<Symbol>,
    profiles: RefCell<FxHashMap<Symbol, Rc<Profile>>>,
    definitions: RefCell<FxHashMap<Symbol, Option<Rc<Rule>>>>,
    none: Candidates,
}

impl Rules {
    /// The rules of a book that a theory enables, or that its own does.
    pub fn new(world: World, book: &RuleBook, theory: Option<&Theory>) -> Rules {
        Rules {
            world: Rc::new(world),
            book: RefCell::new(book.clone()),
            theory: theory.unwrap_or(&book.theory).clone(),
            expand: Vec::new(),
            hands_off: Vec::new(),
            profiles: RefCell::default(),
            definitions: RefCell::default(),
            none: Rc::new([]),
        }
    }

    /// The world that they are about.
    pub fn world(&self) -> &Rc<World> {
        &self.world
    }

    /// The book, with all that has been learned.
    pub fn book(&self) -> Ref<'_, RuleBook> {
        self.book.borrow()
    }

    /// Whether a rule may be used.
    pub fn enables(&self, class: Class, name: Symbol) -> bool {
        self.theory.enables(Rune { class, name }) || name == local_rune(class).name || is_local_function(name)
    }

    /// Adds rules for the rest of the attempt.
    pub fn learn(&self, rules: Vec<Rule>) {
        for rule in rules {
            rule.trigger.head().and_then(|function| self.profiles.borrow_mut().remove(&function));
            self.book.borrow_mut().insert(rule);
        }
    }

    /// Goes back to the rules of an earlier book. Later rules still get serial numbers of their own.
    pub fn restore(&self, earlier: RuleBook) {
        self.book.replace_with(|book| RuleBook { count: book.count, ..earlier });
        self.profiles.borrow_mut().clear();
    }

    /// The enabled rules under a key, newest first.
    pub fn filed(&self, key: Key) -> Vec<Rc<Rule>> {
        self.book().filed(key).filter(|rule| self.enables(rule.rune.class, rule.rune.name)).cloned().collect()
    }

    /// The enabled rules that may match a call whose arguments have these heads.
    pub fn candidates(&self, function: Symbol, profile: &Profile, heads: impl FnOnce() -> Heads) -> Candidates {
        if !profile.has_rules {
            return self.none.clone();
        }
        let heads = heads();
        if let Some((_, known)) = profile.latest.borrow().as_ref().filter(|latest| latest.0 == heads) {
            return known.clone();
        }
        if let Some(known) = profile.candidates.borrow().get(&heads) {
            profile.latest.replace(Some((heads, known.clone())));
            return known.clone();
        }
        let keys = heads.iter().map(|&head| Some(head)).chain([None]);
        let mut rules: Vec<Rc<Rule>> = keys.flat_map(|key| self.filed((function, key))).collect();
        // A constant may match a sum.
        let fits = |(position, arg): (usize, &Term)| {
            arg.head().is_none_or(|head| head == sym::PLUS || heads.contains(&(position, head)))
        };
        rules.retain(|rule| rule.trigger.args().iter().enumerate().all(fits));
        rules.sort_unstable_by_key(|rule| std::cmp::Reverse(rule.serial));
        profile.candidates.borrow_mut().entry(heads).or_insert(rules.into()).clone()
    }

    /// The rule that opens a function's calls, enabled or not.
    pub fn definition(&self, function: Symbol) -> Option<Rc<Rule>> {
        let make = || Rule::definition(&self.world, function).map(Rc::new);
        self.definitions.borrow_mut().entry(function).or_insert_with(make).clone()
    }

    /// The same, if it is enabled and of any use.
    pub fn useful_definition<'a>(&self, function: Symbol, profile: &'a Profile) -> Option<&'a Rc<Rule>> {
        let opaque = profile.builtin || matches!(function, sym::HIDE | sym::DO);
        let find = || (!opaque && self.enables(Class::Definition, function)).then(|| self.definition(function))?;
        profile.definition.get_or_init(find).as_ref()
    }

    /// What is known of a function.
    pub fn profile(&self, function: Symbol) -> Rc<Profile> {
        self.profiles.borrow_mut().entry(function).or_insert_with(|| Rc::new(self.make_profile(function))).clone()
    }

    #[cold]
    fn make_profile(&self, function: Symbol) -> Profile {
        let (world, known) = (&*self.world, self.world.definitions().get(function));
        let arity = known.map_or(0, |known| known.formals.len());
        let builtin = arity <= 3 && of_builtin(function, &[Type::ANY; 3][..arity]).is_some();
        let ilks = known.and_then(|known| known.badge.as_ref()).into_iter().flat_map(|badge| badge.ilks.iter());
        let (defined, has_rules) = (world.definition(function).is_some(), self.book().has_rules(function));
        let special = known.is_none_or(|known| known.builtin) || world.definitions().warranted_by(function).is_some();
        Profile {
            summary: (!builtin && self.enables(Class::TypePrescription, function)).then(|| summary(world, function)),
            builtin,
            evaluable: function != sym::HIDE
                && (!defined && special
                    || defined && (self.enables(Class::ExecutableCounterpart, function) || is_interpreted(function))),
            inert: !(defined || has_rules || special),
            hands_off: self.hands_off.contains(&function),
            expanded: self.expand.iter().any(|hint| hint.1.head() == Some(function)),
            slots: ilks.enumerate().filter(|ilk| *ilk.1 == Ilk::Function).map(|slot| slot.0).collect(),
            under_way: Cell::new(None),
            has_rules,
            definition: OnceCell::new(),
            candidates: RefCell::default(),
            latest: RefCell::default(),
        }
    }
}
