//! Asking ACL2 what it accepts.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use super::Export;
use super::sites::{LEVEL_MARK, Level};
use super::text::bytes_of;
use crate::value::latin1;

/// What ACL2 prints before the number of each form that it accepts, and once it has read them all.
const ACCEPTED_MARK: &str = "@scion-accepted";
const END_MARK: &str = "@scion-end";

const LD_OPTIONS: &str = ":ld-error-action :return :ld-pre-eval-print nil :ld-prompt nil :ld-verbose nil";

/// How much of the end of ACL2's output a message quotes, in lines.
const LINES_QUOTED: usize = 8;

/// What ACL2 prints when it is given the forms of an export one by one.
fn run(command: &str, export: &Export) -> Result<String, String> {
    let mut script = String::from("(set-inhibit-output-lst '(proof-tree prove event summary warning observation))\n");
    for (at, form) in export.portcullis.iter().chain(&export.forms).enumerate() {
        // Only `ld` both stops at a failure and takes any command, `make-event` and `defpkg` too.
        script += &format!("(ld '({form}\n(cw \"~%{ACCEPTED_MARK} {at}~%\")) {LD_OPTIONS})\n");
    }
    // A program that only echoes its input does not print the mark on a line by itself.
    script += &format!("(cw \"~%{END_MARK}~%\")\n(good-bye)\n");
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let unusable = |error| format!("cannot run ACL2 as `{command}`: {error}");
    let mut child = shell.spawn().map_err(unusable)?;
    let input = child.stdin.take();
    let output = thread::scope(|scope| {
        // If ACL2 stops reading, its output shows that.
        scope.spawn(|| input.map(|mut input| input.write_all(&bytes_of(&script))));
        child.wait_with_output()
    });
    let output = output.map_err(unusable)?;
    let printed = latin1(&output.stdout);
    if printed.lines().any(|line| line == END_MARK) {
        return Ok(printed);
    }
    let all = printed + &latin1(&output.stderr);
    let last = Vec::from_iter(
        all.lines().filter(|line| !line.trim().is_empty()).map(|line| line.chars().take(200).collect::<String>()),
    );
    let last: String =
        last[last.len().saturating_sub(LINES_QUOTED)..].iter().map(|line| format!("\n  {line}")).collect();
    Err(format!("ACL2, run as `{command}`, ended before its input did ({}){last}", output.status))
}

/// The numbers on each line that starts with a mark.
fn marked(printed: &str, mark: &str) -> Vec<Vec<usize>> {
    let numbers = |line: &str| line.split_ascii_whitespace().filter_map(|word| word.parse().ok()).collect();
    printed.lines().filter_map(|line| line.strip_prefix(mark)).map(numbers).collect()
}

/// The least help with which ACL2 accepts each site of an export that was written to find that out.
pub fn probe(command: &str, export: &Export) -> Result<Vec<Level>, String> {
    let found = marked(&run(command, export)?, LEVEL_MARK);
    let level = |site: usize| {
        [Level::Alone, Level::Lemmas].into_iter().find(|&level| found.contains(&vec![site, level as usize]))
    };
    Ok((0..export.levels.len()).map(|site| level(site).unwrap_or(Level::Replay)).collect())
}

/// The start of the first form of an export that ACL2 does not accept.
pub fn first_refused(command: &str, export: &Export) -> Result<Option<String>, String> {
    let accepted = marked(&run(command, export)?, ACCEPTED_MARK);
    let refused =
        export.portcullis.iter().chain(&export.forms).enumerate().find(|form| !accepted.contains(&vec![form.0]));
    Ok(refused.map(|(_, form)| form.split_whitespace().take(4).collect::<Vec<_>>().join(" ") + " ...)"))
}
