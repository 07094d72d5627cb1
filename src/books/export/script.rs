//! The steps that the checker in `checker.lisp` takes, and their text.

use rustc_hash::FxHashMap;

use super::support::{Method, Support};
use super::text::filled;
use crate::kernel::World;
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value};

/// The number of a step, and so of the fact that it shows.
pub type Line = usize;

/// A constant that is printed longer than this is written once, however often it is used.
const LONGEST_REPEATED: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Piece {
    Word(Value),
    Term(Term),
    List(Vec<Piece>),
}

fn word(name: &str) -> Piece {
    Piece::Word(Symbol::keyword(name).into())
}

fn number(line: Line) -> Piece {
    Piece::Word(Value::Int(line as i64))
}

/// A proof for the checker, as it is being written.
pub struct Script<'a, 's> {
    pub support: &'a mut Support<'s>,
    /// The world in which its terms have their meaning.
    pub world: World,
    steps: Vec<Piece>,
    lines: FxHashMap<Piece, Line>,
    /// Terms of `world`, with the names that their functions have in the export.
    renamed: FxHashMap<Term, Term>,
}

impl<'a, 's> Script<'a, 's> {
    /// One with no step.
    pub fn new(support: &'a mut Support<'s>) -> Script<'a, 's> {
        let (world, steps, lines, renamed) = Default::default();
        Script { support, world, steps, lines, renamed }
    }

    /// Takes the terms that follow to be of this world.
    pub fn enter(&mut self, world: World) {
        self.world = world;
        self.renamed.clear();
    }

    /// The term as the export has it.
    pub fn renamed(&mut self, term: Term) -> Term {
        let Kind::App(function, args) = term.kind() else { return term };
        if let Some(&known) = self.renamed.get(&term) {
            return known;
        }
        let args: Vec<Term> = args.iter().map(|&arg| self.renamed(arg)).collect();
        let result = Term::app(self.support.function(&self.world, function), &args);
        self.renamed.insert(term, result);
        result
    }

    fn term(&mut self, term: Term) -> Piece {
        Piece::Term(self.renamed(term))
    }

    fn bindings(&mut self, bindings: &[(Symbol, Term)]) -> Piece {
        Piece::List(
            bindings.iter().map(|&(name, term)| Piece::List(vec![Piece::Word(name.into()), self.term(term)])).collect(),
        )
    }

