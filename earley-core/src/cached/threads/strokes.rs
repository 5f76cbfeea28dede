//! The events of a link, in the form in which `trace` writes nodes from them.

use alloc::vec::Vec;

use earley_tables::{CornerId, KindId, Program, Role};

use super::event::Event;

/// The most nodes that one stroke closes.
pub(in crate::cached) const MAX_CLOSES: usize = 4;

id! {
    /// A list of strokes: one more than the offset of the first. The default is the empty list.
    pub(in crate::cached) StrokesId
}

/// A few events that follow each other, going backwards. They have room for a word of the tape, two
/// nodes that open, some that close and a climb, in that order. Most links need only one, which is
/// quicker to write than their events one by one.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::cached) struct Stroke {
    /// The word is this tag or, if it `is_mark`, the position.
    pub(in crate::cached) tag: u32,
    pub(in crate::cached) is_mark: bool,
    pub(in crate::cached) has_word: bool,
    /// The first `opens` of these are the nodes that open.
    pub(in crate::cached) kinds: [KindId; 2],
    pub(in crate::cached) opens: u8,
    /// Whether each of them has a `Close` of its own.
    pub(in crate::cached) has_close: [bool; 2],
    pub(in crate::cached) closes: u8,
    pub(in crate::cached) climbing: Option<Climbing>,
    /// Whether it ends its list.
    pub(in crate::cached) is_last: bool,
}

/// An [`Event::Climb`] or an [`Event::Enter`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) enum Climbing {
    /// By this corner, to a node of this kind.
    By(CornerId, KindId),
    Enter,
}

/// How much some strokes write.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::cached) struct Size {
    pub(in crate::cached) nodes: u32,
    pub(in crate::cached) words: u32,
}

/// Fills `strokes` for `events`, which are given last first. The climbing of quiet rules matters
/// only to histories, so it makes none.
pub(super) fn draw(program: &Program, events: &[Event], strokes: &mut Vec<Stroke>) -> Size {
    strokes.clear();
    let mut size = Size::default();
    // A climb starts where its innermost part does. So where that is a node, opening it also opens
    // the nodes that were climbed, and the `Enter` has nothing left to do.
    let mut has_opened = false;
    for &event in events {
        match event {
            Event::Tag(_) | Event::Mark => {
                let stroke = with_room(strokes, |_| false);
                (stroke.has_word, stroke.is_mark) = (true, event == Event::Mark);
                if let Event::Tag(tag) = event {
                    stroke.tag = tag;
                }
                size.words += 1;
            }
            Event::Open(kind) | Event::OpenLast(kind) => {
                let stroke = with_room(strokes, |it| it.opens < 2 && it.closes == 0);
                let index = usize::from(stroke.opens);
                (stroke.kinds[index], stroke.has_close[index]) = (kind, event == Event::Open(kind));
                stroke.opens += 1;
                size.nodes += 1;
            }
            Event::Close => {
                with_room(strokes, |it| usize::from(it.closes) < MAX_CLOSES).closes += 1
            }
            Event::Climb(id) => {
                let corner = &program.corners[id.index()];
                let Role::Node(kind) = program.rule(corner.owner).role else {
                    continue;
                };
                with_room(strokes, |_| true).climbing = Some(Climbing::By(id, kind));
                size.nodes += 1;
                size.words += corner.tags.len() as u32;
            }
            Event::Enter(rule) if !has_opened && program.rule(rule).role != Role::Quiet => {
                with_room(strokes, |_| true).climbing = Some(Climbing::Enter);
            }
            Event::Enter(_) | Event::Leave(_) => continue,
        }
        has_opened = matches!(event, Event::Open(_) | Event::Enter(_));
    }
    if let Some(last) = strokes.last_mut() {
        last.is_last = true;
    }
    size
}

/// The last stroke if it `has_room` for one more event, or else a new one.
fn with_room(strokes: &mut Vec<Stroke>, has_room: fn(&Stroke) -> bool) -> &mut Stroke {
    let goes_on = |last: &Stroke| last.climbing.is_none() && has_room(last);
    if !strokes.last().is_some_and(goes_on) {
        strokes.push(Stroke::default());
    }
    strokes.last_mut().expect("there is one now")
}
