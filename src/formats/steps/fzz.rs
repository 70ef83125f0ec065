//! Files with one step a line, and fzz's format in particular.

use crate::error::{Result, fail, quoted};
use crate::filtration::Intake;
use crate::formats::place::on_line;
use crate::formats::text::lines::Lines;
use crate::host::Buf;
use crate::settings::Format;

/// The line without its comment and the space around it.
#[inline]
fn content(line: &str) -> &str {
    let bytes = line.as_bytes();
    let starts_comment =
        |at: usize| matches!(bytes[at], b'#' | b'%') || bytes[at..].starts_with(b"//");
    line[..(0..bytes.len()).find(|&at| starts_comment(at)).unwrap_or(bytes.len())].trim()
}

/// The words of a line. A comma or a semicolon parts them only if it ends the first word, as when
/// a spreadsheet saved the file: elsewhere a comma may be part of a number.
#[inline]
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    let line = content(line);
    let after_first = line.trim_start_matches('"').trim_start_matches(char::is_alphanumeric);
    let next = after_first.trim_start_matches(['"', ' ']).chars().next();
    let separator = next.filter(|c| matches!(c, ',' | ';'));
    line.split(move |c: char| c.is_whitespace() || c == '"' || Some(c) == separator)
        .filter(|word| !word.is_empty())
}

/// The letter, in lower case, that a line's first word stands for.
#[inline]
pub(crate) fn action(word: &str) -> Option<u8> {
    let names = [
        ("i", b'i'),
        ("d", b'd'),
        ("r", b'r'),
        ("insert", b'i'),
        ("delete", b'd'),
        ("remove", b'r'),
    ];
    names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, letter)| letter)
}

fn is_number(word: &str) -> bool {
    word.replace(',', ".").parse::<f64>().is_ok()
}

pub(crate) fn is_step(line: &str) -> bool {
    let mut words = words(line);
    words.next().and_then(action).is_some() && words.next().is_some_and(is_number)
}

/// Whether a step comes after no more than a title and a count.
pub(crate) fn begin_soon(lines: &mut Lines) -> Result<bool> {
    let mut others = 0;
    while let Some((_, line)) = lines.next()?.filter(|_| others < 3) {
        if is_step(&line) {
            return Ok(true);
        }
        others += usize::from(!content(&line).is_empty());
    }
    Ok(false)
}

/// Whether a text with no step near its start still looks like steps: a count alone, or lines that begin as steps do.
pub(crate) fn may_be_faulty_steps(lines: &mut Lines) -> Result<bool> {
    let mut others = 0;
    while let Some((_, line)) = lines.next()?.filter(|_| others < 8) {
        if words(&line).next().and_then(action).is_some() {
            return Ok(true);
        }
        others += usize::from(!content(&line).is_empty());
    }
    Ok(others < 3)
}

/// The one line of prose that may stand before the first step.
#[derive(Default)]
pub(crate) struct Title {
    is_met: bool,
}

impl Title {
    /// Whether this line is the title, and not a step that was mistyped.
    pub fn passes_over(&mut self, number: u64, line: &str, notes: &mut Vec<String>) -> bool {
        let is_prose = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
        let is_title = !self.is_met
            && words(line).next().and_then(action).is_none()
            && words(line).skip(1).any(is_prose);
        if is_title {
            notes.push(format!("line {number} was passed over as a title"));
            self.is_met = true;
        }
        is_title
    }
}

/// GUDHI's format is chosen only where a file cannot be fzz's with a slip in it.
pub(crate) fn recognise(lines: &mut Lines) -> Result<Format> {
    let (mut has_fraction, mut has_faces) = (false, false);
    while let Some((_, line)) = lines.next()? {
        let mut words = words(&line);
        let Some(letter) = words.next().and_then(action) else { continue };
        has_fraction |=
            words.next().is_some_and(|word| word.parse::<i64>().is_err() && is_number(word));
        match (letter, words.count()) {
            (b'r', 1..) => return Ok(Format::Gudhi),
            (b'i', 0) => {}
            (b'i', 2..) => has_faces = true,
            _ => break,
        }
        if has_fraction && has_faces {
            return Ok(Format::Gudhi);
        }
    }
    Ok(Format::Fzz)
}

/// The common case, a letter and numbers parted by single spaces, read without a second look.
#[inline]
fn plain(line: &[u8], vertices: &mut Buf<u32>) -> Option<u8> {
    let [letter @ (b'i' | b'd'), b' ', rest @ ..] = line else { return None };
    for word in rest.split(|&byte| byte == b' ') {
        let digits = (1..=9).contains(&word.len()) && word.iter().all(u8::is_ascii_digit);
        let vertex =
            digits.then(|| word.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')))?;
        vertices.push(vertex).ok()?;
    }
    Some(*letter)
}

/// Any other step, from its first word and the rest. Returns its letter, as `plain` does.
fn parse_step<'a>(
    first: &str,
    rest: impl Iterator<Item = &'a str>,
    vertices: &mut Buf<u32>,
) -> Result<u8> {
    let Some(letter @ (b'i' | b'd')) = action(first) else {
        fail!(Parse, "a step starts with `i` or `d`, not {}{}", quoted(first), hint(first));
    };
    vertices.clear();
    for word in rest {
        let Ok(vertex) = word.parse() else {
            fail!(
                Parse,
                "{} is not a vertex, a whole number from 0 to {}{}",
                quoted(word),
                u32::MAX,
                hint(word)
            );
        };
        vertices.push(vertex)?;
    }
    Ok(letter)
}

pub(crate) fn read(
    lines: &mut Lines,
    sink: &mut dyn Intake,
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut vertices = Buf::new();
    let mut steps = 0u64;
    // A number alone before the first step is their count. This is its line and its value.
    let mut promised = None;
    let mut title = Title::default();
    while let Some((number, line)) = lines.next()? {
        vertices.clear();
        let letter = match plain(line.as_bytes(), &mut vertices) {
            Some(letter) => letter,
            None => {
                sink.poll(16 + line.len())?;
                let mut words = words(&line);
                let Some(first) = words.next() else { continue };
                if steps == 0
                    && promised.is_none()
                    && words.clone().next().is_none()
                    && let Ok(count) = first.parse::<u64>()
                {
                    promised = Some((number, count));
                    continue;
                }
                if steps == 0 && title.passes_over(number, &line, notes) {
                    continue;
                }
                parse_step(first, words, &mut vertices).map_err(on_line(number))?
            }
        };
        sink.at_line(number);
        let made = if letter == b'i' { sink.insert(&vertices) } else { sink.delete(&vertices) };
        made.map_err(on_line(number))?;
        steps += 1;
    }
    match promised {
        Some((line, count)) if count != steps => {
            fail!(Parse, "line {line}: the file promises {count} steps, but has {steps}")
        }
        None if steps == 0 && title.is_met => {
            fail!(Parse, "line 1: the file has text but no steps")
        }
        _ => Ok(()),
    }
}

fn hint(word: &str) -> &'static str {
    let looks_like_gudhi = action(word) == Some(b'r') || word.contains('.') && is_number(word);
    if looks_like_gudhi { " (for a GUDHI file, set `format` to gudhi)" } else { "" }
}
