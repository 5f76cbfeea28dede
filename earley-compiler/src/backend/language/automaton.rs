//! The subset construction over all tokens at once.
//!
//! The tokens come as rules of a [`Program`] over characters. Calls are followed with a stack, so a
//! rule that several tokens use is spelled out for each. What a finite automaton cannot do, a
//! matcher function or deep recursion, is left as a detour for the run time.

use earley_tables::lexer::{Detour, LexerStateId, TokenId};
use earley_tables::order::Order;
use earley_tables::{Alphabet, Class, Op, OpId, Program, RuleId, SetId, StartId};

use crate::hash::{Map, Set};

/// The most states that the automaton may have before it is minimised.
const MAX_STATES: usize = 20_000;
/// The most steps that building it may take.
const MAX_WORK: usize = 20_000_000;

id! {
    /// The calls that a thread is in. The first stacks are empty, one for each token.
    StackId
}

#[derive(Clone, Copy)]
struct Stack {
    token: TokenId,
    /// Where to go on when the current rule returns.
    top: Option<(OpId, StackId)>,
    /// How many of the calls are of recursive rules.
    recursion: u32,
}

/// One way to be inside a token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Thread {
    At(OpId, StackId),
    /// The token is complete.
    Done(TokenId),
    /// If a character of this set comes next, the token nests deeper than is followed here.
    Sinking(SetId, TokenId),
    /// The token does nest deeper.
    Sunk(TokenId),
}

/// What holds in a state, given what comes next.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Verdict {
    /// The tokens that can end here, sorted.
    pub(super) ended: Vec<TokenId>,
    pub(super) detours: Vec<Detour>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// One verdict, or one for each class and then one for the end of the input.
    pub(super) verdicts: Vec<Verdict>,
    /// The tokens for which it matters what comes next, sorted.
    pub(super) unfinished: Vec<TokenId>,
    /// The next state, by class.
    pub(super) moves: Vec<LexerStateId>,
}

/// A deterministic automaton. Its first state is the dead one.
pub(super) struct Automaton {
    pub(super) states: Vec<State>,
    /// One for each list of tokens that was asked for.
    pub(super) starts: Vec<LexerStateId>,
    /// The tokens that have a [`Detour::Nested`], in the order of its `start`.
    pub(super) nested: Vec<TokenId>,
}

/// The tokens as rules over characters.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub(super) program: &'a Program,
    pub(super) alphabet: &'a Alphabet,
    /// By [`TokenId`].
    pub(super) rules: &'a [RuleId],
}

/// Builds the automaton with a start state for each of `starts`, or names a token that makes it
/// too large.
pub(super) fn build(spelling: Spelling<'_>, starts: &[Vec<TokenId>]) -> Result<Automaton, TokenId> {
    // Three levels of recursion are enough to leave a comment with no other inside it to the table.
    Builder::new(spelling, 3)
        .run(starts)
        .or_else(|_| Builder::new(spelling, 0).run(starts))
}

impl Automaton {
    /// Whether `token` matches all of these characters, from the first start state.
    pub(super) fn matches(&self, token: TokenId, text: impl Iterator<Item = Class>) -> bool {
        let next =
            |state: LexerStateId, class: Class| self.states[state.index()].moves[class.index()];
        let verdicts = &self.states[text.fold(self.starts[0], next).index()].verdicts;
        verdicts
            .last()
            .is_some_and(|at_end| at_end.ended.contains(&token))
    }
}

struct Builder<'a> {
    spelling: Spelling<'a>,
    most_recursion: u32,
    stacks: Vec<Stack>,
    stack_ids: Map<(OpId, StackId, bool), StackId>,
    /// The waiting threads of each state.
    kernels: Vec<Vec<Thread>>,
    state_ids: Map<Vec<Thread>, LexerStateId>,
    /// The state that each list of threads leads to, which saves taking its closure again.
    arrivals: Map<Vec<Thread>, LexerStateId>,
    members: Map<SetId, Vec<Class>>,
    nested: Vec<TokenId>,
    work: usize,
}

