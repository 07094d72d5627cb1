//! The events that ACL2 has to prove something for, and how much help each is given.

use std::fmt;
use std::rc::Rc;

use super::derivation::hint_for;
use super::induction::is_built_in;
use super::support::Support;
use super::text::Wording;
use crate::builtins::LIBRARY_PACKAGE;
use crate::events::findings::Proved;
use crate::events::forms::{Keywords, fill, keyword, source_of, unprefixed, without_xargs};
use crate::events::rule_classes::objection;
use crate::events::state::Effect;
use crate::events::transcript::Entry;
use crate::kernel::{Definition, Source, Step};
use crate::rewrite::{Class, RuleClass};
use crate::term::{Kind, Term};
use crate::translate::untranslate;
use crate::value::{Symbol, Value, sym};

/// The steps that ACL2's prover has for a shorter form of a proof: about a second.
const STEPS_FOR_A_TRY: u32 = 200_000;

/// What ACL2 prints before the number of a site and that of its level.
pub const LEVEL_MARK: &str = "@scion-level";

/// How much of scion's proof ACL2 is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Nothing.
    Alone,
    /// The lemmas, and the induction.
    Lemmas,
    /// Every step.
    Replay,
}

impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["alone", "with lemmas", "by full replay"][*self as usize])
    }
}

/// The level of each site.
pub enum Plan {
    /// Every step of each.
    Replay,
    /// Each level is tried in turn, and ACL2 prints the first that it accepts.
    Probe,
    /// In order.
    Given(Vec<Level>),
}

/// An event, and whether it only serves those that follow.
pub struct Written {
    pub text: String,
    pub is_support: bool,
}

impl Written {
    /// One of the user's.
    pub fn event(text: String) -> Written {
        Written { text, is_support: false }
    }
}

/// The writer of the events that need proofs.
pub struct Sites<'a> {
    pub support: Support<'a>,
    pub wording: &'a Wording,
    pub plan: Plan,
    /// What has been written.
    pub levels: Vec<(String, Level)>,
    pub notes: Vec<String>,
}

/// Gives the hints that prove some formulas, as they follow `:hints`.
type Prover<'p> = dyn FnMut(&[Rc<Proved>]) -> Option<String> + 'p;

fn option(key: &str, hints: Option<String>) -> Option<String> {
    hints.map(|hints| format!("{key} {hints}"))
}

/// A list whose first items stand on one line, and each of the others on its own.
fn event(heading: &[String], items: impl IntoIterator<Item = String>) -> String {
    format!("({}{})", heading.join(" "), items.into_iter().map(|item| format!("\n  {item}")).collect::<String>())
}