    fn add(&mut self, parts: Vec<Piece>) -> Line {
        *self.lines.entry(Piece::List(parts)).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() - 1
        })
    }

    /// A formula, on the assumption of itself.
    pub fn assume(&mut self, formula: Term) -> Line {
        let parts = vec![word("ASSUME"), self.term(formula)];
        self.add(parts)
    }

    /// That an assumption implies a fact.
    pub fn discharge(&mut self, assumption: Term, fact: Line) -> Line {
        let parts = vec![word("DISCHARGE"), self.term(assumption), number(fact)];
        self.add(parts)
    }

    /// A fact without the assumption of these instances of it, given that its measure is an ordinal.
    pub fn induct(&mut self, fact: Line, ordinal: Line, instances: &[Vec<(Symbol, Term)>]) -> Line {
        let mut parts = vec![word("INDUCT"), number(fact), number(ordinal)];
        parts.extend(instances.iter().map(|instance| self.bindings(instance)));
        self.add(parts)
    }

    /// The logical form of what ACL2 knows by this name.
    pub fn known(&mut self, name: Symbol) -> Line {
        self.add(vec![word("KNOWN"), Piece::Word(name.into())])
    }

    fn by(&mut self, rule: &str, goal: Term, premises: &[Line], multipliers: &[Term]) -> Line {
        let mut parts = vec![word(rule), self.term(goal), Piece::List(premises.iter().copied().map(number).collect())];
        parts.push(Piece::List(multipliers.iter().map(|&multiplier| self.term(multiplier)).collect()));
        while parts.last() == Some(&Piece::List(Vec::new())) {
            parts.pop();
        }
        self.add(parts)
    }

    /// A goal that follows from the premises by the connectives.
    pub fn cases(&mut self, goal: Term, premises: &[Line]) -> Line {
        self.by("CASES", goal, premises, &[])
    }

    /// A goal that differs from a fact only by these equations.
    pub fn moved(&mut self, goal: Term, fact: Line, equations: &[Line]) -> Line {
        if equations.is_empty() { fact } else { self.by("MOVE", goal, &[&[fact], equations].concat(), &[]) }
    }

    /// That two terms are equal: the equations lead from one to the other in turn, or tell how they differ.
    pub fn equal(&mut self, left: Term, right: Term, equations: &[Line]) -> Line {
        self.by("EQUAL", Term::equal(left, right), equations, &[])
    }

    /// A ground goal, which ACL2 evaluates.
    pub fn run(&mut self, goal: Term) -> Line {
        self.by("RUN", goal, &[], &[])
    }

    /// A comparison that is a sum of multiples of others.
    pub fn sum(&mut self, goal: Term, parts: &[(Term, Line)]) -> Line {
        let (multipliers, premises): (Vec<Term>, Vec<Line>) = parts.iter().copied().unzip();
        self.by("SUM", goal, &premises, &multipliers)
    }

    fn detach(&mut self, from: Piece, bindings: &[(Symbol, Term)], premises: &[Line]) -> Line {
        let changes = Vec::from_iter(bindings.iter().copied().filter(|binding| binding.1.as_var() != Some(binding.0)));
        let bindings = self.bindings(if changes.is_empty() { &[] } else { bindings });
        self.add([from, bindings].into_iter().chain(premises.iter().copied().map(number)).collect())
    }

    /// An instance of a fact, less a hypothesis for each premise.
    pub fn instance(&mut self, fact: Line, bindings: &[(Symbol, Term)], premises: &[Line]) -> Line {
        let is_same = premises.is_empty() && bindings.iter().all(|binding| binding.1.as_var() == Some(binding.0));
        if is_same { fact } else { self.detach(number(fact), bindings, premises) }
    }

    /// The same for a rule of `support.lisp`, whose other variables the premises bind.
    pub fn rule(&mut self, stem: &str, bindings: &[(Symbol, Term)], premises: &[Line]) -> Line {
        self.detach(Piece::Word(self.support.names.symbol(stem).into()), bindings, premises)
    }

    /// The same for a small lemma that ACL2 is to prove. Each hypothesis comes with the fact that is its instance.
    pub fn lemma(
        &mut self,
        given: &[(Term, Line)],
        conclusion: Term,
        bindings: &[(Symbol, Term)],
        method: Method,
    ) -> Line {
        let (hypotheses, premises): (Vec<Term>, Vec<Line>) = given.iter().copied().unzip();
        let formula = hypotheses.iter().rev().fold(conclusion, |rest, &first| Term::implies(&[first], rest));
        let name = self.support.by_acl2(&self.world, formula, method);
        let is_free =
            |variable: Term| conclusion.contains(variable) && !hypotheses.iter().any(|each| each.contains(variable));
        let free = Vec::from_iter(bindings.iter().copied().filter(|binding| is_free(Term::var(binding.0))));
        if formula.subterms().iter().any(|&call| self.support.applies_a_constant(&self.world, call)) {
            // Such a constant is stated within a wrapper, which only this step takes off.
            let fact = self.known(name);
            return self.instance(fact, bindings, &premises);
        }
        self.detach(Piece::Word(name.into()), &free, &premises)
    }

    /// The hint that has ACL2 check the steps up to this fact.
    pub fn hint(mut self, last: Line) -> String {
        if last + 1 != self.steps.len() {
            self.steps.push(Piece::List(vec![number(last)]));
        }
        let mut table = Table::default();
        self.steps.iter().for_each(|step| table.count_in(step));
        let steps: Vec<Value> = self.steps.iter().map(|step| table.written(step)).collect();
        let names = self.support.names;
        let terms = filled(table.shared.into_iter().map(|term| names.flat(term)), 4);
        let steps = filled(steps.into_iter().map(|step| names.flat(step)), 3);
        format!("({}\n   ({}){steps})", names.flat(names.symbol("PROOF")), terms.trim_start())
    }
}

/// The terms that a script has more than once. Each is written once, and then goes by its position.
#[derive(Default)]
struct Table {
    uses: FxHashMap<Term, usize>,
    positions: FxHashMap<Term, usize>,
    shared: Vec<Value>,
}

impl Table {
    fn count_in(&mut self, piece: &Piece) {
        match piece {
            Piece::Word(_) => {}
            Piece::Term(term) => self.count(*term),
            Piece::List(parts) => parts.iter().for_each(|part| self.count_in(part)),
        }
    }

    fn count(&mut self, term: Term) {
        let uses = self.uses.entry(term).or_default();
        *uses += 1;
        if *uses == 1 {
            term.args().iter().for_each(|&arg| self.count(arg));
        }
    }

    fn written(&mut self, piece: &Piece) -> Value {
        match piece {
            Piece::Word(word) => word.clone(),
            Piece::Term(term) => self.term(*term),
            Piece::List(parts) => Value::list(parts.iter().map(|part| self.written(part)).collect::<Vec<_>>()),
        }
    }

    fn term(&mut self, term: Term) -> Value {
        if let Some(&position) = self.positions.get(&term) {
            return Value::Int(position as i64);
        }
        let written = match term.kind() {
            Kind::App(function, args) => {
                Value::cons(function.into(), Value::list(args.iter().map(|&arg| self.term(arg)).collect::<Vec<_>>()))
            }
            _ => term.to_value(),
        };
        if self.uses[&term] == 1
            || term.head().is_none() && written.abbreviated(LONGEST_REPEATED).len() <= LONGEST_REPEATED
        {
            return written;
        }
        self.positions.insert(term, self.shared.len());
        self.shared.push(written);
        Value::Int(self.shared.len() as i64 - 1)
    }
}
