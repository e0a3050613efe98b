//! Terms as text, in the concrete syntax of LF.

use super::{Head, Term};
use crate::{Fueled, Store};

impl<'a> Store<'a> {
    /// `term` as text. Requires a term without free indices.
    pub fn show(&self, term: Term<'a>) -> Fueled<String> {
        let mut out = String::new();
        self.write(&mut out, term, 0)?;
        Ok(out)
    }

    /// `function args` as text.
    pub(crate) fn show_application(&self, function: &str, args: &[Term<'a>]) -> Fueled<String> {
        let mut out = function.to_owned();
        self.write_args(&mut out, args, 0)?;
        Ok(out)
    }

    fn write(&self, out: &mut String, term: Term<'a>, depth: u32) -> Fueled<()> {
        self.tick()?;
        for (level, ty) in (depth..).zip(term.binders) {
            out.push_str(&format!("[{}:{ty}] ", self.bound_name(level)));
        }
        let depth = depth + term.depth();
        out.push_str(&match term.head {
            Head::Bound(index) => self.bound_name(depth - index),
            Head::Const(constant) => self.spell(constant.name),
            Head::Meta(meta) => self.spell(meta.name),
        });
        self.write_args(out, term.args, depth)
    }

    fn write_args(&self, out: &mut String, args: &[Term<'a>], depth: u32) -> Fueled<()> {
        for arg in args {
            let bare = arg.binders.is_empty() && arg.args.is_empty();
            out.push_str(if bare { " " } else { " (" });
            self.write(out, arg, depth)?;
            out.push_str(if bare { "" } else { ")" });
        }
        Ok(())
    }

    fn bound_name(&self, level: u32) -> String {
        let short = ["x", "y", "z"].get(level as usize);
        self.untaken(short.map_or_else(|| format!("x{level}"), |name| (*name).to_owned()))
    }
}