impl Sites<'_> {
    /// The text of a form or a part of one, as the user wrote it if the user did.
    pub fn text(&self, form: &Value) -> String {
        self.wording.get(form).map_or_else(|| self.support.names.laid_out(form, 2), str::to_owned)
    }

    /// Writes an event with the help that the plan gives it. `write` gets its hints from a prover.
    fn site(
        &mut self,
        label: String,
        with_lemmas: Option<String>,
        write: impl Fn(&mut Prover) -> String,
    ) -> Vec<Written> {
        let (number, alone) = (self.levels.len(), write(&mut |_| None));
        let mut level = if let Plan::Given(levels) = &self.plan {
            levels.get(number).copied().unwrap_or(Level::Replay)
        } else {
            Level::Replay
        };
        let mut written = Vec::new();
        let text = match (&self.plan, level) {
            (Plan::Probe, _) => {
                let tries = [Some(&alone), with_lemmas.as_ref()].into_iter().enumerate().filter_map(|(level, form)| {
                    let mark = format!("(value-triple (cw \"~%{LEVEL_MARK} {number} {level}~%\"))");
                    Some(format!("(progn (with-prover-step-limit {STEPS_FOR_A_TRY} {}) {mark})", form?))
                });
                format!("(make-event '(:or {} (skip-proofs {alone})))", tries.collect::<Vec<_>>().join(" "))
            }
            (_, Level::Alone) => alone,
            (_, Level::Lemmas) => with_lemmas.unwrap_or(alone),
            (_, Level::Replay) => {
                let (scope, support) = (self.support.scope.clone(), &mut self.support);
                let text =
                    write(&mut |proofs| (!proofs.is_empty()).then(|| format!("({})", hint_for(support, proofs))));
                let pending = std::mem::take(&mut support.pending);
                if let Some(fault) = support.fault.take() {
                    self.notes.push(format!("{label} is left to ACL2, as {fault}"));
                    (support.scope, level) = (scope, Level::Alone);
                } else if !pending.is_empty() {
                    let text = format!("({}\n{})", support.names.own("scion-support"), pending.join("\n"));
                    written.push(Written { text, is_support: true });
                }
                if level == Level::Alone { alone } else { text }
            }
        };
        self.levels.push((label, level));
        written.push(Written::event(text));
        written
    }

    /// A `defthm` or a `thm`.
    pub fn theorem(&mut self, entry: &Entry) -> Vec<Written> {
        let (form, proofs) = (&entry.form, &entry.inside.proofs);
        let named = usize::from(!form.car().is(sym!("THM")));
        let heading = Vec::from_iter(form.iter().take(1 + named).map(|part| self.text(part)));
        let options = Keywords::any((0..2 + named).fold(form, |rest, _| rest.cdr())).unwrap_or(Keywords(Vec::new()));
        let (formula, classes) =
            (self.text(form.nth(1 + named)), options.get("RULE-CLASSES").map(|classes| self.classes(entry, classes)));
        let write = |hints: Option<String>, prove: &mut Prover| {
            let classes = classes.as_ref().map(|classes| {
                let pieces = classes
                    .iter()
                    .map(|(text, proofs)| text.clone() + &option(" :hints", prove(proofs)).unwrap_or_default());
                format!(":rule-classes {}", pieces.collect::<String>())
            });
            event(&heading, [formula.clone()].into_iter().chain(classes).chain(option(":hints", hints)))
        };
        let Some(main) = proofs.first() else { return vec![Written::event(write(None, &mut |_| None))] };
        self.support.visible = entry.before.world.clone();
        let (lemmas, hints) = self.lemmas_of(entry, main);
        let with_lemmas = (!lemmas.is_empty() || hints.is_some()).then(|| write(hints, &mut |_| None));
        let with_lemmas = with_lemmas.map(|text| {
            if lemmas.is_empty() { text } else { event(&["encapsulate ()".into()], lemmas.into_iter().chain([text])) }
        });
        let label = if named == 1 { form.nth(1).to_string() } else { "THM".into() };
        self.site(label, with_lemmas, |prove| write(prove(&proofs[..1]), prove))
    }

    /// The text of some rule classes, in pieces. Each is followed by the hints for the proof that it comes with.
    fn classes(&self, entry: &Entry, classes: &Value) -> Vec<(String, Vec<Rc<Proved>>)> {
        let has = |class: &Value, key: &str| class.iter().any(|part| keyword(part) == Some(key));
        if !classes.iter().any(|class| has(class, "COROLLARY") || has(class, "HINTS")) {
            return vec![(self.text(classes), Vec::new())];
        }
        let mut pieces = vec![("(".to_owned(), Vec::new())];
        for class in classes.iter() {
            let fields = Keywords::any(class.cdr()).map_or(Vec::new(), |fields| fields.0);
            let corollary = fields.iter().find(|field| field.0 == "COROLLARY");
            let corollary = corollary.and_then(|field| entry.before.translator().theorem(field.1).ok());
            let proof = entry.inside.proofs.iter().skip(1).find(|proved| Some(proved.formula) == corollary);
            let kept = fields.iter().filter(|field| !matches!(field.0, "HINTS" | "INSTRUCTIONS" | "OTF-FLG"));
            let kept: String =
                kept.map(|(key, value)| format!(" :{} {}", key.to_lowercase(), self.text(value))).collect();
            let kind = self.text(if class.is_cons() { class.car() } else { class });
            pieces.extend([(format!("({kind}{kept}"), Vec::from_iter(proof.cloned())), (")".into(), Vec::new())]);
        }
        pieces.push((")".into(), Vec::new()));
        pieces
    }

    /// The lemmas of the library that a proof cites and those that it found, as local events, and the hint for its induction.
    fn lemmas_of(&mut self, entry: &Entry, proved: &Proved) -> (Vec<String>, Option<String>) {
        let (world, steps) = (&proved.world, &proved.proof.steps);
        let is_known = |term: &Term| {
            term.functions()
                .into_iter()
                .all(|each| world.definitions().get(each).is_some() && self.support.has(world, each))
        };
        let cited = steps.iter().filter_map(|step| match *step {
            Step::Known(Source::Theorem(name)) if name.package() == LIBRARY_PACKAGE => entry.before.world.theorem(name),
            _ => None,
        });
        let mut formulas: Vec<Term> = cited.chain(proved.discovered.iter().copied()).filter(is_known).collect();
        formulas.retain(|&formula| objection(&RuleClass::new(Class::Rewrite, sym!("THM"), formula)).is_none());
        let induction = steps.iter().rev().find_map(|step| match *step {
            Step::Induct(induction, _) if induction.formula == proved.formula.logical() => Some(induction.call),
            _ => None,
        });
        let hints =
            induction.filter(is_known).map(|call| format!("((\"Goal\" :induct {}))", self.text(&untranslate(call))));
        let lemmas = formulas.into_iter().map(|formula| {
            let statement = unprefixed(&source_of(formula));
            let lemma = fill("(local (defthm $0 $1))", &[&self.support.fresh("LEMMA").into(), &statement]);
            self.support.names.laid_out(&lemma, 2)
        });
        (lemmas.collect(), hints)
    }

    /// A `defun`, a `mutual-recursion` or a `verify-termination`. Guards are verified apart, as their lemmas need the functions.
    pub fn functions(&mut self, entry: &Entry) -> Vec<Written> {
        let (form, head) = (&entry.form, entry.form.car().as_symbol().map_or("", Symbol::name));
        let members: Vec<Value> = match head {
            "MUTUAL-RECURSION" => form.cdr().iter().cloned().collect(),
            "DEFUNS" => form.cdr().iter().map(|member| Value::cons(sym!("DEFUN").into(), member.clone())).collect(),
            "VERIFY-TERMINATION" if form.nth(1).is_cons() => return vec![Written::event(self.text(form))],
            _ => vec![form.clone()],
        };
        let defined = |member: &Value| entry.after.world.defined(entry.after.resolve(member.nth(1).as_symbol()?));
        let clique: Vec<Definition> = members.iter().filter_map(defined).cloned().collect();
        let conditions = entry.before.world.termination_conditions(&clique).unwrap_or_default();
        let proof_of =
            |&condition: &Term| entry.inside.proofs.iter().find(|proved| proved.formula == condition).cloned();
        let termination: Vec<Rc<Proved>> =
            conditions.iter().filter(|&&condition| !is_built_in(condition)).filter_map(proof_of).collect();
        let verifies = entry.events.iter().any(|event| matches!(event.effect, Effect::Guards(_)));
        let is_of_guards = |proved: &&Rc<Proved>| {
            verifies && clique.first().is_some_and(|first| proved.world.defined(first.name).is_some())
        };
        let guards: Vec<Rc<Proved>> = entry.inside.proofs.iter().filter(is_of_guards).cloned().collect();

        let layouts = Vec::from_iter(
            members.iter().map(|member| self.member(member, defined(member), &clique, !guards.is_empty())),
        );
        let write = |prove: &mut Prover| {
            let mut hints = option(":hints", prove(&termination));
            let mut texts = Vec::from_iter(layouts.iter().map(|layout| layout.with(hints.take())));
            if texts.len() == 1 { texts.remove(0) } else { format!("(mutual-recursion\n {})", texts.join("\n ")) }
        };
        let name = members[0].nth(1);
        self.support.visible = entry.before.world.clone();
        let mut written = match termination.is_empty() {
            true => vec![Written::event(write(&mut |_| None))],
            false => self.site(format!("the termination of {name}"), None, write),
        };
        for definition in &clique {
            self.state(entry, Source::Definition(definition.name));
        }
        written.extend(if guards.is_empty() { Vec::new() } else { self.guards(entry, name, &guards) });
        written
    }

    /// One definition, without the user's hints, and with what ACL2 needs to come to the same termination conditions.
    fn member(&self, form: &Value, definition: Option<&Definition>, clique: &[Definition], postpones: bool) -> Member {
        let is_whole = !form.car().is(sym!("VERIFY-TERMINATION"));
        let mut parts: Vec<&Value> = form.iter().collect();
        let body = if is_whole { parts.pop() } else { None };
        let (heading, declarations) = parts.split_at(parts.len().min(if is_whole { 3 } else { 2 }));
        let declares =
            |key: &str| declarations.iter().any(|&declaration| without_xargs(declaration, &[key]) != *declaration);
        let (mut dropped, mut xargs) = (vec!["HINTS", "GUARD-HINTS"], Vec::new());
        if let Some((definition, measure)) = definition.and_then(|definition| Some((definition, definition.measure?))) {
            xargs.extend((!declares("MEASURE")).then(|| format!(":measure {}", self.text(&untranslate(measure)))));
            if has_buried_test(definition.body, clique) {
                dropped.push("RULER-EXTENDERS");
                xargs.push(":ruler-extenders :all".into());
            }
        }
        if postpones {
            dropped.push("VERIFY-GUARDS");
            xargs.push(":verify-guards nil".into());
        }
        let kept = declarations.iter().map(|declaration| without_xargs(declaration, &dropped));
        let kept = kept.filter(|declaration| *declaration != fill("(declare (xargs))", &[]));
        Member {
            heading: heading.iter().map(|part| self.text(part)).collect(),
            declarations: kept.map(|declaration| self.text(&declaration)).collect(),
            xargs,
            body: body.map(|body| self.text(body)),
        }
    }

    /// A `verify-guards`.
    pub fn guards(&mut self, entry: &Entry, name: &Value, proofs: &[Rc<Proved>]) -> Vec<Written> {
        let heading = ["verify-guards".to_owned(), self.text(name)];
        self.support.visible = entry.after.world.clone();
        let write = |prove: &mut Prover| event(&heading, option(":guard-simplify :limited :hints", prove(proofs)));
        if proofs.is_empty() {
            vec![Written::event(write(&mut |_| None))]
        } else {
            self.site(format!("the guards of {name}"), None, write)
        }
    }

    /// Notes that ACL2 now has a formula under the user's name for it.
    pub fn state(&mut self, entry: &Entry, source: Source) {
        self.support.scope.stated.extend(source.formula(&entry.after.world).map(|formula| (source, formula)));
    }
}

/// The text of a definition, but for its hints.
struct Member {
    heading: Vec<String>,
    declarations: Vec<String>,
    xargs: Vec<String>,
    body: Option<String>,
}

impl Member {
    fn with(&self, hints: Option<String>) -> String {
        let xargs = Vec::from_iter(self.xargs.iter().cloned().chain(hints));
        let own = (!xargs.is_empty()).then(|| format!("(declare (xargs {}))", xargs.join(" ")));
        event(&self.heading, self.declarations.iter().cloned().chain(own).chain(self.body.clone()))
    }
}

/// Whether a call of the clique has a test above it that is within an argument, where ACL2 would not look.
fn has_buried_test(body: Term, clique: &[Definition]) -> bool {
    let recurs = |term: Term| term.functions().iter().any(|called| clique.iter().any(|member| member.name == *called));
    let tests = |arg: &Term| arg.subterms().into_iter().any(|part| part.head() == Some(sym::IF) && recurs(part));
    body.logical().subterms().into_iter().any(|call| match call.kind() {
        Kind::App(sym::IF, args) => tests(&args[0]),
        _ => call.args().iter().any(tests),
    })
}
