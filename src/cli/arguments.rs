//! The command line.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::prover::strategy_names;
use crate::{Library, Options};

const AFTER_HELP: &str = "\
Exit status: 0 if all was accepted, 1 if something was not, 2 for wrong usage or an unreadable file.
ACL2_SYSTEM_BOOKS names the directory for (include-book ... :dir :system).";

/// A theorem prover for ACL2's loop$. With no command, it starts the interactive loop.
#[derive(Parser)]
#[command(name = "scion", version, after_help = AFTER_HELP, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub settings: Settings,
    /// When to colour the output; "auto" is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: Colour,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run each file's forms in order, each file in a fresh world
    Check(Check),
    /// Print the value of a form
    Eval {
        /// The form, such as "(loop$ for i from 1 to 10 sum i)"
        #[arg(allow_hyphen_values = true)]
        form: String,
        /// Run this file first
        #[arg(long, value_name = "FILE")]
        load: Vec<PathBuf>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print a term as the rewriter leaves it, after the kernel has checked the equation
    Simplify {
        /// The term, such as "(len (append x (list a b)))"
        #[arg(allow_hyphen_values = true)]
        term: String,
        /// Run this file first
        #[arg(long, value_name = "FILE")]
        load: Vec<PathBuf>,
        /// Take this term to be true
        #[arg(long, value_name = "TERM")]
        assume: Vec<String>,
        /// Give the rewrites a second, the time by phase, and what each rule cost
        #[arg(long)]
        stats: bool,
        #[command(flatten)]
        settings: Settings,
    },
    /// Prove books and what they include, and write BOOK.scert beside each
    Certify {
        /// The books, with or without .lisp
        #[arg(required = true, value_name = "BOOK")]
        books: Vec<PathBuf>,
        /// How many books to prove at once
        #[arg(short, long, default_value = "1")]
        jobs: NonZeroUsize,
        #[command(flatten)]
        settings: Settings,
    },
    /// Check the certificates of books and of what they include, with the kernel alone
    Verify {
        /// The books, with or without .lisp
        #[arg(required = true, value_name = "BOOK")]
        books: Vec<PathBuf>,
        /// Evaluate with the plain interpreter alone, however long that takes
        #[arg(long)]
        plain: bool,
        /// Print each formula as the kernel accepted it
        #[arg(long)]
        print: bool,
    },
    /// Print the include graph as Makefile rules
    Deps {
        /// The books, with or without .lisp
        #[arg(required = true, value_name = "BOOK")]
        books: Vec<PathBuf>,
    },
    /// List the library's lemmas, by name or by a term that they match
    Lemmas {
        /// Part of a name, a function, or a term such as "(sum$ f (append a b))"
        pattern: Option<String>,
    },
    /// Report redundant lemmas, needless hypotheses, and rules that never match or that blow up
    Lint {
        /// The books, with or without .lisp
        #[arg(required = true, value_name = "BOOK")]
        books: Vec<PathBuf>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Write a book's definitions and theorems, with their proofs, as one file that ACL2 certifies
    Export(Export),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Be the process that checks, which the server starts
        #[arg(long, hide = true)]
        worker: bool,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print a script that completes scion's arguments in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Check {
    /// The files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print one JSON object a line for each top-level form, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Go on after a form that is not accepted
    #[arg(long)]
    pub keep_going: bool,
    /// Go on as though an unproved theorem, termination or guard conjecture held
    #[arg(long)]
    pub assume_failed: bool,
    /// Print only the forms that are not accepted, and the summary
    #[arg(short, long)]
    pub quiet: bool,
    /// Give the time by phase, the size of the e-graph, and what each rule cost
    #[arg(long)]
    pub stats: bool,
    /// Print the argument of each proof: its lemmas, induction, cases and main rewrites
    #[arg(long)]
    pub explain: bool,
    /// Print the argument, and then every small step
    #[arg(long)]
    pub explain_steps: bool,
    /// Draw the e-graph of the first stuck goal in this Graphviz file
    #[arg(long, value_name = "OUTPUT")]
    pub dot: Option<PathBuf>,
    /// Say for each theorem where this rule fired, or why it did not; a name, or a rune such as "(:rewrite foo)"
    #[arg(long, value_name = "RULE")]
    pub why: Option<String>,
    /// Log each strategy, induction and lemma that the search tries
    #[arg(long)]
    pub trace_search: bool,
    /// Check again, from the first changed form, whenever a file changes
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args)]
pub struct Export {
    /// The book, with or without .lisp
    pub book: PathBuf,
    /// The file to write
    #[arg(short, long)]
    pub output: PathBuf,
    /// Leave out the forms that are not accepted
    #[arg(long)]
    pub keep_going: bool,
    /// Run ACL2 by this shell command, and keep the shortest form of each proof that it accepts
    #[arg(long, value_name = "COMMAND")]
    pub acl2: Option<String>,
    #[command(flatten)]
    pub settings: Settings,
}

/// The options of every command that runs forms.
#[derive(Args)]
pub struct Settings {
    /// Wall-clock limit for each form; without it the limits are counts
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The budget of search for each proof, in place of the default
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1 << 50))]
    steps: Option<u64>,
    /// Do not test conjectures on values
    #[arg(long)]
    no_counterexamples: bool,
    /// Start without the lemma library
    #[arg(long)]
    no_lemmas: bool,
    /// Take an included book that ACL2 has certified on ACL2's word; SCION_TRUST_ACL2=1 does the same
    #[arg(long)]
    trust_acl2: bool,
    /// Start without even ACL2's built-in rules, as lemmas/base.lisp is proved
    #[arg(long, hide = true)]
    axioms_only: bool,
    /// Turn a strategy or method of the search off, as benches/ablate does
    #[arg(long, hide = true, value_name = "STRATEGY", value_parser = PossibleValuesParser::new(strategy_names()))]
    without: Vec<String>,
    /// The memory that one evaluation may use
    #[arg(long, value_name = "MIB", default_value_t = 2048, value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).ok_or("expected a positive number of seconds")
}

impl Settings {
    pub fn options(&self) -> Options {
        let library = match (self.axioms_only, self.no_lemmas) {
            (true, _) => Library::Axioms,
            (_, true) => Library::Base,
            _ => Library::Full,
        };
        let (counterexamples, memory) = (!self.no_counterexamples, (self.memory as usize).saturating_mul(1 << 20));
        let (timeout, steps, without) = (self.timeout, self.steps, self.without.clone());
        let usual = Options::default();
        let trust_acl2 = self.trust_acl2 || usual.trust_acl2;
        Options { library, timeout, steps, counterexamples, memory, without, trust_acl2, ..usual }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Colour {
    Auto,
    Always,
    Never,
}

impl Colour {
    pub fn is_on(self) -> bool {
        let declined = || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        match self {
            Colour::Auto => std::io::stdout().is_terminal() && !declined() && !dumb(),
            Colour::Always => true,
            Colour::Never => false,
        }
    }
}