impl<'a> Builder<'a> {
    fn new(spelling: Spelling<'a>, most_recursion: u32) -> Self {
        let empty = |token| Stack {
            token: TokenId::new(token),
            top: None,
            recursion: 0,
        };
        Self {
            spelling,
            most_recursion,
            stacks: (0..spelling.rules.len()).map(empty).collect(),
            stack_ids: Map::default(),
            kernels: Vec::new(),
            state_ids: Map::default(),
            arrivals: Map::default(),
            members: Map::default(),
            nested: Vec::new(),
            work: 0,
        }
    }

    fn run(mut self, starts: &[Vec<TokenId>]) -> Result<Automaton, TokenId> {
        self.state(Vec::new());
        let Spelling { program, rules, .. } = self.spelling;
        let begin = |token: &TokenId| {
            Thread::At(program.rule(rules[token.index()]).entry, StackId(token.0))
        };
        let starts = (starts.iter())
            .map(|tokens| self.state(tokens.iter().map(begin).collect()))
            .collect();
        let mut states = Vec::new();
        while let Some(kernel) = self.kernels.get(states.len()).cloned() {
            if self.kernels.len() > MAX_STATES || self.work > MAX_WORK {
                return Err(self.largest_token());
            }
            states.push(self.expand(&kernel));
        }
        Ok(Automaton {
            states,
            starts,
            nested: self.nested,
        })
    }

    /// The token with the most different threads.
    fn largest_token(&self) -> TokenId {
        let mut counts = vec![0usize; self.spelling.rules.len()];
        for &thread in self.kernels.iter().flatten().collect::<Set<_>>() {
            counts[self.token(thread).index()] += 1;
        }
        TokenId::new((0..counts.len()).max_by_key(|&at| counts[at]).unwrap_or(0))
    }

    fn token(&self, thread: Thread) -> TokenId {
        match thread {
            Thread::At(_, stack) => self.stacks[stack.index()].token,
            Thread::Done(token) | Thread::Sinking(_, token) | Thread::Sunk(token) => token,
        }
    }

    fn tokens(&self, threads: impl IntoIterator<Item = Thread>) -> Vec<TokenId> {
        let mut tokens: Vec<_> = threads.into_iter().map(|at| self.token(at)).collect();
        tokens.order();
        tokens.dedup();
        tokens
    }

    fn state(&mut self, threads: Vec<Thread>) -> LexerStateId {
        if let Some(&known) = self.arrivals.get(&threads) {
            return known;
        }
        let kernel = self.closure(threads.clone(), None);
        let id = *self.state_ids.entry(kernel).or_insert_with_key(|kernel| {
            self.kernels.push(kernel.clone());
            LexerStateId::new(self.kernels.len() - 1)
        });
        self.arrivals.insert(threads, id);
        id
    }

    /// Takes threads as far as they go without consuming. They wait at a guard unless `next` says
    /// what it sees.
    fn closure(&mut self, mut pending: Vec<Thread>, next: Option<Class>) -> Vec<Thread> {
        let Spelling {
            program, alphabet, ..
        } = self.spelling;
        let (mut seen, mut waiting) = (Set::default(), Vec::new());
        while let Some(thread) = pending.pop() {
            self.work += 1;
            if !seen.insert(thread) || self.work > MAX_WORK {
                continue;
            }
            let Thread::At(op, stack) = thread else {
                waiting.push(thread);
                continue;
            };
            match (program.op(op), next) {
                (Op::Scan { .. } | Op::Match { .. }, _) | (Op::Guard { .. }, None) => {
                    waiting.push(thread);
                }
                (Op::Guard { set, .. }, Some(class)) if alphabet.contains(set, class) => {}
                (Op::Call { rule, next }, _) => pending.push(self.call(rule, next, stack)),
                (Op::Return, _) => pending.push(match self.stacks[stack.index()].top {
                    Some((next, below)) => Thread::At(next, below),
                    None => Thread::Done(self.token(thread)),
                }),
                (op, _) => pending.extend(op.successors().map(|next| Thread::At(next, stack))),
            }
        }
        waiting.order();
        waiting
    }

