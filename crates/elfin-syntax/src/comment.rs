//! Which declaration each comment belongs to.
//!
//! The lexer notes only the offsets of comments. They are attached to a declaration when someone
//! asks, so checking a file pays nothing more for them.

use crate::{Comment, Module};

/// The comments of one declaration, in the order of the text. No comment belongs to two.
#[derive(Clone, Copy, Debug)]
pub struct Comments<'m> {
    /// Those since the previous declaration that a blank line sets apart from this one: headings
    /// and prose.
    pub detached: &'m [Comment],
    /// Those just above it, with no blank line between: its documentation.
    pub leading: &'m [Comment],
    /// Those among its tokens.
    pub inner: &'m [Comment],
    /// Those that start on the line of its dot, before the next declaration.
    pub trailing: &'m [Comment],
}

impl Module {
    /// The comments of the declaration numbered `index`. `text` is that of the file.
    pub fn comments_of(&self, index: usize, text: &str) -> Comments<'_> {
        let span = self.declarations[index].span;
        let first =
            index.checked_sub(1).map_or(0, |previous| self.comments_through(previous, text));
        let (start, end) = (self.comments_before(span.start), self.comments_before(span.end));
        let (mut leading, mut next) = (start, span.start);
        while leading > first
            && !has_blank_line(between(text, self.comments[leading - 1].end, next))
        {
            leading -= 1;
            next = self.comments[leading].start;
        }
        Comments {
            detached: &self.comments[first..leading],
            leading: &self.comments[leading..start],
            inner: &self.comments[start..end],
            trailing: &self.comments[end..self.comments_through(index, text)],
        }
    }

    /// The comments at the end of the file, which belong to no declaration.
    pub fn final_comments(&self, text: &str) -> &[Comment] {
        let last = self.declarations.len().checked_sub(1);
        &self.comments[last.map_or(0, |last| self.comments_through(last, text))..]
    }

    /// The number of comments that start before `offset`.
    fn comments_before(&self, offset: u32) -> usize {
        self.comments.partition_point(|comment| comment.start < offset)
    }

    /// The number of comments that belong to the declaration `index` or to an earlier one.
    fn comments_through(&self, index: usize, text: &str) -> usize {
        let end = self.declarations[index].span.end;
        let next = self.declarations.get(index + 1).map_or(text.len() as u32, |it| it.span.start);
        let gap = between(text, end, next);
        self.comments_before(end + gap.find(['\n', '\r']).unwrap_or(gap.len()) as u32)
    }
}

/// Empty if the offsets cross, as they do when a `%.` inside a comment starts a declaration.
fn between(text: &str, start: u32, end: u32) -> &str {
    text.get(start as usize..end as usize).unwrap_or_default()
}

/// Whether the white space `gap` has two line ends, by any of the three conventions.
fn has_blank_line(gap: &str) -> bool {
    ['\n', '\r'].into_iter().any(|end| gap.matches(end).count() > 1)
}
