//! The warnings, or the choices, that are gathered while a file is read.

use super::Message;

/// Messages, each also as text, since `Report::warnings` lends out strings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Notes {
    messages: Vec<Message>,
    texts: Vec<String>,
}

impl Notes {
    pub(super) fn messages(&self) -> &[Message] {
        &self.messages
    }

    pub(super) fn texts(&self) -> &[String] {
        &self.texts
    }

    pub(super) fn len(&self) -> usize {
        self.messages.len()
    }

    pub(super) fn insert(&mut self, index: usize, note: impl Into<Message>) {
        let note = note.into();
        self.texts.insert(index, note.to_string());
        self.messages.insert(index, note);
    }

    pub(super) fn push(&mut self, note: impl Into<Message>) {
        self.insert(self.len(), note);
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(&str) -> bool) {
        self.messages.retain(|note| keeps(&note.to_string()));
        self.texts.retain(|text| keeps(text));
    }

    pub(super) fn extend(&mut self, notes: impl IntoIterator<Item: Into<Message>>) {
        for note in notes {
            self.push(note);
        }
    }
}