    fn call(&mut self, rule: RuleId, next: OpId, below: StackId) -> Thread {
        let rule = self.spelling.program.rule(rule);
        let Stack {
            token, recursion, ..
        } = self.stacks[below.index()];
        if rule.recursive && recursion >= self.most_recursion {
            return match rule.nullable {
                true => Thread::Sunk(token),
                false => Thread::Sinking(rule.first, token),
            };
        }
        let key = (next, below, rule.recursive);
        let stack = *self.stack_ids.entry(key).or_insert_with(|| {
            self.stacks.push(Stack {
                token,
                top: Some((next, below)),
                recursion: recursion + u32::from(rule.recursive),
            });
            StackId::new(self.stacks.len() - 1)
        });
        Thread::At(rule.entry, stack)
    }

    fn op(&self, thread: Thread) -> Option<Op> {
        match thread {
            Thread::At(op, _) => Some(self.spelling.program.op(op)),
            _ => None,
        }
    }

    /// The set that a thread waits for, and the thread after that.
    fn scan(&self, thread: Thread) -> Option<(SetId, Thread)> {
        match (thread, self.op(thread)) {
            (Thread::At(_, stack), Some(Op::Scan { set, next, .. })) => {
                Some((set, Thread::At(next, stack)))
            }
            (Thread::Sinking(set, token), _) => Some((set, Thread::Sunk(token))),
            _ => None,
        }
    }

    fn expand(&mut self, kernel: &[Thread]) -> State {
        let alphabet = self.spelling.alphabet;
        let classes = (0..alphabet.classes).map(Class);
        let mut after = vec![Vec::new(); alphabet.classes as usize];
        let mut verdicts = Vec::new();
        let is_guard = |&thread: &Thread| matches!(self.op(thread), Some(Op::Guard { .. }));
        if kernel.iter().any(is_guard) {
            for class in classes.chain([alphabet.end()]) {
                let threads = self.closure(kernel.into(), Some(class));
                verdicts.push(self.verdict(&threads));
                for (set, next) in threads.iter().filter_map(|&thread| self.scan(thread)) {
                    if alphabet.contains(set, class) {
                        after[class.index()].push(next);
                    }
                }
            }
            if verdicts.iter().all(|verdict| *verdict == verdicts[0]) {
                verdicts.truncate(1);
            }
        } else {
            verdicts.push(self.verdict(kernel));
            for &thread in kernel {
                let Some((set, next)) = self.scan(thread) else {
                    continue;
                };
                let holds = |&class: &Class| alphabet.contains(set, class);
                let members = (self.members.entry(set))
                    .or_insert_with(|| classes.clone().filter(holds).collect());
                self.work += members.len() / 4;
                members
                    .iter()
                    .for_each(|class| after[class.index()].push(next));
            }
        }
        let mut moves: Vec<LexerStateId> = Vec::with_capacity(after.len());
        for (class, threads) in after.iter().enumerate() {
            moves.push(match class.checked_sub(1) {
                _ if threads.is_empty() => LexerStateId::default(),
                Some(previous) if after[previous] == *threads => moves[previous],
                _ => self.state(threads.clone()),
            });
        }
        let is_unfinished = |thread: &Thread| !matches!(thread, Thread::Done(_));
        State {
            verdicts,
            unfinished: self.tokens(kernel.iter().copied().filter(is_unfinished)),
            moves,
        }
    }

    fn verdict(&mut self, threads: &[Thread]) -> Verdict {
        let mut verdict = Verdict::default();
        let mut matching = Vec::new();
        for &thread in threads {
            match (thread, self.op(thread)) {
                (Thread::Done(token), _) => verdict.ended.push(token),
                (Thread::Sunk(token), _) => {
                    let known = self.nested.iter().position(|&other| other == token);
                    self.nested.extend(known.is_none().then_some(token));
                    let start = StartId::new(known.unwrap_or(self.nested.len() - 1));
                    verdict.detours.push(Detour::Nested { token, start });
                }
                (Thread::At(_, stack), Some(Op::Match { matcher, next, .. })) => {
                    matching.push((matcher, Thread::At(next, stack)));
                }
                _ => {}
            }
        }
        matching.order();
        for group in matching.chunk_by(|a, b| a.0 == b.0) {
            let threads: Vec<_> = group.iter().map(|&(_, thread)| thread).collect();
            verdict.detours.push(Detour::Match {
                matcher: group[0].0,
                tokens: self.tokens(threads.iter().copied()).into(),
                resume: self.state(threads),
            });
        }
        verdict
    }
}
