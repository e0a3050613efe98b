//! Any text as ASCII that pdfLaTeX sets, in any font encoding.
//!
//! A character is set by a command of its own, or else from the parts into which Unicode decomposes
//! it. One that has neither is shown as its number in a box, so that different names stay different.

use std::iter::once;

use unicode_normalization::UnicodeNormalization;

/// Each word is a character, and then the command of LaTeX that sets it in a formula.
const SYMBOLS: &str = "\
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa \
    λlambda μmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi \
    ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega \
    →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto \
    ⟶longrightarrow ⟵longleftarrow ⟷longleftrightarrow ⟹Longrightarrow ⟸Longleftarrow \
    ⟺Longleftrightarrow ⟼longmapsto ↑uparrow ↓downarrow ⇑Uparrow ⇓Downarrow ↕updownarrow \
    ↗nearrow ↘searrow ↙swarrow ↖nwarrow ↪hookrightarrow ↩hookleftarrow ⇀rightharpoonup \
    ↼leftharpoonup ∀forall ∃exists ¬neg ∧wedge ∨vee ⊤top ⊥bot ⊢vdash ⊣dashv ⊨models ⊧models \
    ∈in ∋ni ⊂subset ⊃supset ⊆subseteq ⊇supseteq ∪cup ∩cap ⊎uplus ∅emptyset ∖setminus \
    ⊑sqsubseteq ⊒sqsupseteq ⊔sqcup ⊓sqcap ≤leq ≥geq ≪ll ≫gg ≺prec ≻succ ⪯preceq ⪰succeq \
    ≡equiv ≈approx ≃simeq ≅cong ∼sim ≐doteq ≍asymp ∝propto ∣mid ∥parallel ⋈bowtie ×times ÷div \
    ±pm ∓mp ·cdot ⋅cdot ∘circ •bullet ∙bullet ∗ast ⋆star ⋄diamond †dagger ‡ddagger ⊕oplus \
    ⊖ominus ⊗otimes ⊘oslash ⊙odot ○bigcirc ◯bigcirc △bigtriangleup ▽bigtriangledown \
    ◁triangleleft ▷triangleright ∑sum ∏prod ∐coprod ∫int ⋀bigwedge ⋁bigvee ⋂bigcap ⋃bigcup \
    ∞infty ∂partial ∇nabla √surd ℓell ℵaleph ℘wp ♭flat ♮natural ♯sharp ♠spadesuit ♣clubsuit \
    ♡heartsuit ♢diamondsuit ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert …ldots ⋯cdots";

/// The same, for the commands of the package `amssymb`.
const AMS_SYMBOLS: &str = "\
    □square ■blacksquare ◇lozenge ◊lozenge ★bigstar ⊩Vdash ⊸multimap ↠twoheadrightarrow \
    ↞twoheadleftarrow ↣rightarrowtail ⇝rightsquigarrow ↝rightsquigarrow ⇉rightrightarrows \
    ⇛Rrightarrow ⊏sqsubset ⊐sqsupset ⊊subsetneq ≼preccurlyeq ≽succcurlyeq ≲lesssim ≳gtrsim \
    ≜triangleq ⊲vartriangleleft ⊳vartriangleright ⊴trianglelefteq ⊵trianglerighteq ⊞boxplus \
    ⊠boxtimes ⋉ltimes ⋊rtimes ⌜ulcorner ⌝urcorner ∴therefore ∵because ✓checkmark";

/// Letters that have a command in text, and no decomposition.
const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi §S ¶P £pounds";

/// Each word is a combining mark, and then the accent that sets it in text.
const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \
    \u{30a}r \u{30b}H \u{30c}v \u{323}d \u{327}c \u{331}b";

/// The combining stroke that makes `≠` of `=`.
const NEGATION: char = '\u{338}';

/// Text for an argument of `\mbox` or `\textsf`. A few symbols need the package `amssymb`.
pub fn tex_text(text: &str) -> String {
    let mut characters = text.nfd().peekable();
    let mut out = String::new();
    while let Some(base) = characters.next() {
        let mut set = character(base);
        while let Some(accent) = characters.peek().and_then(|&it| command(ACCENTS, it)) {
            set = format!("\\{accent}{{{set}}}");
            characters.next();
        }
        if characters.next_if_eq(&NEGATION).is_some() {
            set = format!("\\mbox{{\\ooalign{{{set}\\cr\\hidewidth$/$\\hidewidth}}}}");
        }
        out += &set;
        // TeX would join `--` to a dash, and `''` to a quotation mark.
        if matches!(base, '-' | '\'' | ',') && characters.peek() == Some(&base) {
            out += "\\/";
        }
    }
    out
}

