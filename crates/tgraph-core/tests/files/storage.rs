//! The binary format, safe writing, and harmless labels.

use std::{fs, io};

use tgraph_core::io::{
    ErrorKind, Format, Kind, Reader, for_csv, for_terminal, write_atomically, write_network,
    write_stored,
};
use tgraph_core::{Budget, NetworkBuilder};

use crate::{edges, gzip, lines, read, refusal, refusal_with, written};

fn binary() -> Vec<u8> {
    written(&read("a b 1.5\nc b 2\nb c 2\n").0, Format::Binary)
}

/// Recomputes both checksums, as a faulty writer would have.
pub(crate) fn resealed(mut file: Vec<u8>) -> Vec<u8> {
    let end = file.len() - 4;
    let header = crc32fast::hash(&file[..20]).to_le_bytes();
    let payload = crc32fast::hash(&file[24..end]).to_le_bytes();
    file[20..24].copy_from_slice(&header);
    file[end..].copy_from_slice(&payload);
    file
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    let file = binary();
    assert_eq!(edges(gzip(&file)), "a>b@1.5 b>c@2 c>b@2");
    for length in 1..file.len() {
        assert_eq!(
            refusal(&file[..length]).kind(),
            ErrorKind::Truncated,
            "at {length}"
        );
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(refusal(damaged).kind(), ErrorKind::Corrupt, "at bit {bit}");
    }
    assert_eq!(
        refusal([&file[..], b"x"].concat()).kind(),
        ErrorKind::Corrupt
    );
}

#[test]
fn a_later_version_or_kind_asks_for_an_upgrade() {
    for (byte, value) in [(8, 4), (10, 99)] {
        let mut file = binary();
        file[byte] = value;
        assert_eq!(refusal(resealed(file)).kind(), ErrorKind::NewerVersion);
    }
    assert_eq!(
        refusal("#tgraph:file {\"version\":4}\na b 1\n").kind(),
        ErrorKind::NewerVersion
    );
}

#[test]
fn values_are_stored_by_kind() {
    let mut file = Vec::new();
    write_stored(&mut file, Kind::Model, &vec![(0.5, "a")]).unwrap();
    let open = || Reader::new().open(file.as_slice(), "file").unwrap();
    assert_eq!(
        open().stored::<Vec<(f64, String)>>(Kind::Model).unwrap().0,
        [(0.5, "a".to_owned())]
    );
    assert_eq!(
        open().stored::<u8>(Kind::Policy).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    assert_eq!(
        open().stored::<u8>(Kind::Model).unwrap_err().kind(),
        ErrorKind::Corrupt
    );
    assert_eq!(
        refusal(&file).to_string(),
        "file: the file holds a model, not a graph"
    );
}

#[test]
fn a_forged_length_allocates_nothing() {
    let mut file = Vec::new();
    write_stored(&mut file, Kind::Result, &(u64::MAX >> 8)).unwrap();
    let input = Reader::new().open(file.as_slice(), "file").unwrap();
    assert_eq!(
        input.stored::<String>(Kind::Result).unwrap_err().kind(),
        ErrorKind::Corrupt
    );
}

#[test]
fn a_binary_graph_obeys_the_memory_limit() {
    let file = written(
        &read(lines(10_000, |i| format!("1 2 {i}"))).0,
        Format::Binary,
    );
    let reader = Reader::new().with_budget(Budget::new().with_memory_limit(2 * file.len() as u64));
    assert_eq!(refusal_with(&reader, file).flag(), Some("--memory-limit"));
}

#[test]
fn text_refuses_a_label_that_it_could_not_read_back() {
    let network = NetworkBuilder::new().contact("", "b", 1).build().unwrap();
    let error = write_network(io::sink(), &network, Format::Text).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidInput);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.txt");
    fs::write(&path, "old").unwrap();
    let failed = write_atomically(&path, |out| {
        out.write_all(&vec![b'x'; 1 << 20])?;
        assert_eq!(fs::read_to_string(&path)?, "old");
        Err(io::Error::other("disk full"))
    });
    assert_eq!(failed.unwrap_err().to_string(), "disk full");
    assert!(
        std::panic::catch_unwind(|| write_atomically(&path, |_| panic!("interrupted"))).is_err()
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    write_atomically(&path, |out| out.write_all(b"new")).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_outlast_a_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    write_atomically(&link, |out| out.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o640
    );

    fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
    let refused = write_atomically(&file, |_| Ok(())).unwrap_err();
    assert_eq!(refused.kind(), io::ErrorKind::PermissionDenied);
}

#[test]
fn labels_are_made_harmless() {
    for (label, field) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-A1", "'-A1"),
        ("@x", "'@x"),
        (" =x", "\"' =x\""),
        ("\tx", "\"'\tx\""),
        ("a;=b", "\"a;=b\""),
        ("-12", "-12"),
        ("Zoë", "Zoë"),
    ] {
        assert_eq!(for_csv(label), field);
    }
    assert_eq!(
        for_terminal("a\u{202e}b\u{9b}\r Zoë"),
        r"a\u{202e}b\u{9b}\r Zoë"
    );
}
