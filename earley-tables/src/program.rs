//! Each rule as an ordered Thompson automaton. With calls and returns they form a grammar flow
//! graph, whose paths are the derivations and whose forks are their choices.

use alloc::vec::Vec;

use super::{KindId, NameId, SetId};

id! {
    /// A compiled rule. One rule of the user's may be compiled in several variants.
    pub RuleId
}
id! {
    /// A place in the [`Program`].
    pub OpId
}
id! {
    /// A terminal that a Rust function matches.
    pub MatcherId
}
id! {
    /// An entry of [`Program::corners`].
    pub CornerId
}

/// One step of a rule. Each op belongs to one rule, and can reach that rule's `Return`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Op {
    /// Consume a terminal of `set`. `name` is the string, class or token that it is part of.
    Scan {
        set: SetId,
        name: NameId,
        next: OpId,
    },
    /// Go on only if the next terminal is not in `set`. The end of the input passes.
    Guard { set: SetId, next: OpId },
    /// Consume what the function matches, which is never nothing.
    Match {
        matcher: MatcherId,
        name: NameId,
        next: OpId,
    },
    /// Derive `rule`.
    Call { rule: RuleId, next: OpId },
    /// Choose, preferring `first`.
    Fork { first: OpId, second: OpId },
    /// Write `value` to the derivation's tape.
    Tag { value: u32, next: OpId },
    /// Write the position to the derivation's tape.
    Mark { next: OpId },
    /// Begin an optional round of an unbounded repetition whose body can match nothing.
    BeginRound { next: OpId },
    /// End that round. The chosen tree has no round that consumed nothing; the forest has them.
    EndRound { next: OpId },
    /// The rule is complete.
    Return,
    /// Nothing matches. Only ever the entry of a rule that derives nothing.
    Fail,
    /// Derive `rule` from `entry`, a copy of its beginning without its corner calls. Only found
    /// behind [`Descent::Climb`].
    Base {
        rule: RuleId,
        entry: OpId,
        next: OpId,
    },
    /// Take what was just derived as the first part of a larger rule, and derive the rest of
    /// that. Only found behind [`Descent::Climb`].
    Climb { corner: CornerId, next: OpId },
}

/// What a rule adds to a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A node. Rules that share a kind and can stand in one place never derive the same tree,
    /// unless they are called together or have a [`Rule::union`].
    Node(KindId),
    /// Nothing. It calls only quiet rules, and writes nothing to the tape.
    Quiet,
    /// The node of the one rule it calls: its body is a choice of calls to node rules.
    Alias,
}

/// How the cached tree builder enters a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descent {
    /// From the top, as written.
    Direct,
    /// From its leftmost descendant upwards, starting at this op, which makes left recursion a loop.
    Climb(OpId),
    /// Not at all: it is cyclic or has hidden left recursion, and is left to the general engine.
    Never,
}

/// A compiled rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its first op.
    pub entry: OpId,
    /// What it adds to a tree.
    pub role: Role,
    /// The name of the user's rule that it comes from.
    pub name: NameId,
    /// What a message that expects it should say in place of its first terminals.
    pub label: Option<NameId>,
    /// Whether it is a `hide` or `skip` rule.
    pub hidden: bool,
    /// Whether it can match nothing, if every guard passes.
    pub nullable: bool,
    /// Whether it can call itself, directly or not.
    pub recursive: bool,
    /// The classes it can start with. A matcher can start with any.
    pub first: SetId,
    /// The classes that can come after it, the end of the input included.
    pub follow: SetId,
    /// How the cached tree builder enters it.
    pub descent: Descent,
    /// A fork that ends all its derivations, by its second way, and that it goes on at after
    /// calling itself, as in `set = item *("," set)`. See [`Program::resume`].
    pub last_fork: Option<OpId>,
    /// If it is one of two rules that share out the derivations of a node, and so may both derive
    /// a tree: a rule that has them all. Nothing calls that; the forest reads it in their place.
    pub union: Option<RuleId>,
}

/// A call that is the first thing its rule does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Corner {
    /// The calling rule.
    pub owner: RuleId,
    /// The tags written between the owner's entry and the call.
    pub tags: Vec<u32>,
    /// The `Call` itself.
    pub call: OpId,
    /// Where the owner goes on after the call.
    pub resume: OpId,
}

/// Over a lexer's codes, a tag that is there only to turn the marks on the tape into offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanMark {
    /// Two marks come next, and they count codes.
    Span,
    /// The next node of this kind begins. An empty span may be the first thing in it.
    Node(KindId),
}

impl SpanMark {
    /// Its value on the tape, which is far above that of any other tag.
    pub fn tag(self) -> u32 {
        match self {
            Self::Span => !0,
            Self::Node(kind) => !(kind.0 + 1),
        }
    }

    /// The mark that a tag stands for, if any.
    #[inline]
    pub fn from_tag(tag: u32) -> Option<Self> {
        let kind = (!tag).checked_sub(1).map(KindId);
        (tag > u32::MAX / 2).then_some(kind.map_or(Self::Span, Self::Node))
    }
}

/// What the tree builder can know of an op before it goes there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Forecast {
    /// If it is one of the two ways of a fork, the classes that can come next on that way.
    pub classes: SetId,
    /// Whether one fork is all that leads to it, so that two ways cannot first meet here.
    pub is_secluded: bool,
}

/// All rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// By [`OpId`].
    pub ops: Vec<Op>,
    /// The rule that each op belongs to, by [`OpId`].
    pub owners: Vec<RuleId>,
    /// By [`RuleId`].
    pub rules: Vec<Rule>,
    /// By [`CornerId`].
    pub corners: Vec<Corner>,
    /// By [`OpId`].
    pub forecasts: Vec<Forecast>,
}

impl Program {
    /// The op with this ID.
    #[inline]
    pub fn op(&self, id: OpId) -> Op {
        self.ops[id.index()]
    }

    /// Where the first derivation goes on after a call of `rule` that is followed by `next`.
    /// Whatever the caller could take at the rule's last fork, the callee has taken there already.
    #[inline]
    pub fn resume(&self, rule: RuleId, next: OpId) -> OpId {
        match self.op(next) {
            Op::Fork { second, .. } if self.rule(rule).last_fork == Some(next) => second,
            _ => next,
        }
    }

    /// The rule that has all the derivations of the node that `rule` has some of.
    #[inline]
    pub fn complete(&self, rule: RuleId) -> RuleId {
        self.rule(rule).union.unwrap_or(rule)
    }

    /// The rule that an op belongs to.
    #[inline]
    pub fn owner(&self, id: OpId) -> RuleId {
        self.owners[id.index()]
    }

    /// The rule with this ID.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

impl Op {
    /// The ops of the same rule that can come next, the preferred one first.
    pub fn successors(mut self) -> impl DoubleEndedIterator<Item = OpId> {
        self.successors_mut()
            .map(|id| id.copied())
            .into_iter()
            .flatten()
    }

    /// The same, to be rewritten.
    pub fn successors_mut(&mut self) -> [Option<&mut OpId>; 2] {
        match self {
            Op::Fork { first, second } => [Some(first), Some(second)],
            Op::Scan { next, .. }
            | Op::Guard { next, .. }
            | Op::Match { next, .. }
            | Op::Call { next, .. }
            | Op::Tag { next, .. }
            | Op::Mark { next }
            | Op::BeginRound { next }
            | Op::EndRound { next }
            | Op::Base { next, .. }
            | Op::Climb { next, .. } => [Some(next), None],
            Op::Return | Op::Fail => [None, None],
        }
    }
}
