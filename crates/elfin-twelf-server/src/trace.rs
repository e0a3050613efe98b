//! Traces, and the reply to `Trace.show`, in Twelf's words.

use elfin_driver::{TraceEvent, TraceStep, Traced};

/// The lines for one step, each with its ending.
pub fn lines(TraceStep { event, goal, rule, text, .. }: &TraceStep) -> String {
    let (rule, text) = (rule.as_deref().unwrap_or_default(), text.as_deref().unwrap_or_default());
    // A name has no space in it, and any other description of a rule says what kind it is.
    let rule = if rule.contains(' ') { rule.into() } else { format!("clause {rule}") };
    match event {
        TraceEvent::Parameter => format!("% Introducing parameter\n{text}.\n"),
        TraceEvent::Assumption => format!("% Introducing hypothesis\n{text}.\n"),
        TraceEvent::Goal => format!("% Goal {goal}:\n{text}.\n"),
        TraceEvent::Rule => format!("% Resolved with {rule}\n"),
        TraceEvent::Solved => format!("% Goal {goal} succeeded\n"),
        TraceEvent::Retry => {
            format!("% Backtracking from {rule}\n% Retrying goal {goal}:\n{text}.\n")
        }
        TraceEvent::Failed => format!("% Failed goal {goal}\n"),
        TraceEvent::Waiting => format!("% Goal {goal} waits for the table\n"),
        TraceEvent::Resumed => format!("% Resuming as goal {goal}:\n{text}.\n"),
        TraceEvent::Warning => format!("Trace warning: {text}\n"),
    }
}

/// What is traced, and at what level of detail.
pub fn settings(traced: Option<&Traced>, detail: &str) -> String {
    let traced = match traced {
        None => "None".into(),
        Some(Traced::All) => "All".into(),
        Some(Traced::Only(names)) => {
            format!("Some [{}]", String::from_iter(names.iter().flat_map(|name| [" ", name])))
        }
    };
    format!("trace = {traced}\nbreak = None\ndetail = {detail}")
}
