//! Finds the vertex that an argument names.

use tgraph_core::io::typed_labels;
use tgraph_core::{Dataset, Labels, Vertex};
use unicode_normalization::UnicodeNormalization;

use super::label::text_of;
use crate::{Error, ErrorKind, Result};

const SUGGESTIONS: usize = 3;
const MOST_NAMESAKES: usize = 12;
/// Edit distance is quadratic, and labels may be long.
const COMPARED_CHARACTERS: usize = 64;

/// The vertex with this label. The error names the nearest labels.
pub(crate) fn find_vertex(labels: &Labels, wanted: &str) -> Result<Vertex> {
    labelled(labels, wanted).ok_or_else(|| {
        unknown(match nearest(labels.iter(), wanted).as_str() {
            "" => format!("there is no vertex {wanted:?}; the file has no vertices"),
            nearest => format!("there is no vertex {wanted:?}; the nearest labels are {nearest}"),
        })
    })
}

/// The vertex with this label, or else the station of the platform with this id, or else the only
/// one with this title, in this letter case or any.
pub(super) fn find_titled_vertex(dataset: &Dataset, wanted: &str) -> Result<Vertex> {
    let labels = dataset.labels();
    let by_platform = || dataset.timetable()?.station_of_id(wanted);
    if let Some(vertex) = labelled(labels, wanted).or_else(by_platform) {
        return Ok(vertex);
    }
    if !dataset.has_titles() {
        return find_vertex(labels, wanted);
    }
    let titled = || {
        let vertices = (0..labels.len()).map(Vertex::from_index);
        vertices.filter_map(|vertex| Some((vertex, dataset.title(vertex)?)))
    };
    let fold = |text: &str| text.trim().to_lowercase().nfc().collect::<String>();
    let folded = fold(wanted);
    let mut namesakes: Vec<_> = titled()
        .filter(|(_, title)| fold(title) == folded)
        .collect();
    if namesakes.iter().any(|&(_, title)| title == wanted) {
        namesakes.retain(|&(_, title)| title == wanted);
    }
    Err(unknown(match namesakes[..] {
        [(vertex, _)] => return Ok(vertex),
        [] => format!(
            "there is no stop {wanted:?}; the nearest names are {}, and the nearest ids {}",
            nearest(titled().map(|(_, title)| title), wanted),
            nearest(labels.iter(), wanted)
        ),
        _ => {
            let ids = namesakes
                .iter()
                .map(|&(vertex, _)| format!("{:?}", text_of(labels, vertex)));
            let more = if namesakes.len() > MOST_NAMESAKES {
                " and more"
            } else {
                ""
            };
            let ids = ids.take(MOST_NAMESAKES).collect::<Vec<_>>().join(", ");
            format!(
                "{} stops are named {wanted:?}; give one by its id: {ids}{more}",
                namesakes.len()
            )
        }
    }))
}

/// Text files are read with accents composed, and an argument may have them apart. A typed
/// column writes a date in one way, and an argument may have it in another.
fn labelled(labels: &Labels, wanted: &str) -> Option<Vertex> {
    (labels.vertex(wanted))
        .or_else(|| labels.vertex(&wanted.nfc().collect::<String>()))
        .or_else(|| {
            typed_labels(wanted)
                .iter()
                .find_map(|label| labels.vertex(label))
        })
}

fn unknown(message: String) -> Error {
    Error::new(ErrorKind::UnknownVertex, message)
}

/// The few texts most like `wanted`, quoted. A part of a name, such as `Central` of `Central
/// Station`, is nearer than any misspelling.
fn nearest<'a>(texts: impl Iterator<Item = &'a str>, wanted: &str) -> String {
    let start = |text: &str| text.chars().take(COMPARED_CHARACTERS).collect::<String>();
    let folded = start(wanted).to_lowercase();
    let distance = |text| {
        let text = start(text).to_lowercase();
        let is_part = text.contains(' ') && text.contains(&folded);
        if is_part {
            0
        } else {
            strsim::levenshtein(&text, &folded)
        }
    };
    let mut ranked: Vec<_> = texts.map(|text| (distance(text), text)).collect();
    ranked.sort_by_key(|&(distance, _)| distance);
    let mut shown = Vec::new();
    for quoted in ranked.iter().map(|(_, text)| format!("{:?}", start(text))) {
        if !shown.contains(&quoted) {
            shown.push(quoted);
        }
        if shown.len() == SUGGESTIONS {
            break;
        }
    }
    shown.join(", ")
}
