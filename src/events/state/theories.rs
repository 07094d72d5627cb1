//! Theory expressions. ACL2 evaluates them against its world; here the functions that read the world are interpreted.

use rustc_hash::FxHashSet;

use super::tables::{constant_value, ruleset};
use super::{Effect, Standing, State};
use crate::events::forms::{brief, items, keyword, symbol, unquoted};
use crate::events::refusal::{Outcome, Refusal, illegal, unsupported};
use crate::events::report::Status;
use crate::events::rule_classes::class_named;
use crate::rewrite::{Class, Rune, Theory};
use crate::translate::{Wanted, is_book_rule, is_builtin_rule, reserved};
use crate::value::{Symbol, Value};

/// How many macros one theory expression may go through.
const MOST_EXPANSIONS: usize = 10_000;

/// The functions whose definitions ACL2's `minimal-theory` keeps.
const MINIMAL: &str = "MV-NTH IFF NOT IMPLIES EQ ATOM EQL = /= NULL ENDP ZEROP SYNP PLUSP MINUSP LISTP RETURN-LAST \
                       MV-LIST CONS-WITH-HINT THE-CHECK FORCE CASE-SPLIT DOUBLE-REWRITE";

struct Interpreter<'a> {
    state: &'a State,
    notes: &'a mut Vec<String>,
    expansions: usize,
    /// Whether a name that scion does not know is passed over, as ACL2 has vouched for it.
    lenient: bool,
}

impl State {
    /// The theory that an expression gives. Names that scion does without are noted.
    pub fn theory_of(&self, expression: &Value, notes: &mut Vec<String>) -> Outcome<Theory> {
        Interpreter { state: self, notes, expansions: 0, lenient: false }.theory(expression)
    }

    /// The same for an expression that ACL2 has accepted. One that scion cannot follow leaves the theory as it is.
    pub(super) fn theory_so_far_as_known(&self, expression: &Value) -> Theory {
        let theory =
            Interpreter { state: self, notes: &mut Vec::new(), expansions: 0, lenient: true }.theory(expression);
        theory.unwrap_or_else(|_| self.rules.theory.clone())
    }

    /// The runes of an expression that ACL2 has accepted, or none if scion cannot follow it.
    pub(super) fn runes_so_far_as_known(&self, expression: &Value) -> Vec<Rune> {
        Interpreter { state: self, notes: &mut Vec::new(), expansions: 0, lenient: true }
            .runes(expression)
            .unwrap_or_default()
    }

    /// The runes that an expression gives.
    pub fn runes_of(&self, expression: &Value, notes: &mut Vec<String>) -> Outcome<Vec<Rune>> {
        Interpreter { state: self, notes, expansions: 0, lenient: false }.runes(expression)
    }

    /// Whether the name may be one that ACL2, or a book that scion serves from its own library, gives to a rule.
    pub fn lacks_rule(&self, name: Symbol) -> bool {
        let has = |standing| self.books.values().any(|&each| each == standing);
        let of_book = is_book_rule(name) && has(Standing::BuiltIn)
            || has(Standing::StandIn)
            || self.gaps.cause_for(name).is_some();
        let of_warrant = name.name().starts_with("APPLY$-WARRANT-");
        of_warrant || of_book || reserved(name) || is_builtin_rule(name)
    }
}

