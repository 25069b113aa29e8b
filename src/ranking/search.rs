//! Finding text whatever its case and accents, so that `eowyn` finds Éowyn and `strasse` Straße.
//!
//! Only Latin letters are spelled in ASCII. Transliterating other scripts would match words that merely sound alike.

use any_ascii::any_ascii_char;
use icu_casemap::CaseMapper;
use icu_normalizer::properties::CanonicalCombiningClassMap;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};

/// The text that is searched for.
pub(super) struct SearchTerm {
    lowercase: String,
    folded: String,
}

impl SearchTerm {
    pub fn new(text: &str) -> Self {
        let lowercase = text.to_lowercase();
        // Nothing is left of a lone accent, and the empty text is in every label.
        let folded = Some(fold(text)).filter(|folded| !folded.is_empty());
        Self { folded: folded.unwrap_or_else(|| lowercase.clone()), lowercase }
    }

    pub fn is_in(&self, text: &str) -> bool {
        if text.is_ascii() {
            return text.to_ascii_lowercase().contains(&self.folded);
        }
        // Folding can join the end of a match to the character after it, as in decomposed Hangul.
        text.to_lowercase().contains(&self.lowercase) || fold(text).contains(&self.folded)
    }
}

fn fold(text: &str) -> String {
    let mut bare = String::with_capacity(text.len());
    for letter in DecomposingNormalizer::new_nfkd().normalize_iter(text.chars()).filter(|&c| !is_accent(c)) {
        match any_ascii_char(letter) {
            ascii if is_latin_letter(letter) && !ascii.is_empty() => bare.push_str(ascii),
            _ => bare.push(letter),
        }
    }
    // Composed again, so that a syllable of Hangul or kana is not found inside another.
    ComposingNormalizer::new_nfc().normalize(&CaseMapper::new().fold_string(&bare)).into_owned()
}

/// The points of Hebrew, Arabic and Syriac, and the marks above, below or beside a letter. The vowel signs
/// of Indic scripts and Thai, and the voicing marks of kana, have other classes: they make another word.
fn is_accent(character: char) -> bool {
    matches!(CanonicalCombiningClassMap::new().get_u8(character), 10..=36 | 200..)
}

/// Beyond ASCII. Those such as ø, ł, ß and æ have no accent that decomposing would split off.
fn is_latin_letter(character: char) -> bool {
    let in_latin_block = matches!(character, '\u{c0}'..='\u{2af}' | '\u{1e00}'..='\u{1eff}' | '\u{2c60}'..='\u{2c7f}' | '\u{a720}'..='\u{a7ff}');
    in_latin_block && character.is_alphabetic()
}

#[cfg(test)]
mod tests {
    use super::SearchTerm;

    fn finds(term: &str, text: &str) -> bool {
        SearchTerm::new(term).is_in(text)
    }

    #[test]
    fn spellings_that_differ_in_case_or_accents_find_each_other() {
        for spellings in [
            &["eowyn", "Éowyn", "E\u{301}OWYN", "èowyn"][..],
            &["strasse", "Straße", "STRAẞE"],
            &["soren", "Søren", "SØREN"],
            &["lodz", "Łódź"],
            &["isik", "İşık", "IŞIK", "i\u{307}sik"],
            &["dang nguyen", "Đặng Nguyễn"],
            &["aesir", "Æsir"],
            &["oeuvre", "Œuvre"],
            &["thor", "Þór"],
            &["office", "oﬃce", "ＯＦＦＩＣＥ"],
            &["οδυσσευς", "ΟΔΥΣΣΕΥΣ", "Οδυσσεύς", "οδυσσευσ"],
            &["петр", "Пётр"],
            &["محمد", "مُحَمَّد"],
            &["한", "\u{1112}\u{1161}\u{11ab}"],
        ] {
            for (term, text) in spellings.iter().flat_map(|a| spellings.iter().map(move |b| (a, b))) {
                assert!(finds(term, &format!("the {text}!")), "{term} does not find {text}");
            }
        }
    }

    #[test]
    fn other_words_are_not_found() {
        let pairs =
            [("bei", "北京"), ("petr", "Пётр"), ("か", "が"), ("하", "한"), ("कल", "कुल"), ("x", "2×3")];
        for (term, text) in pairs.into_iter().chain([("\u{301}", "ana"), ("\u{301}", "北京")]) {
            assert!(!finds(term, text), "{term} finds {text}");
        }
    }

    #[test]
    fn whatever_holds_the_term_in_lower_case_is_found() {
        let alphabet: Vec<char> =
            "aKk\u{212a}iIİıßẞΣσςé\u{301}\u{307}\u{345}\u{1112}\u{1161}\u{11ab}か\u{3099} ".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = |most: usize| -> String {
            (0..random.usize(..=most)).map(|_| alphabet[random.usize(..alphabet.len())]).collect()
        };
        let mut pairs: Vec<(String, String)> = (0..50_000).map(|_| (text(2), text(6))).collect();
        pairs.retain(|(term, text)| text.to_lowercase().contains(&term.to_lowercase()));
        assert!(pairs.iter().filter(|(term, _)| !term.is_empty()).count() > 1000);
        for (term, text) in pairs {
            assert!(finds(&term, &text), "{term:?} does not find {text:?}");
        }
    }
}
