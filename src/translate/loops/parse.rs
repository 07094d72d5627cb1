//! The grammar of `loop$`. Its words are matched by name, in any package.

use super::extended;
use crate::term::Operator;
use crate::translate::form::brief;
use crate::translate::{Result, Wanted, names, type_spec};
use crate::value::{Symbol, Value};

/// A parsed `loop$`.
pub enum Loop<'a> {
    For(ForLoop<'a>),
    /// One with words of the book `scion/loop`, and the plain ACL2 that it stands for.
    Extended(Value),
    Do(DoLoop<'a>),
}

pub struct ForLoop<'a> {
    /// Each variable, with the form for the list that it ranges over.
    pub variables: Vec<Variable<'a>>,
    /// `UNTIL` and `WHEN` if present, then the operator.
    pub clauses: Vec<(Operator, Clause<'a>)>,
}

pub struct DoLoop<'a> {
    /// Each `WITH` variable, with the form for its first value.
    pub variables: Vec<Variable<'a>>,
    pub measure: Option<&'a Value>,
    pub values: Option<&'a Value>,
    pub body: Clause<'a>,
    pub finally: Option<Clause<'a>>,
}

pub struct Variable<'a> {
    pub name: Symbol,
    /// Its type, unless that is `t`.
    pub spec: Option<&'a Value>,
    pub form: Value,
}

#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub guard: Option<&'a Value>,
    pub body: &'a Value,
}

const WORDS: [&str; 18] = [
    "FOR", "AS", "OF-TYPE", "IN", "ON", "FROM", "TO", "BY", "UNTIL", "WHEN", "SUM", "COLLECT", "APPEND", "ALWAYS",
    "THEREIS", "WITH", "DO", "FINALLY",
];

/// A position in a loop's source.
struct Words<'a> {
    whole: &'a Value,
    rest: &'a Value,
}

/// Parses a call of `loop$`.
pub fn parse(form: &Value, has_more_words: bool) -> Result<Loop<'_>> {
    match extended::rewritten(form)? {
        Some((plain, _)) if has_more_words => return Ok(Loop::Extended(plain)),
        Some((_, word)) => {
            illegal!(at word; "ACL2's LOOP$ has no {word} here; scion's has after (include-book \"scion/loop\" :dir :system)")
        }
        None => {}
    }
    let mut words = Words { whole: form, rest: form.cdr() };
    let parsed = match words.peek() {
        "FOR" => Loop::For(words.for_loop()?),
        "WITH" | "DO" => Loop::Do(words.do_loop()?),
        _ => return words.expected("FOR, WITH or DO"),
    };
    if words.rest.is_cons() {
        return words.expected("the end of the loop");
    }
    if let Loop::For(ForLoop { variables, .. }) | Loop::Do(DoLoop { variables, .. }) = &parsed {
        names::variables(&Value::list(variables.iter().map(|variable| variable.name.into())))?;
    }
    Ok(parsed)
}

impl<'a> Words<'a> {
    fn expected<T>(&self, what: &str) -> Result<T> {
        let found = if self.rest.is_cons() { brief(self.rest.car()) } else { "nothing more".into() };
        let error = fault!("expected {what}, and found {found}, in {}", brief(self.whole));
        Err(if self.rest.is_cons() { error.for_want_of(self.rest.car(), Wanted::Word(WORDS.into())) } else { error })
    }

