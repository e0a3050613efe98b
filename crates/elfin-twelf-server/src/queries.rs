//! `top` and `Table.top`: the loop that answers queries.

use std::ops::ControlFlow;

use elfin_driver::SearchEvent;
use elfin_search::Strategy;

use crate::channel::Channel;
use crate::echo::Notation;
use crate::signature::Signature;
use crate::trace;

/// Answers queries until the input ends, is interrupted, or has a `%.` alone.
pub fn answer(
    channel: &mut Channel,
    signature: &mut Signature<'_>,
    notation: Notation,
    tabled: bool,
) {
    let strategy = if tabled { Strategy::Tabled { stages: None } } else { Strategy::DepthFirst };
    while !channel.is_interrupted() {
        channel.prompt("?- ");
        let Some(goal) = channel.declaration() else {
            if !channel.is_interrupted() {
                channel.say("");
            }
            return;
        };
        let goal = String::from_utf8_lossy(&goal);
        let (mut heading, mut wants_more) = ("Solving...\n", true);
        let found = |event| {
            channel.prompt(std::mem::take(&mut heading));
            match event {
                SearchEvent::Step(step) => channel.prompt(&trace::lines(&step)),
                SearchEvent::Answer(answer) => {
                    channel.prompt(&format!("{answer}\nMore? "));
                    let reply = channel.line().unwrap_or_default();
                    wants_more = matches!(reply.trim_ascii_start(), [b'y' | b'Y' | b';', ..]);
                }
            }
            if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match signature.query(&goal, strategy, notation, found) {
            _ if channel.is_interrupted() => channel.prompt(heading),
            Ok(()) if wants_more => channel.say(&format!("{heading}No more solutions")),
            Ok(()) => {}
            Err(reasons) => {
                channel.say("");
                channel.complain(&reasons);
            }
        }
    }
}
