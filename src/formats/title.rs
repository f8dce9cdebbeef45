//! Telling a title from a first row. A doubtful line is data, so that a mistyped row is refused and not dropped.

use super::text::{Line, tokens};

const MOST_TITLES: usize = 20;

/// How many of the first lines are titles.
pub(super) fn count(lines: &[Line]) -> usize {
    lines.windows(2).take(MOST_TITLES).take_while(|pair| is_title(pair[0].text, pair[1].text)).count()
}

fn is_title(line: &str, next: &str) -> bool {
    let lower = line.get(..line.len().min(256)).unwrap_or(line).to_lowercase();
    let begins_block = lower.starts_with("columns 1 ") || lower.starts_with("column 1");
    if lower.contains("matrix dimensions") && line.starts_with(|c: char| c.is_ascii_digit()) || begins_block {
        return false;
    }
    if line.starts_with("z = Z(") {
        return true;
    }
    if let Some(open) = line.find(['[', '{']).or(line.starts_with('(').then_some(0)) {
        let Some(close) = line.rfind([']', '}', ')']).filter(|&close| close > open) else { return false };
        let unclosed = line.matches(['[', '{', '(']).count() != line.matches([']', '}', ')']).count();
        let has_word = |part: &str| part.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().count() > 2);
        let assigned = line[..open].trim_end().ends_with(['=', '(']) && !has_word(&line[close..]);
        return !unclosed && !assigned && line.split(['[', ']', '{', '}', '(', ')']).step_by(2).any(has_word);
    }
    let (entries, words): (Vec<&str>, Vec<&str>) = tokens(line).partition(|token| is_entry(token));
    let words: Vec<&str> = words.into_iter().filter(|word| word.chars().any(is_letter)).collect();
    if words.is_empty() {
        // A rule of dashes or stars.
        return entries.is_empty() && !line.contains(|c: char| c.is_ascii_digit() || c == '.' || c == ' ');
    }
    if entries.is_empty() {
        let repeats_a_symbol = words.len() > 1 && words.iter().all(|word| word.len() <= 2 && *word == words[0]);
        return !repeats_a_symbol;
    }
    let short_words = words.iter().all(|word| word.chars().count() <= 2);
    let like_next = tokens(line).count() == tokens(next).count();
    let named_row = line.rsplit_once(['=', ':']).is_some_and(|(_, row)| {
        tokens(row).all(is_entry) && tokens(row).count() == tokens(next).count() && entries.len() > words.len()
    });
    !(entries.len() > words.len() + 2 || named_row || like_next && (entries.len() > words.len() || short_words))
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || !c.is_ascii()
}

/// Whether a token is, or was meant to be, an entry.
fn is_entry(token: &str) -> bool {
    let digits = token.bytes().filter(u8::is_ascii_digit).count();
    let others = token.chars().count() - digits;
    token.parse::<f64>().is_ok()
        || digits > 2 * others
        || token.contains('^') && others <= 4
        || token.contains("Z(")
        || ["true", "false", "na", "."].iter().any(|word| token.eq_ignore_ascii_case(word))
}