    /// The name of the next word; empty if there is none or it is not a symbol.
    fn peek(&self) -> &'static str {
        self.rest.as_cons().and_then(|(word, _)| word.as_symbol()).map_or("", Symbol::name)
    }

    fn take(&mut self, what: &str) -> Result<&'a Value> {
        let Some((first, rest)) = self.rest.as_cons() else { return self.expected(what) };
        self.rest = rest;
        Ok(first)
    }

    /// Steps over the word if it comes next.
    fn word(&mut self, name: &str) -> bool {
        let found = self.peek() == name;
        if found {
            self.rest = self.rest.cdr();
        }
        found
    }

    /// The form after the word, if the word comes next.
    fn after(&mut self, name: &str) -> Result<Option<&'a Value>> {
        self.word(name).then(|| self.take(&format!("a form after {name}"))).transpose()
    }

    /// The form after the keyword, if that very keyword comes next.
    fn after_keyword(&mut self, keyword: Symbol) -> Result<Option<&'a Value>> {
        if self.rest.car().is(keyword) { self.after(keyword.name()) } else { Ok(None) }
    }

    /// A variable and its type, with no form as yet.
    fn variable(&mut self) -> Result<Variable<'a>> {
        let name = names::variable(self.take("a variable")?)?;
        let spec = self.after("OF-TYPE")?.filter(|&spec| *spec != Value::T);
        if let Some(spec) = spec {
            type_spec::predicate(spec, &name.into())?;
        }
        Ok(Variable { name, spec, form: Value::NIL })
    }

    fn target(&mut self) -> Result<Value> {
        if let Some(list) = self.after("IN")? {
            return Ok(list.clone());
        }
        if let Some(list) = self.after("ON")? {
            return Ok(call!("TAILS", list));
        }
        let Some(low) = self.after("FROM")? else { return self.expected("IN, ON or FROM") };
        let Some(high) = self.after("TO")? else { return self.expected("TO") };
        Ok(call!("FROM-TO-BY", low, high, self.after("BY")?.unwrap_or(&Value::Int(1))))
    }

    fn clause(&mut self) -> Result<Clause<'a>> {
        let guard = self.after_keyword(sym!(":GUARD"))?;
        Ok(Clause { guard, body: self.take("the body of the clause")? })
    }

    fn for_loop(&mut self) -> Result<ForLoop<'a>> {
        let (mut variables, mut clauses) = (Vec::new(), Vec::new());
        while self.word(if variables.is_empty() { "FOR" } else { "AS" }) {
            let variable = self.variable()?;
            variables.push(Variable { form: self.target()?, ..variable });
        }
        for filter in [Operator::Until, Operator::When] {
            if self.word(filter.word()) {
                clauses.push((filter, self.clause()?));
            }
        }
        let Some(operator) = Operator::ALL.into_iter().find(|each| !each.is_filter() && self.word(each.word())) else {
            return self
                .expected("SUM, COLLECT, APPEND, ALWAYS or THEREIS (after any AS, UNTIL and WHEN, in that order)");
        };
        let filtered = clauses.last().is_some_and(|clause| clause.0 == Operator::When);
        if filtered && matches!(operator, Operator::Always | Operator::Thereis) {
            illegal!("WHEN cannot be used with {}, in {}", operator.word(), brief(self.whole));
        }
        clauses.push((operator, self.clause()?));
        Ok(ForLoop { variables, clauses })
    }

    /// A clause of a `DO` loop, whose parts may not be atoms.
    fn statement(&mut self, guard: Option<&'a Value>) -> Result<Clause<'a>> {
        if !self.rest.car().is_cons() {
            return self.expected("a statement in parentheses");
        }
        if let Some(guard) = guard.filter(|guard| !guard.is_cons()) {
            illegal!("the :GUARD of a DO loop must be a call, not {guard}");
        }
        Ok(Clause { guard, body: self.take("a statement")? })
    }

    fn do_loop(&mut self) -> Result<DoLoop<'a>> {
        let mut variables = Vec::new();
        while self.word("WITH") {
            let variable = self.variable()?;
            variables.push(Variable { form: self.after("=")?.cloned().unwrap_or_default(), ..variable });
        }
        if !self.word("DO") {
            return self.expected("WITH or DO");
        }
        let keywords = [sym!(":MEASURE"), sym!(":GUARD"), sym!(":VALUES")];
        let mut options = [None; 3];
        while let Some(index) = keywords.iter().position(|&keyword| self.rest.car().is(keyword)) {
            if options[index].is_some() || !self.rest.nth(1).is_cons() {
                illegal!("a DO loop takes {} once, and before a form in parentheses", keywords[index]);
            }
            options[index] = self.after_keyword(keywords[index])?;
        }
        let [measure, guard, values] = options;
        let body = self.statement(guard)?;
        let mut finally = None;
        if self.word("FINALLY") {
            let guard = self.after_keyword(sym!(":GUARD"))?;
            finally = Some(self.statement(guard)?);
        }
        Ok(DoLoop { variables, measure, values, body, finally })
    }
}
