//! Keyword commands, and the history of commands with `:pbt`, `:u`, `:ubt` and `:oops`.

use std::mem::replace;

use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, brief, keyword, unquoted};
use crate::events::refusal::{Outcome, Refusal, illegal, unsupported};
use crate::events::report::Status;
use crate::events::source::Forms;
use crate::events::state::State;
use crate::translate::Wanted;
use crate::value::{Form, ReadError, ReadErrorKind, Symbol, Value};

/// The keyword commands, each with a word for every form that it reads, and what it does.
pub const KEYWORD_COMMANDS: [(&str, &str); 26] = [
    ("HELP", "List these commands"),
    ("DOC TOPIC", "Print a page or section of the manual, or what a built-in is"),
    ("LD FILE", "Run a file's forms, up to the first that is refused"),
    ("PE NAME", "Print the event that introduced a name"),
    ("PF NAME", "Print a theorem's formula or a function's equation"),
    ("PR NAME", "Print a name's rules, and whether each is enabled"),
    ("PL TERM", "Print the lemmas that apply to a term, or to calls of a function"),
    ("TRANS FORM", "Print a form's translation"),
    ("TRANS1 FORM", "Print one step of macro expansion"),
    ("SIMPLIFY TERM", "Print a term as the rewriter leaves it"),
    ("EXPORT NAME", "Print the events that prove a theorem in ACL2"),
    ("PBT WHERE", "List the commands from a number, a name, :x for the last, or :x-2"),
    ("U", "Undo the last command"),
    ("UBT WHERE", "Undo back through a command"),
    ("UBT! WHERE", ""),
    ("UBU WHERE", "Undo back to just after a command"),
    ("OOPS", "Take back the last undoing"),
    ("SET-GUARD-CHECKING VALUE", "Check guards when evaluating, or not: t, nil, :all or :none"),
    ("LOGIC", "Define functions in :logic mode"),
    ("PROGRAM", "Define functions in :program mode"),
    ("Q", "Leave"),
    ("GOOD-BYE", ""),
    ("SET-IGNORE-OK VALUE", ""),
    ("SET-IRRELEVANT-FORMALS-OK VALUE", ""),
    ("SET-GAG-MODE VALUE", ""),
    ("COMP VALUE", ""),
];

/// A top-level form that changed the world.
#[derive(Clone)]
pub struct Command {
    pub form: Value,
    /// The state that undoing it restores.
    pub before: State,
}

/// The commands so far. Cloning is cheap.
#[derive(Clone, Default)]
pub struct History {
    pub done: im::Vector<Command>,
    /// The commands and the state as they were before the last undoing.
    undone: Option<(im::Vector<Command>, State)>,
}

/// The answer to `:help`.
pub fn help() -> String {
    let listed = KEYWORD_COMMANDS.iter().filter(|command| !command.1.is_empty());
    let lines = listed.map(|(usage, job)| {
        let (name, arguments) = usage.split_once(' ').unwrap_or((usage, ""));
        format!("\n  {:27}{job}", format!(":{} {arguments}", name.to_lowercase()))
    });
    format!(
        "Type an event such as (defun ...) or (thm ...), a term to evaluate, or a command:{}",
        lines.collect::<String>()
    )
}

/// Refuses a keyword that stands where a form should.
pub fn unknown_command<T>(form: &Value) -> Outcome<T> {
    let names = KEYWORD_COMMANDS.iter().filter_map(|command| command.0.split(' ').next()).collect();
    Err(Refusal::new(Status::Error, format!("{form} is not one of the commands that :help lists"))
        .for_want_of(form, Wanted::Word(names)))
}

/// The next top-level form. A keyword command and its arguments are read as one call.
pub fn read_command(engine: &Engine, forms: &mut Forms) -> Result<Option<Form>, ReadError> {
    let Some(mut form) = engine.read(forms)? else { return Ok(None) };
    let name = keyword(&form.value);
    if let Some((name, (usage, _))) = name.zip(KEYWORD_COMMANDS.iter().find(|entry| entry.0.split(' ').next() == name))
    {
        let mut parts = vec![Symbol::acl2(name).into()];
        for _ in usage.matches(' ') {
            let message = format!("{} needs an argument", form.value);
            let missing = ReadError { line: form.line, column: form.column, message, kind: ReadErrorKind::Incomplete };
            parts.push(engine.read(forms)?.ok_or(missing)?.value);
        }
        form.value = Value::list(parts);
    }
    Ok(Some(form))
}

/// Runs a form that shows or undoes history, if it is one, and gives what to print.
pub fn history_command(engine: &mut Engine, form: &Value, history: &mut History) -> Option<Outcome<String>> {
    let (command, argument) = (acl2_name(form.car())?, unquoted(form.nth(1)));
    let first = match command {
        "U" => command_at(engine, &sym!(":MAX").into(), &history.done),
        "PBT" | "UBT" | "UBT!" => command_at(engine, argument, &history.done),
        "UBU" => command_at(engine, argument, &history.done).map(|number| number + 1),
        "OOPS" => Ok(0),
        _ => return None,
    };
    let listing = |done: &im::Vector<Command>, first: usize| {
        let lines = done.iter().zip(1..).skip(first.saturating_sub(1));
        let lines: Vec<String> =
            lines.map(|(command, at)| format!("{at:4}  {}", command.form.abbreviated(72))).collect();
        if lines.is_empty() { "   0  (the initial world)".into() } else { lines.join("\n") }
    };
    Some(first.and_then(|first| {
        let (done, state) = match command {
            "PBT" => return Ok(listing(&history.done, first)),
            _ if engine.transcript.is_some() => return unsupported("exporting a file that undoes commands"),
            "OOPS" => history.undone.clone().map_or_else(|| illegal("nothing has been undone"), Ok)?,
            _ if first == 0 => return illegal("the initial world cannot be undone"),
            _ => (
                history.done.take(first - 1),
                history.done.get(first - 1).map_or(&engine.state, |undone| &undone.before).clone(),
            ),
        };
        history.undone = Some((replace(&mut history.done, done), replace(&mut engine.state, state)));
        if !engine.state.packages().contains(&engine.context.package) {
            engine.context.package = "ACL2".into();
        }
        Ok(listing(&history.done, history.done.len()))
    }))
}

/// The number of the command that a descriptor stands for: a number, a name, `:x`, `:max` or `:x-N`.
fn command_at(engine: &Engine, descriptor: &Value, history: &im::Vector<Command>) -> Outcome<usize> {
    let found = match (keyword(descriptor), descriptor.as_symbol()) {
        (Some("X" | "MAX" | "HERE"), _) => Some(history.len()),
        (Some("MIN" | "START"), _) => Some(0),
        (Some(back), _) => back.strip_prefix("X-").and_then(|back| history.len().checked_sub(back.parse().ok()?)),
        (None, Some(name)) if engine.state.names.contains_key(&name) => {
            Some(history.iter().take_while(|command| !command.before.names.contains_key(&name)).count())
        }
        _ => descriptor.as_i64().and_then(|number| usize::try_from(number).ok()),
    };
    let unknown = || illegal(format!("{} does not stand for a command", brief(descriptor)));
    found.filter(|&number| number <= history.len()).map_or_else(unknown, Ok)
}

/// Whether the form ends the session.
pub fn is_exit(form: &Value) -> bool {
    matches!(acl2_name(form.car()), Some("Q" | "GOOD-BYE" | "QUIT" | "EXIT"))
        || form.nth(1).is(sym!(":Q")) && acl2_name(form.car()) == Some("VALUE")
}
