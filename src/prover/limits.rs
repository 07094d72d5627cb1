//! The table of limits: the budget, the strategies in their order, and the part of the budget that each step may spend.

use crate::conjecture::Patience;
use crate::rewrite::{Expansion, Limit, Limits};

/// The steps of an attempt, which end a hopeless proof in a few seconds, and more for each subterm of a large goal.
pub const BUDGET: u64 = 6_000_000;
pub const BUDGET_A_SUBTERM: u64 = 2_000;
/// The size, as a tree, from which a goal counts as large.
pub const LARGE_GOAL: usize = 500;

/// Finding out whether a proof can do without a warrant may cost so much, and so many times the proof.
pub const WARRANT_STEPS: (u64, u64) = (150_000, 4);

/// So many parts in so many, of the steps that remain.
pub type Share = (u64, u64);

/// For splitting a goal before any induction, which must keep some steps for that.
pub const SPLITTING: Share = (3, 4);
/// For the induction that a hint asks for, and for each other.
pub const HINTED_INDUCTION: Share = (3, 4);
pub const INDUCTION: Share = (1, 2);
/// For lemmas about the goal as it stands, while inductions remain to be tried.
pub const BEFORE_INDUCTION: Share = (1, 2);
/// For the proof of one lemma, after which the goal must still be closed.
pub const LEMMA: Share = (2, 3);
/// The times that a stuck goal is generalised anew when its lemma turns out false.
pub const SECOND_GUESSES: usize = 3;
/// For showing that a function does what a `DO` loop does.
pub const LOOP_EQUATION: Share = (1, 8);

/// For the proof of one summary of a function. The goal may not need it, so it must be easy.
pub const SUMMARY_STEPS: u64 = 60_000;
/// For one with fewer hypotheses, while the form with all of them remains to be tried.
pub const BOLD_SUMMARY_STEPS: u64 = 30_000;

/// For one set of guesses at an invariant, while others remain to be tried, and for each of its obligations.
pub const GUESSES: Share = (2, 3);
pub const OBLIGATION: Share = (1, 2);
/// The most for one obligation, unless it is about another loop.
pub const GUESS_STEPS: u64 = 300_000;
/// For the lemmas of one obligation. It may well be false, and there are many.
pub const OBLIGATION_LEMMA_STEPS: u64 = 120_000;
/// The loops of one goal whose invariants are sought.
pub const PROGRAMS: usize = 3;
/// The levels of loops, one inside another, whose invariants are sought.
pub const NESTED_LOOPS: u8 = 2;

/// Speculation at a stuck goal has the effort's steps, and so many more for each node.
pub const SPECULATION_A_NODE: u64 = 8;
/// Before an induction it is most often wasted, so a narrow search gives it so many steps, and so many for each node.
pub const QUICK_SPECULATION: (u64, u64) = (1_000, 4);
/// Speculation is not tried again on a goal that has resisted this share of the steps.
pub const RESISTED: Share = (3, 4);
/// The steps for the search by elements where it is only one of the things to try.
pub const ELEMENT_STEPS: u64 = 80_000;
/// Its rounds of instances for each list or sum that it enters, and the instances in one round.
pub const ELEMENT_ROUNDS: u8 = 7;
pub const INSTANCES: usize = 24;
/// For one way of lining sums up, while others remain to be tried.
pub const ALIGNMENT: Share = (1, 2);
/// The levels of lemmas below a guessed property, which is of no use unless it is easy.
pub const PROPERTY_LEMMAS: u8 = 2;

/// A goal that has this many nodes when its steps run out is too large to read out, induct on or guess from.
pub const SWAMPED: usize = 20_000;

/// The splits that nothing demands, for each round of speculation.
pub const OPTIONAL_SPLITS: u8 = 4;
/// The nodes that are copied for one step, and the steps for a split beside that.
pub const COPIED_A_STEP: u64 = 6;
pub const SPLIT_STEPS: u64 = 4;

/// The undecided tests from which a goal goes to the SAT solver first. With fewer, splitting costs no more.
pub const MANY_TESTS: usize = 8;
/// Simplifying all branches for the solver may cost so many steps, and so many for each node.
pub const BRANCH_STEPS: (u64, u64) = (20_000, 200);
/// The solver is not called while its failures have cost more than this share of all steps.
pub const SOLVER_FAILURES: Share = (1, 16);

