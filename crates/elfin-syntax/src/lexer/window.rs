//! Finds where the tokens of 64 bytes start and end, all at once, and knows the latest by sight.
//!
//! It takes every run of word bytes for a token, and every other byte that is no white space. Only
//! a spelling that the lexer has found to be a whole token is ever recognised.

use super::{in_word, is_space};
use crate::TokenKind;

/// The bytes that are sorted at once, one for each bit of a mask.
const WIDTH: usize = 64;

/// The bytes that are read as one number. A spelling has fewer.
const READ: usize = 16;

/// The slots in the table of recent tokens.
const SLOTS: usize = 512;

/// An odd number whose products have well-mixed high bits.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// By length, the bits of a spelling.
static KEPT_BITS: [u128; WIDTH] = {
    let (mut masks, mut length) = ([0; WIDTH], 1);
    while length < READ {
        masks[length] = u128::MAX >> (8 * (READ - length));
        length += 1;
    }
    masks
};

/// The bytes of a token as a number. It is 0 for one that is too long, that may go on after the
/// window, or that a dot may join to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spelling(u128);

/// Some text that starts between tokens.
pub(super) struct Window<'t> {
    /// They go on after the window, so that a spelling can be read anywhere in it.
    bytes: &'t [u8; WIDTH + READ],
    /// The offset of those in the file.
    offset: usize,
    /// The bytes that go on with the word before them.
    inner: u64,
    /// The bytes that start the tokens which are left.
    starts: u64,
    /// Where the next window starts.
    end: usize,
}

/// A bit for each of the first bytes that passes `test`.
#[inline(always)]
fn mask(bytes: &[u8; WIDTH + READ], test: impl Fn(u8) -> bool) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let passes: [u8; WIDTH] = std::array::from_fn(|at| test(bytes[at]).into());
    let groups = passes.as_chunks::<8>().0.iter();
    groups.rfold(0, |bits, &group| bits << 8 | u64::from_le_bytes(group).wrapping_mul(GATHER) >> 56)
}

impl<'t> Window<'t> {
    /// The window at `offset`, unless that is near the end of `text`.
    #[inline(always)]
    pub fn at(text: &'t [u8], offset: usize) -> Option<Self> {
        let bytes = text[offset..].first_chunk()?;
        let words = mask(bytes, in_word);
        let inner = words & words << 1;
        let mut starts = !inner & !mask(bytes, is_space);
        // A word at the edge is left to the next window, unless it fills this one.
        let width = WIDTH - words.leading_ones() as usize % WIDTH;
        starts &= u64::MAX >> (WIDTH - width);
        Some(Self { bytes, offset, inner, starts, end: offset + width })
    }

    /// The offsets and the spelling of what may be the next token.
    #[inline(always)]
    pub fn next_token(&mut self) -> Option<(usize, usize, Spelling)> {
        let start = std::num::NonZero::new(self.starts)?.trailing_zeros() as usize;
        self.starts &= self.starts - 1;
        let length = 1 + (self.inner >> 1 >> start).trailing_ones() as usize;
        let first = *self.bytes[start..].first_chunk()?;
        let kept = if self.bytes[start + length % READ] == b'.' { 0 } else { length % WIDTH };
        let spelling = Spelling(u128::from_le_bytes(first) & KEPT_BITS[kept]);
        Some((self.offset + start, self.offset + start + length, spelling))
    }

    /// Passes over what starts before `offset`, which is between tokens.
    #[inline(always)]
    pub fn skip_to(&mut self, offset: usize) {
        self.end = self.end.max(offset);
        let skipped = (offset - self.offset).min(WIDTH) as u32;
        self.starts &= u64::MAX.checked_shl(skipped).unwrap_or(0);
    }

    /// Where to go on, once there is no next token.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.end
    }
}

/// For each slot, the latest token that was kept in it.
pub(super) struct Recent([(Spelling, TokenKind); SLOTS]);

impl Recent {
    /// No text has the spelling that the slots start with.
    pub fn new() -> Self {
        Self([(Spelling(u128::MAX), TokenKind::Type); SLOTS])
    }

    #[inline(always)]
    fn slot(Spelling(bytes): Spelling) -> usize {
        let mixed = (bytes as u64).wrapping_add((bytes >> 64) as u64).wrapping_mul(SCATTER);
        (mixed >> (u64::BITS - SLOTS.ilog2())) as usize
    }

    #[inline(always)]
    pub fn get(&self, spelling: Spelling) -> Option<&TokenKind> {
        let (known, kind) = &self.0[Self::slot(spelling)];
        (*known == spelling).then_some(kind)
    }

    pub fn keep(&mut self, spelling: Spelling, kind: TokenKind) {
        if spelling.0 != 0 {
            self.0[Self::slot(spelling)] = (spelling, kind);
        }
    }
}
