//! Sentences that name options, which each front end spells in its own way.

use std::cell::RefCell;
use std::fmt;

use super::escape::for_terminal;

/// An option that a [`Message`] names, in lower case with hyphens, such as `date-order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OptionName(pub &'static str);

/// The text of an error or a hint, with the options that it names kept apart from its other words.
///
/// `Display` spells an option as the command's flag. Any string converts to a message that names no
/// option, whatever it holds. [`message!`](crate::message) makes one that does.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::OptionName;
///
/// let label = "--all";
/// let hint = tgraph_core::message!("to leave out {label}, give {}", OptionName("without"));
/// assert_eq!(hint.to_string(), "to leave out --all, give --without");
/// assert_eq!(hint.spelled(str::to_uppercase), "to leave out --all, give WITHOUT");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Option(&'static str),
}

impl Message {
    /// The names of the options, in the order in which they appear.
    pub fn options(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Option(name) => Some(*name),
        })
    }

    /// The text, with each option as `spell` writes its name.
    pub fn spelled(&self, spell: impl Fn(&str) -> String) -> String {
        let parts = self.0.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Option(name) => spell(name),
        });
        parts.collect()
    }

    /// Adjacent texts are joined, so that messages that read alike are equal.
    fn append(&mut self, more: Self) {
        for part in more.0 {
            match (self.0.last_mut(), part) {
                (Some(Part::Text(last)), Part::Text(text)) => last.push_str(&text),
                (_, part) => self.0.push(part),
            }
        }
    }

    pub(super) fn for_terminal(mut self) -> Self {
        for part in &mut self.0 {
            if let Part::Text(text) = part {
                *text = for_terminal(text).into_owned();
            }
        }
        self
    }
}

impl<T: Into<String>> From<T> for Message {
    fn from(text: T) -> Self {
        let text = Some(text.into()).filter(|text| !text.is_empty());
        Self(text.map(Part::Text).into_iter().collect())
    }
}

impl From<OptionName> for Message {
    fn from(option: OptionName) -> Self {
        Self(vec![Part::Option(option.0)])
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(|name| format!("--{name}")))
    }
}

/// Formats a [`Message`](crate::io::Message), as `format!` does a string.
///
/// Each `{}` takes an [`OptionName`](crate::io::OptionName), a message or a string, and keeps its
/// options. A variable that is named in the template, as in `{label:?}`, is only ever text.
#[macro_export]
macro_rules! message {
    ($template:literal $(, $part:expr)* $(,)?) => {
        $crate::io::MessageDraft::compose(|draft| {
            draft.write(format_args!($template $(, draft.part($part))*));
        })
    };
}

/// Takes the text and the parts of [`message!`] in the order in which they are formatted.
#[doc(hidden)]
#[derive(Debug)]
pub struct MessageDraft(RefCell<Message>);

impl MessageDraft {
    pub fn compose(fill: impl FnOnce(&Self)) -> Message {
        let draft = Self(RefCell::default());
        fill(&draft);
        draft.0.into_inner()
    }

    /// Formatting this adds the part to the draft, and so bypasses the formatter.
    pub fn part(&self, part: impl Into<Message>) -> impl fmt::Display {
        let part = part.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().append(part.clone());
            Ok(())
        })
    }

    pub fn write(mut self: &Self, arguments: fmt::Arguments<'_>) {
        // Writing to memory cannot fail.
        let _ = fmt::write(&mut self, arguments);
    }
}

impl fmt::Write for &MessageDraft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().append(text.into());
        Ok(())
    }
}
