//! Programs written against earlier releases. The test is that they still compile: each names every
//! public path, signature, field, variant and trait implementation of its release.

#[allow(warnings, clippy::all, clippy::pedantic)]
mod first_release {
    include!("dadf79f.rs");
}

#[allow(warnings, clippy::all, clippy::pedantic)]
mod second_release {
    include!("a801437.rs");
}
