//! Reports as people read them.

use clap::builder::styling::{AnsiColor, Style};

use super::write_out;
use crate::{Report, Source, Span, Statistics, Status};

/// How many rules `--stats` lists in text; JSON has them all.
const RULES_LISTED: usize = 25;

const WIDTH: usize = 110;

/// Prints reports to standard output.
#[derive(Clone, Copy)]
pub struct Printer {
    colour: bool,
}

/// Text from the user's file must not steer the terminal.
pub fn harmless(text: &str) -> String {
    text.chars().map(|each| if each.is_control() && !matches!(each, '\n' | '\t') { '?' } else { each }).collect()
}

fn indented(text: &str, by: usize) -> String {
    text.lines().map(|line| format!("{:by$}{line}\n", "")).collect()
}

/// The words, filled into lines.
fn filled(words: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH - 8) {
            Some(line) => *line = format!("{line} {word}"),
            None => lines.push(word.clone()),
        }
    }
    lines.join("\n")
}

/// A duration to three figures or so.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

impl Printer {
    pub fn new(colour: bool) -> Printer {
        Printer { colour }
    }

    pub fn paint(&self, colour: AnsiColor, text: &str) -> String {
        let style = if self.colour { colour.on_default().bold() } else { Style::new() };
        format!("{style}{text}{style:#}")
    }

    /// What a world rests on that was not proved, for the summary.
    pub fn assumptions(&self, all: &[(String, &str)]) -> String {
        let (books, events): (Vec<_>, Vec<_>) = all.iter().partition(|each| each.1 == crate::session::BY_ACL2);
        let books: Vec<String> = books.into_iter().map(|each| each.0.clone()).collect();
        let events: String = events.into_iter().map(|(name, why)| format!("{name} ({why})\n")).collect();
        let sections = [("Taken on ACL2's word:", filled(&books)), ("Assumed without proof:", events)];
        let sections = sections.into_iter().filter(|section| !section.1.is_empty());
        sections
            .map(|(title, text)| format!("{}\n{}", self.paint(AnsiColor::Yellow, title), harmless(&indented(&text, 2))))
            .collect()
    }

    pub fn print(&self, report: &Report, source: &Source) {
        write_out(&self.text(report, Some(source)));
    }

    /// What the form printed, its value or a line for the event, and then the details.
    pub fn text(&self, report: &Report, source: Option<&Source>) -> String {
        let mut text = harmless(&report.output);
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        if report.event.is_some() && report.value.is_none() || !report.is_ok() {
            text += &self.headline(report);
        }
        text += &harmless(&indented(&details(report, source), 4));
        text + &report.value.as_ref().map(|value| harmless(value) + "\n").unwrap_or_default()
    }

    fn headline(&self, report: &Report) -> String {
        let colour = match report.status {
            Status::Ok => AnsiColor::Green,
            Status::Unsupported | Status::Timeout => AnsiColor::Yellow,
            _ => AnsiColor::Red,
        };
        let names = [&report.event, &report.name].into_iter().flatten().map(String::as_str);
        let mut parts: Vec<String> = vec![names.collect::<Vec<_>>().join(" ")];
        parts.extend(report.redundant.then(|| "(redundant)".into()));
        parts.extend(report.assumed.then(|| "(assumed)".into()));
        parts.extend(
            (report.rules.is_some() || report.seconds >= 0.1).then(|| format!("({})", duration(report.seconds))),
        );
        // What is typed at the prompt is in no file.
        let place = if report.file.is_empty() { String::new() } else { format!("{}:{}:", report.file, report.line) };
        let place = harmless(&place);
        let status = if report.interrupted { "interrupted".into() } else { report.status.to_string() };
        let line = format!("{place} {} {}", self.paint(colour, &status), harmless(parts.join(" ").trim()));
        format!("{}\n", line.trim())
    }
}