/// What the search of one goal may do.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The limits on rewriting.
    pub limits: Limits,
    /// The levels of lemmas below this goal.
    pub lemmas: u8,
    /// The levels of loops, one inside another, whose invariants are sought.
    pub invariants: u8,
    /// The rounds of speculation at a stuck goal, and the steps for them.
    pub rounds: u8,
    pub speculation: u64,
    /// The inductions to try.
    pub schemes: usize,
    /// Whether to try more than the likeliest conjecture for a stuck goal.
    pub wide: bool,
    /// Whether to look for laws of the stuck calls before generalising the goal.
    pub laws_first: bool,
}

/// What sets one kind of search apart from another, whatever its size.
pub type Manner = (bool, bool, Limits);

impl Effort {
    pub fn manner(self) -> Manner {
        (self.wide, self.laws_first, self.limits)
    }

    /// What the proof of a lemma may do.
    pub fn below(self) -> Effort {
        let (speculation, schemes) = if self.wide { (12_000, 3) } else { (5_000, 2) };
        Effort { lemmas: self.lemmas - 1, rounds: 2, speculation, schemes, ..self }
    }
}

/// A goal may be one long computation, in which keeping each term would be most of the cost.
pub const BRIEF: Limits = Limits { history_length: 12, history_size: 100, ..Limits::USUAL };
/// ACL2 opens a recursive call only if that gives a call that the goal has. Its users' lemmas expect that.
const SPARING: Limits = Limits { expansion: Expansion::CallPresent, ..Limits::USUAL };
/// The laws of `nth` and `update-nth` say more than opening those calls does.
pub const CELLS: Limits = Limits { count: 0, expansion: Expansion::Terminating, ..BRIEF };
/// Far enough for any computation that users write down, yet rules that do loop soon come to the end of it.
pub const FAR: Limits =
    Limits { depth: 2_000, repeats: 30_000, count: u64::MAX, generations: 10_000, nodes: 100_000, ..BRIEF };
/// No limit but the budget.
pub const LIFTED: Limits = Limits { depth: 1 << 30, repeats: 1 << 30, generations: 1 << 30, nodes: 1 << 30, ..FAR };

const NARROW: Effort = Effort {
    limits: Limits::USUAL,
    lemmas: 3,
    invariants: 0,
    rounds: 2,
    speculation: 5_000,
    schemes: 1,
    wide: false,
    laws_first: false,
};
const WIDE: Effort = Effort { lemmas: 1, rounds: 3, speculation: 30_000, schemes: 4, wide: true, ..NARROW };
const INVARIANTS: Effort =
    Effort { limits: SPARING, lemmas: 2, invariants: NESTED_LOOPS, speculation: 8_000, ..NARROW };
const NO_LEMMAS: Effort = Effort { lemmas: 0, speculation: 4_000, schemes: 2, ..NARROW };

/// The efforts for the equation of a `DO` loop. It must show again that the measure falls, which may take some looking.
pub const LOOP_EFFORTS: [Effort; 2] = [NO_LEMMAS, Effort { lemmas: 0, schemes: 1, ..WIDE }];

/// What a strategy does.
#[derive(Clone, Copy)]
pub enum Plan {
    /// Rewrites, and keeps the goal for the next strategy that has the same limits.
    Rewrite(Limits),
    /// Rewrites and splits. Unless rules may be looping, the normaliser's work is not held against its share.
    Split(Limits),
    /// Does all that, and inducts and guesses lemmas.
    Search(Effort),
    /// Rewrites and splits, and seeks the invariant of a loop in each case.
    Invariants(Effort),
    /// Rewrites and splits, and searches by elements in each case.
    Elements(Effort),
    /// Proves what the user's functions are, and searches with that.
    Summaries(Effort, Keep),
    /// Proves each part of a conjunction by all the strategies.
    Conjuncts,
    /// Looks for values that refute the conjecture.
    Test(Patience),
}

/// Whether the rules that a strategy proves stay for those after it. A summary may also spoil a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    IfProved,
    Always,
}