/// Definitions that let `text` compile without `amssymb`, if less prettily.
pub(super) fn substitutes(text: &str) -> String {
    let symbols = entries(AMS_SYMBOLS).map(|(symbol, name)| (name, boxed(symbol)));
    let fonts = ["mathbb", "mathfrak"].map(|name| (name, "\\mathbf".into()));
    let is_used = |name| ["$", "{"].iter().any(|end| text.contains(&format!("$\\{name}{end}")));
    let used = symbols.chain(fonts).filter(|it| is_used(it.0));
    // LaTeX itself defines some of them, as errors. So a command that it lacks tells of the package.
    let define =
        |(name, body)| format!("\\ifdefined\\backepsilon\\else\\def\\{name}{{{body}}}\\fi\n");
    used.map(define).collect()
}

fn entries(table: &'static str) -> impl Iterator<Item = (char, &'static str)> {
    table.split(' ').filter_map(|word| word.chars().next().map(|it| (it, &word[it.len_utf8()..])))
}

fn command(table: &'static str, character: char) -> Option<&'static str> {
    entries(table).find(|it| it.0 == character).map(|it| it.1)
}

fn character(it: char) -> String {
    match it {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{it}"),
        '<' | '>' | '|' => format!("${it}$"),
        '\\' => "$\\backslash$".into(),
        '~' => "$\\sim$".into(),
        '^' => "\\^{}".into(),
        '`' => "\\`{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        ' '..='~' => it.into(),
        '−' => "$-$".into(),
        '′' => "$'$".into(),
        '⟦' => "$[\\![$".into(),
        '⟧' => "$]\\!]$".into(),
        _ => named(it).or_else(|| styled(it)).unwrap_or_else(|| boxed(it)),
    }
}

fn named(it: char) -> Option<String> {
    let symbol = command(SYMBOLS, it).or_else(|| command(AMS_SYMBOLS, it));
    let letter = || Some(format!("{{\\{}}}", command(LETTERS, it)?));
    symbol.map(|name| format!("$\\{name}$")).or_else(letter)
}

/// A character that is another in a different style: `₁`, `²`, `ℕ` or `𝒟`.
fn styled(it: char) -> Option<String> {
    let plain: String = once(it).nfkd().collect();
    let is_capital = plain.chars().all(|it| it.is_ascii_uppercase());
    let font = match it {
        _ if plain.starts_with(it) => return None,
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => {
            return Some(format!("\\textsubscript{{{}}}", tex_text(&plain)));
        }
        '¹' | '²' | '³' | '⁰'..='ⁿ' | 'ʰ'..='ˤ' | 'ᴬ'..='ᶿ' => {
            return Some(format!("\\textsuperscript{{{}}}", tex_text(&plain)));
        }
        'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐' => "mathbb",
        'ℋ' | 'ℐ' | 'ℒ' | 'ℛ' | 'ℬ' | 'ℰ' | 'ℱ' | 'ℳ' | '𝒜'..='𝔃' if is_capital => {
            "mathcal"
        }
        'ℌ' | 'ℑ' | 'ℜ' | 'ℨ' | 'ℭ' | '𝔄'..='𝔷' => "mathfrak",
        '𝐀'..='𝐳' => "mathbf",
        '𝐴'..='𝑧' | 'ℎ' => "mathit",
        _ => return None,
    };
    Some(format!("$\\{font}{{{plain}}}$"))
}

fn boxed(it: char) -> String {
    format!("\\fbox{{\\tiny{:04X}}}", u32::from(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_is_set_by_its_command_or_from_its_parts() {
        assert_eq!(tex_text("a_b#-->"), r"a\_b\#-\/-$>$");
        assert_eq!(tex_text("Γ₁ℕ"), r"$\Gamma$\textsubscript{1}$\mathbb{N}$");
        assert_eq!(tex_text("gödel"), r#"g\"{o}del"#);
        assert_eq!(tex_text("型"), r"\fbox{\tiny578B}");
    }

    #[test]
    fn every_character_becomes_printable_ascii_with_balanced_braces() {
        for it in ('\0'..='\u{2bff}').chain('𝐀'..='𝟿') {
            let set = tex_text(&it.to_string());
            assert!(set.chars().all(|it| matches!(it, ' '..='~')), "{set}");
            let bare = set.replace("\\{", "").replace("\\}", "");
            assert_eq!(bare.matches('{').count(), bare.matches('}').count(), "{set}");
        }
    }
}
