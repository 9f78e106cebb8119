//! Encodings, packing, limits and destinations.

use std::fs;
use std::io::{self, Read, Write};

use flate2::write::GzEncoder;
use kcs_io::ErrorKind::{Invalid, Io, TooLarge};
use kcs_io::{Destination, Format, ReadOptions};
use tempfile::TempDir;

use crate::damage::samples;
use crate::{options, read, read_with, refused, sheets};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_format_takes_every_encoding() {
    for (format, text) in samples() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let halves = text.as_bytes().split_at(text.len() / 2);
        let variants: [Vec<u8>; 8] = [
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            text.chars().map(|c| c as u8).collect(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            gzip(&utf16(&marked, u16::to_le_bytes)),
            [gzip(halves.0), gzip(halves.1)].concat(),
        ];
        let plain = read_with(text, &options(format));
        for variant in variants {
            assert_eq!(read_with(variant, &options(format)).instance(), plain.instance());
        }
    }
}

#[test]
fn a_guessed_code_page_is_a_warning() {
    let latin: Vec<u8> = sheets::PLAIN.chars().map(|c| c as u8).collect();
    assert!(read(latin).warnings()[0].contains("Windows-1252"));
    let mixed = read([b"item,value\n\xe9", "é,1".as_bytes()].concat());
    assert!(mixed.instance().find_item("éé").is_some());
}

#[test]
fn what_is_not_text_is_named() {
    let any = ReadOptions::default();
    refused(b"PK\x03\x04abcd", &any, Invalid, "save the sheet as CSV");
    refused(b"\x7fELF\x02\x01\x01\0", &any, Invalid, "not a text file");
    refused(b"", &any, Invalid, "empty");
    for (format, text) in samples() {
        let packed = gzip(text.as_bytes());
        refused(
            &packed[..packed.len() - 3],
            &options(format),
            Io(io::ErrorKind::UnexpectedEof),
            "gzip",
        );
    }
}

#[test]
fn an_endless_line_is_refused() {
    let error = kcs_io::read(b"NAME ".chain(io::repeat(b'x')), &options(Format::Mps)).unwrap_err();
    assert_eq!(error.kind(), TooLarge);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("answer.sol");
    let destination = Destination::new(&path).unwrap();
    assert!(!path.exists());
    destination.write(|out| Ok(out.write_all(b"old")?)).unwrap();
    let failed = destination.write(|out| {
        out.write_all(&[b'x'; 1 << 20])?;
        Err::<(), _>(io::Error::other("the disk is full").into())
    });
    assert_eq!(failed.unwrap_err().path(), Some(&*path));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    for unwritable in
        [folder.path().into(), folder.path().join("missing/answer.sol"), path.join("x")]
    {
        assert!(
            Destination::new(unwritable).unwrap_err().to_string().contains("cannot be written")
        );
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = TempDir::new().unwrap();
    let (file, link) = (folder.path().join("model.lp"), folder.path().join("link.lp"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&file, &link).unwrap();
    kcs_io::write_file(&link, &read(sheets::PLAIN)).unwrap();
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().starts_with("Maximize"));
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn the_extension_picks_the_format_and_the_packing() {
    let (folder, model) = (TempDir::new().unwrap(), read(sheets::PLAIN));
    let path = folder.path().join("plan.v2.JSON.gz");
    kcs_io::write_file(&path, &model).unwrap();
    assert!(fs::read(&path).unwrap().starts_with(b"\x1f\x8b"));
    let again = kcs_io::read_file(&path, &ReadOptions::default()).unwrap();
    assert_eq!((again.format(), again.instance()), (Some(Format::Json), model.instance()));
}
