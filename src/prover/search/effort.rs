//! The passes of a search, and how much each may do.

/// What one pass may do.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The levels of lemmas below this goal.
    pub lemmas: u8,
    /// The rounds of speculation at a stuck goal, and the steps for them.
    pub rounds: u8,
    pub speculation: u64,
    /// How many hypotheses deep rules are followed.
    pub depth: u8,
    /// The inductions to try.
    pub schemes: usize,
    /// Whether to try more than the likeliest conjecture for a stuck goal.
    pub wide: bool,
    /// Whether to open few calls.
    pub shy: bool,
    /// Whether to look for laws of the stuck calls before generalising the goal.
    pub laws_first: bool,
}

const NARROW: Effort = Effort {
    lemmas: 3,
    rounds: 2,
    speculation: 5_000,
    depth: 7,
    schemes: 1,
    wide: false,
    shy: false,
    laws_first: false,
};
pub const WIDE: Effort = Effort { lemmas: 1, rounds: 3, speculation: 30_000, schemes: 4, wide: true, ..NARROW };

/// The passes, each with the part of the remaining budget that it may spend. The second and third follow their noses
/// a long way, as ACL2 does. The fourth is for rules that swamp the graph, and the later ones look around.
pub const PASSES: [(Effort, u64); 7] = [
    (Effort { lemmas: 0, speculation: 4_000, schemes: 2, ..NARROW }, 3),
    (Effort { shy: true, ..NARROW }, 10),
    (Effort { schemes: 2, shy: true, laws_first: true, ..NARROW }, 5),
    (Effort { lemmas: 2, speculation: 8_000, depth: 2, schemes: 3, ..NARROW }, 8),
    (WIDE, 3),
    (Effort { lemmas: 2, depth: 5, shy: true, laws_first: true, ..WIDE }, 2),
    (Effort { lemmas: 4, rounds: 4, speculation: 60_000, schemes: 5, ..WIDE }, 1),
];

/// What sets one kind of search apart from another, whatever its size.
pub type Manner = (bool, bool, bool, u8);

impl Effort {
    pub fn manner(self) -> Manner {
        (self.wide, self.shy, self.laws_first, self.depth)
    }

    /// What the proof of a lemma may do.
    pub fn below(self) -> Effort {
        let (speculation, schemes) = if self.wide { (12_000, 3) } else { (5_000, 2) };
        Effort { lemmas: self.lemmas - 1, rounds: 2, speculation, schemes, ..self }
    }
}
