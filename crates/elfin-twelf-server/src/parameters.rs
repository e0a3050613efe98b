//! What `set` and `get` work on.
//!
//! A parameter that bears only on Twelf's layout, speed or prover is kept and has no effect, so
//! that scripts go on. One that would change a verdict or an answer takes only elfin's value.

use crate::echo::Notation;

/// The values that a parameter has in Twelf.
#[derive(Clone, Copy)]
enum Values {
    Natural,
    /// A natural number, or `*`.
    Limit,
    Words(&'static [&'static str]),
    /// Only the initial one is supported.
    Fixed(&'static [&'static str]),
}

const BOOLEANS: &[&str] = &["true", "false"];

/// Each name, with its initial value.
const PARAMETERS: [(&str, &str, Values); 18] = [
    ("chatter", "3", Values::Natural),
    ("unsafe", "false", Values::Words(BOOLEANS)),
    ("Print.implicit", "false", Values::Words(BOOLEANS)),
    ("doubleCheck", "true", Values::Words(BOOLEANS)),
    ("Print.depth", "*", Values::Limit),
    ("Print.length", "*", Values::Limit),
    ("Print.indent", "3", Values::Natural),
    ("Print.width", "80", Values::Natural),
    ("Trace.detail", "1", Values::Natural),
    ("Compile.optimize", "LinearHeads", Values::Words(&["No", "LinearHeads", "Indexing"])),
    ("Recon.traceMode", "Omniscient", Values::Words(&["Progressive", "Omniscient"])),
    ("Prover.strategy", "FRS", Values::Words(&["FRS", "RFS"])),
    ("Prover.maxSplit", "2", Values::Natural),
    ("Prover.maxRecurse", "10", Values::Natural),
    ("autoFreeze", "true", Values::Fixed(BOOLEANS)),
    ("Recon.trace", "false", Values::Fixed(BOOLEANS)),
    ("Table.strategy", "Variant", Values::Fixed(&["Variant", "Subsumption"])),
    ("Table.strengthen", "false", Values::Fixed(BOOLEANS)),
];

/// The current values, in the order of `PARAMETERS`.
pub struct Parameters([String; PARAMETERS.len()]);

impl Parameters {
    pub fn new(allows_unsafe: bool) -> Self {
        Self(PARAMETERS.map(|(name, initial, _)| match name {
            "unsafe" => allows_unsafe.to_string(),
            _ => initial.into(),
        }))
    }

    pub fn get(&self, name: &str) -> Result<&str, String> {
        Ok(&self.0[index(name)?])
    }

    /// Takes a name and a value.
    pub fn set(&mut self, arguments: &str) -> Result<(), String> {
        let mut words = arguments.split_whitespace();
        let index = index(words.next().unwrap_or_default())?;
        let (name, initial, values) = PARAMETERS[index];
        let value = words.next().ok_or("Missing value")?;
        if words.next().is_some() {
            return Err("Extraneous arguments".into());
        }
        self.0[index] = match values {
            Values::Limit if value == "*" => value.into(),
            Values::Natural | Values::Limit => match value.parse::<u32>() {
                Ok(number) => number.to_string(),
                Err(_) => return Err(format!("`{value}' is not a natural number")),
            },
            Values::Words(words) | Values::Fixed(words) if !words.contains(&value) => {
                return Err(format!("`{value}' is not one of {}", words.join(", ")));
            }
            Values::Fixed(_) if value != initial => {
                return Err(format!("`{name} {value}' is not supported by elfin"));
            }
            Values::Words(_) | Values::Fixed(_) => value.into(),
        };
        Ok(())
    }

    pub fn chatter(&self) -> u32 {
        self.get("chatter").ok().and_then(|value| value.parse().ok()).unwrap_or(0)
    }

    pub fn allows_unsafe(&self) -> bool {
        self.get("unsafe") == Ok("true")
    }

    /// The `usual` notation, unless implicit arguments are wanted.
    pub fn notation(&self, usual: Notation) -> Notation {
        if self.get("Print.implicit") == Ok("true") { Notation::Explicit } else { usual }
    }
}

fn index(name: &str) -> Result<usize, String> {
    let found = PARAMETERS.iter().position(|parameter| parameter.0 == name);
    found.ok_or_else(|| format!("Unknown parameter `{name}'"))
}
