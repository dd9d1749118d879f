//! Which of several tables to read.

use tgraph_core::io::{Error, ErrorKind, OptionName};
use tgraph_core::message;

const MOST_LISTED: usize = 20;

/// What the user asked for with `--table`, less the parts that outer archives have used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wish(Option<String>);

impl Wish {
    pub(crate) fn new(name: Option<&str>) -> Self {
        Self(name.map(str::to_owned))
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.0.as_deref()
    }

    /// Grants the wish if it names one of `names`, in full or without its folder, and keeps what
    /// follows a further slash for the file chosen.
    pub(crate) fn grant(&mut self, names: &[&str]) -> Option<usize> {
        let wish = self.0.as_deref()?;
        let slashes = wish.rmatch_indices('/').map(|(at, _)| at);
        let (index, end) = std::iter::once(wish.len())
            .chain(slashes)
            .find_map(|end| Some((position(names, &wish[..end])?, end)))?;
        self.0 = wish.get(end + 1..).map(str::to_owned);
        Some(index)
    }

    /// An error if no archive or workbook had a use for the wish.
    pub(crate) fn check_granted(&self) -> Result<(), Error> {
        let Some(wish) = &self.0 else {
            return Ok(());
        };
        let cause = "names nothing in this file, which is one table";
        let error = Error::new(ErrorKind::Option, cause).found(wish);
        Err(error.advising(message!("Leave out {}", OptionName("table"))))
    }

    /// The error for a `container` in which neither the wish nor the content singles out one of
    /// `names`, each of which is a `noun`.
    pub(crate) fn unsettled(&self, container: &str, noun: &str, names: &[&str]) -> Error {
        let (count, list) = (names.len(), listed(names));
        let advice = message!("Choose one with {} NAME", OptionName("table"));
        match &self.0 {
            _ if names.is_empty() => {
                Error::new(ErrorKind::Empty, format!("the {container} holds no {noun}"))
            }
            Some(wish) => {
                let cause =
                    format!("names no single {noun} of the {container}, which holds {list}");
                let error = Error::new(ErrorKind::Option, cause).found(wish);
                error.advising(advice)
            }
            None => {
                let cause = format!("the {container} holds {count} {noun}s: {list}");
                Error::new(ErrorKind::Ambiguous, cause).advising(advice)
            }
        }
    }
}

/// The one name that is `wanted`, by the strictest likeness that any name has.
fn position(names: &[&str], wanted: &str) -> Option<usize> {
    let lower = wanted.to_lowercase();
    let likenesses: [&dyn Fn(&str) -> bool; 4] = [
        &|name| name == wanted,
        &|name| base_name(name) == wanted,
        &|name| name.to_lowercase() == lower,
        &|name| base_name(name).to_lowercase() == lower,
    ];
    let mut matches = likenesses.iter().map(|is_like| {
        let indices = (0..names.len()).filter(|&index| is_like(names[index]));
        indices.take(2).collect::<Vec<_>>()
    });
    match matches.find(|indices| !indices.is_empty())?[..] {
        [index] => Some(index),
        _ => None,
    }
}

/// What follows the last slash.
pub(crate) fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The text with escapes such as `%3A` undone.
pub(crate) fn percent_decoded(text: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    while let [first, after @ ..] = rest {
        let digits = after
            .get(..2)
            .filter(|it| it.iter().all(u8::is_ascii_hexdigit));
        let escaped = digits.and_then(|it| u8::from_str_radix(str::from_utf8(it).ok()?, 16).ok());
        let escaped = escaped.filter(|_| *first == b'%');
        bytes.push(escaped.unwrap_or(*first));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn listed(names: &[&str]) -> String {
    let shown = names.iter().take(MOST_LISTED);
    let mut parts: Vec<String> = shown.map(|name| format!("`{name}`")).collect();
    if names.len() > MOST_LISTED {
        parts.push(format!("and {} more", names.len() - MOST_LISTED));
    }
    parts.join(", ")
}