/// When a strategy is worth trying.
#[derive(Clone, Copy)]
pub enum When {
    Always,
    /// If the first rewriting came to an end within its steps.
    Rewritten,
    /// If it met a limit in this range.
    Met(Limit, Limit),
    /// If the conjecture has variables.
    Variables,
    /// If it has `DO` loops, or if it has none.
    DoLoops(bool),
    /// If it changes cells of lists, whose laws say more than opening those calls does.
    Updates,
    /// If it denies that the user's predicate holds, or assumes the user's types, so that a counterexample may be rare.
    Needle,
    /// If any strategy has met a limit on rewriting.
    Limited,
}

/// One way to go about a whole conjecture.
pub struct Strategy {
    /// Its name in `--trace-search`.
    pub name: &'static str,
    pub plan: Plan,
    pub when: When,
    pub share: Share,
}

const fn strategy(name: &'static str, when: When, share: u64, plan: Plan) -> Strategy {
    Strategy { name, plan, when, share: (1, share) }
}

/// The strategies in turn, each with one part in so many of the steps that remain.
pub const STRATEGIES: [Strategy; 21] = [
    strategy("rewrite", When::Always, 3, Plan::Rewrite(BRIEF)),
    strategy("rewrite-longer", When::Met(Limit::Length, Limit::Length), 16, Plan::Split(FAR)),
    strategy("induct", When::Rewritten, 3, Plan::Search(Effort { limits: BRIEF, ..NO_LEMMAS })),
    strategy("test", When::Always, 1, Plan::Test(Patience::Brief)),
    strategy("rewrite-deeper", When::Met(Limit::Depth, Limit::Count), 64, Plan::Split(FAR)),
    strategy("cells", When::Updates, 16, Plan::Split(CELLS)),
    strategy("elements", When::Variables, 5, Plan::Elements(Effort { limits: SPARING, ..NO_LEMMAS })),
    strategy(
        "summaries",
        When::Variables,
        10,
        Plan::Summaries(Effort { limits: SPARING, schemes: 2, ..NARROW }, Keep::IfProved),
    ),
    strategy("invariants", When::DoLoops(true), 3, Plan::Invariants(INVARIANTS)),
    // These two follow their noses a long way, as ACL2 does.
    strategy("generalize", When::Always, 10, Plan::Search(Effort { limits: SPARING, ..NARROW })),
    strategy("laws", When::Always, 5, Plan::Search(Effort { limits: SPARING, schemes: 2, laws_first: true, ..NARROW })),
    strategy("accumulators", When::DoLoops(false), 4, Plan::Invariants(INVARIANTS)),
    strategy("test-thoroughly", When::Always, 1, Plan::Test(Patience::Thorough)),
    strategy(
        "summaries-laws",
        When::Variables,
        8,
        Plan::Summaries(Effort { limits: SPARING, schemes: 2, laws_first: true, ..NARROW }, Keep::Always),
    ),
    strategy("conjuncts", When::Variables, 2, Plan::Conjuncts),
    // This is for rules that swamp the graph.
    strategy(
        "shallow",
        When::Variables,
        8,
        Plan::Search(Effort {
            limits: Limits { depth: 2, ..Limits::USUAL },
            lemmas: 2,
            speculation: 8_000,
            schemes: 3,
            ..NARROW
        }),
    ),
    strategy("test-at-length", When::Needle, 2, Plan::Test(Patience::Unending)),
    strategy("wide", When::Variables, 3, Plan::Search(WIDE)),
    strategy(
        "wide-laws",
        When::Variables,
        2,
        Plan::Search(Effort { limits: Limits { depth: 5, ..SPARING }, lemmas: 2, laws_first: true, ..WIDE }),
    ),
    strategy(
        "widest",
        When::Variables,
        1,
        Plan::Search(Effort { lemmas: 4, rounds: 4, speculation: 60_000, schemes: 5, ..WIDE }),
    ),
    // Rules that do loop hold several hundred bytes for every step, so this is not given many.
    strategy("unlimited", When::Limited, 16, Plan::Search(Effort { limits: LIFTED, ..NO_LEMMAS })),
];