fn details(report: &Report, source: Option<&Source>) -> String {
    let mut text = String::new();
    let mut section = |title: &str, body: &str| {
        if !body.is_empty() {
            text += &if title.is_empty() { indented(body, 0) } else { format!("{title}\n{}", indented(body, 2)) };
        }
    };
    section("", report.message.as_deref().unwrap_or_default());
    section("", report.stopped.as_deref().unwrap_or_default());
    if let Some(source) = source.filter(|source| source.name() == report.file && is_pointed(report)) {
        section("", &excerpt(report, source));
    }
    let values = report.counterexample.iter().flatten().map(|(variable, value)| format!("{variable} = {value}\n"));
    section("Counterexample:", &values.collect::<String>());
    for (checkpoint, number) in report.checkpoints.iter().zip(1..) {
        section(&format!("Checkpoint {number}:"), checkpoint);
    }
    let forced = report.forcing.iter().map(|forced| {
        let verdict = if forced.proved { "proved" } else { "NOT PROVED" };
        format!("{}\n  forced by {}: {verdict}\n", forced.goal, forced.rule)
    });
    section("Forcing round:", &forced.collect::<String>());
    section("Lemmas discovered:", &report.discovered.join("\n"));
    section("Rules:", &filled(report.rules.as_deref().filter(|_| report.is_ok()).unwrap_or_default()));
    section("", report.explanation.as_deref().unwrap_or_default());
    section("Search:", &report.trace.join("\n"));
    section("", &report.why.join("\n"));
    section("", &report.notes.iter().chain(&report.lint).map(|note| format!("note: {note}\n")).collect::<String>());
    section("Statistics:", &report.stats.as_ref().map(statistics).unwrap_or_default());
    text
}

/// Whether to show the place of a fault: that of an illegal form, or one that is only a part of its form.
fn is_pointed(report: &Report) -> bool {
    report.status == Status::Error
        || report.span.is_some_and(|span| (span.line, span.column) != (report.line, report.column))
}

/// The line where the fault starts, with a mark under as much of it as is on that line.
fn excerpt(report: &Report, source: &Source) -> String {
    let whole = Span { line: report.line, column: report.column, end_line: report.line, end_column: report.column + 1 };
    let span = report.span.unwrap_or(whole);
    let line = source.line(span.line).replace('\t', " ");
    let characters = |column: usize| line.char_indices().take_while(|&(at, _)| at + 1 < column).count();
    let (start, end) =
        (characters(span.column), characters(if span.end_line == span.line { span.end_column } else { usize::MAX }));
    let skipped = start.saturating_sub(WIDTH / 2);
    let shown: String = line.chars().skip(skipped).take(WIDTH - 10).collect();
    let marks = "^".repeat(end.min(skipped + WIDTH - 10).saturating_sub(start).max(1));
    let number = span.line.to_string();
    if shown.is_empty() {
        shown
    } else {
        format!("{number} | {shown}\n{} | {}{marks}", " ".repeat(number.len()), " ".repeat(start - skipped))
    }
}

fn statistics(stats: &Statistics) -> String {
    let phases: Vec<String> =
        stats.phases.iter().map(|(phase, &seconds)| format!("{phase} {}", duration(seconds))).collect();
    let Statistics { nodes, classes, splits, inductions, steps, .. } = stats;
    // The kernel's check counts, and reading the form does not.
    let proving: f64 = stats.phases.iter().filter(|phase| *phase.0 != "translation").map(|phase| phase.1).sum();
    let mut lines = vec![
        format!("time: {}", phases.join(", ")),
        format!(
            "largest e-graph: {nodes} nodes in {classes} classes; {splits} splits, {inductions} inductions, {steps} steps"
        ),
        format!("{} rewrites, {:.0} a second", stats.rewrites, stats.rewrites as f64 / proving.max(1e-9)),
    ];
    let mut rules: Vec<_> = stats.rules.iter().collect();
    rules.sort_by(|left, right| right.1.seconds.total_cmp(&left.1.seconds));
    lines.extend((!rules.is_empty()).then(|| "matches  applied     used       time  rule".into()));
    for (rule, cost) in rules.iter().take(RULES_LISTED) {
        lines.push(format!(
            "{:7} {:8} {:8} {:7.3} ms  {rule}",
            cost.matches,
            cost.applications,
            cost.uses,
            cost.seconds * 1e3
        ));
    }
    lines.extend(
        rules
            .len()
            .checked_sub(RULES_LISTED + 1)
            .map(|more| format!("and {} cheaper rules, which --json lists", more + 1)),
    );
    lines.join("\n")
}