impl Interpreter<'_> {
    /// The operator of an expression, unless the user has defined that name.
    fn operator(&self, expression: &Value) -> Option<&'static str> {
        let head = expression.car().as_symbol().filter(|_| expression.is_cons())?;
        let users = self.state.event(head).is_some_and(|event| matches!(event.effect, Effect::Macro(_)));
        (!users || self.state.is_built_in(head) || self.state.yields(head)).then(|| head.name())
    }

    /// The commonest expressions change the current theory a little, and cost as little.
    fn theory(&mut self, expression: &Value) -> Outcome<Theory> {
        let arguments = expression.cdr();
        let changes = match self.operator(expression) {
            Some("ENABLE" | "ENABLE*") => vec![arguments],
            Some("DISABLE" | "DISABLE*") => vec![&Value::NIL, arguments],
            Some("E/D" | "E/D*" | "E/D**") => items(arguments, "the arguments of e/d")?,
            _ => return Ok(Theory::only(self.runes(expression)?)),
        };
        let from_nothing = self.operator(expression) == Some("E/D**");
        let mut theory = if from_nothing { Theory::only([]) } else { self.state.rules.theory.clone() };
        for (at, list) in changes.into_iter().enumerate() {
            self.designated(list)?.into_iter().for_each(|rune| theory.set(rune, at % 2 == 0));
        }
        Ok(theory)
    }

    fn runes(&mut self, expression: &Value) -> Outcome<Vec<Rune>> {
        let (first, operands) = (expression.nth(1), expression.cdr().iter());
        match self.operator(expression).unwrap_or_default() {
            "QUOTE" => self.designated(first),
            "ENABLE" | "ENABLE*" | "DISABLE" | "DISABLE*" | "E/D" | "E/D*" | "E/D**" => {
                let theory = self.theory(expression)?;
                Ok(self.members(&theory, usize::MAX))
            }
            "RULESET" | "GET-RULESET" | "RULESET-THEORY" => self.designator(unquoted(first)),
            "EXPAND-RULESET" => self.runes(first),
            "LET" | "LET*"
                if first.iter().all(|binding| binding.car().as_symbol().is_some_and(|name| name.name() == "WORLD")) =>
            {
                self.runes(expression.iter().last().unwrap_or(expression))
            }
            "THEORY" | "THEORY-FN" => {
                self.named_theory(self.state.resolve(symbol(unquoted(first), "a theory's name")?))
            }
            "CURRENT-THEORY" | "CURRENT-THEORY-FN" => {
                self.as_of(first).map(|(count, theory)| self.members(&theory, count))
            }
            "UNIVERSAL-THEORY" | "UNIVERSAL-THEORY-FN" => self.universe(first, None),
            "FUNCTION-THEORY" => self.universe(first, Some(Class::Definition)),
            "EXECUTABLE-COUNTERPART-THEORY" => self.universe(first, Some(Class::ExecutableCounterpart)),
            "UNION-THEORIES" | "UNION-EQUAL" | "UNION-EQ" | "UNION$" | "APPEND" => {
                Ok(operands.map(|operand| self.runes(operand)).collect::<Outcome<Vec<_>>>()?.concat())
            }
            operator @ ("SET-DIFFERENCE-THEORIES" | "SET-DIFFERENCE-EQUAL" | "INTERSECTION-THEORIES") => {
                let (mut runes, others) = (self.runes(first)?, FxHashSet::from_iter(self.runes(expression.nth(2))?));
                runes.retain(|rune| others.contains(rune) == operator.starts_with("INTERSECTION"));
                Ok(runes)
            }
            "CONS" => {
                Ok([self.designator(&constant_value(self.state, first)?)?, self.runes(expression.nth(2))?].concat())
            }
            _ => {
                self.expansions += 1;
                if self.expansions > MOST_EXPANSIONS {
                    return illegal(format!("a theory expression expands more than {MOST_EXPANSIONS} macros"));
                }
                match self.state.translator().macroexpand1(expression)? {
                    Some(expansion) => self.runes(&expansion),
                    None if mentions_world(expression) => unsupported("theory expressions that read the world"),
                    None => self.designated(&constant_value(self.state, expression)?),
                }
            }
        }
    }

    /// How many names there were, and the current theory, just after the event that a logical name stands for.
    fn as_of(&self, name: &Value) -> Outcome<(usize, Theory)> {
        let name = symbol(unquoted(name), "a logical name")?;
        match (name.name(), self.state.names.get(&self.state.resolve(name)), &self.state.ground) {
            ("HERE", ..) => Ok((usize::MAX, self.state.rules.theory.clone())),
            (_, Some(named), _) => Ok((named.position + 1, named.theory.clone())),
            ("GROUND-ZERO", _, Some(ground)) => Ok(ground.clone()),
            _ => illegal(format!("{name} does not name an event")),
        }
    }

    /// The runes of the theory among those of the first `count` names.
    fn members(&self, theory: &Theory, count: usize) -> Vec<Rune> {
        let early = |rune: &Rune| self.state.names.get(&rune.name).is_none_or(|named| named.position < count);
        self.state.rules.all_runes().into_iter().filter(|rune| theory.enables(*rune) && early(rune)).collect()
    }

    fn universe(&self, name: &Value, class: Option<Class>) -> Outcome<Vec<Rune>> {
        let mut runes = self.members(&Theory::everything(), self.as_of(name)?.0);
        runes.retain(|rune| class.is_none_or(|class| rune.class == class));
        Ok(runes)
    }

    fn named_theory(&mut self, name: Symbol) -> Outcome<Vec<Rune>> {
        match (self.state.theories.get(&name), name.name()) {
            (Some(runes), _) => Ok(runes.to_vec()),
            (None, "GROUND-ZERO") => self.as_of(&name.into()).map(|(count, theory)| self.members(&theory, count)),
            (None, "MINIMAL-THEORY" | "DEFINITION-MINIMAL-THEORY" | "EXECUTABLE-COUNTERPART-MINIMAL-THEORY") => {
                let names = MINIMAL.split_ascii_whitespace().map(Symbol::acl2);
                let mut runes: Vec<Rune> = names.flat_map(|name| self.state.rules.runes(name)).collect();
                // ACL2 evaluates its primitives in every theory.
                let primitive = |name| self.state.is_built_in(name) && self.state.world.definition(name).is_none();
                let all = self.state.rules.all_runes().into_iter();
                runes.extend(all.filter(|rune| rune.class == Class::ExecutableCounterpart && primitive(rune.name)));
                Ok(runes)
            }
            _ => self.unknown(name, "a theory"),
        }
    }

    fn designated(&mut self, list: &Value) -> Outcome<Vec<Rune>> {
        let designators = items(list, "a theory")?.into_iter().map(|designator| self.designator(designator));
        Ok(designators.collect::<Outcome<Vec<_>>>()?.concat())
    }

    fn designator(&mut self, designator: &Value) -> Outcome<Vec<Rune>> {
        let (class, name) = match (keyword(designator.car()), designator.as_cons()) {
            (_, None) => (None, designator),
            (Some(class), _) => (Some(class), designator.nth(1)),
            (None, Some((name, rest))) if rest.is_nil() => (Some("E"), name),
            _ => return illegal(format!("{} does not designate a rule", brief(designator))),
        };
        let given = name;
        let name = self.state.resolve(symbol(name, "the name of a rule")?);
        if (class == Some("RULESET") || class.is_none() && !self.state.names.contains_key(&name))
            && let Some(members) = ruleset(self.state, given)?
        {
            self.expansions += 1;
            return if self.expansions > MOST_EXPANSIONS {
                illegal(format!("the ruleset {name} holds itself"))
            } else {
                self.designated(&members)
            };
        }
        let of_ruleset = match class {
            Some("EXECUTABLE-COUNTERPART-THEORY") => Some(Class::ExecutableCounterpart),
            Some("FUNCTION-THEORY") => Some(Class::Definition),
            Some("RULES-OF-CLASS") => keyword(given).and_then(class_named),
            _ => None,
        };
        if let Some(wanted) = of_ruleset {
            return self.universe(designator.iter().last().unwrap_or(given), Some(wanted));
        }
        let is_theory = self.state.theories.contains_key(&name) || name.name().ends_with("MINIMAL-THEORY");
        if class.is_none() && (is_theory || name == sym!("GROUND-ZERO")) {
            return self.named_theory(name);
        }
        if !self.state.names.contains_key(&name) {
            return self.unknown(name, "a rule or a theory").map_err(|refusal| refusal.at(given));
        }
        let wanted = |rune: &Rune| match class {
            None if self.state.function(name).is_some() => matches!(rune.class, Class::Definition | Class::Induction),
            None => true,
            Some(short @ ("D" | "E" | "I" | "T")) => rune.class.name().starts_with(short) && is_of_function(rune.class),
            Some(class) => class_named(class) == Some(rune.class),
        };
        Ok(self.state.rules.runes(name).into_iter().filter(wanted).collect())
    }

    fn unknown(&mut self, name: Symbol, what: &str) -> Outcome<Vec<Rune>> {
        if self.lenient {
            return Ok(Vec::new());
        }
        if !self.state.lacks_rule(name) {
            return Err(Box::new(Refusal {
                unknown: Some((name, Wanted::Rule)),
                ..*Refusal::new(Status::Error, format!("{name} does not name {what}"))
            }));
        }
        let note = format!("scion has no rule {name}, so a theory leaves it out");
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        Ok(Vec::new())
    }
}

fn is_of_function(class: Class) -> bool {
    matches!(class, Class::Definition | Class::ExecutableCounterpart | Class::Induction | Class::TypePrescription)
}

fn mentions_world(form: &Value) -> bool {
    let reads = |name: &str| name == "WORLD" || name.contains("THEORY") || name.contains("RULESET");
    form.as_symbol().is_some_and(|symbol| reads(symbol.name())) || form.iter().any(mentions_world)
}
