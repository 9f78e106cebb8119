//! Merged cells, durations and other cells that are no plain numbers, in every kind of workbook.
#![cfg(feature = "workbooks")]

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use kcs_io::ErrorKind::{Ambiguous, Invalid};
use kcs_io::ReadOptions;
use rust_xlsxwriter::{Format, Formula, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{outline, read, refused};

/// The first row and column of merged cells, and the last.
type Merge = [u16; 4];

/// The cells of a CSV text that are not empty, by row and column.
fn cells(text: &str) -> impl Iterator<Item = (u16, u16, &str)> {
    let rows = (0..).zip(text.lines());
    rows.flat_map(|(row, line)| (0..).zip(line.split(',')).map(move |(at, cell)| (row, at, cell)))
        .filter(|(.., cell)| !cell.is_empty())
}

/// The hours and minutes of a cell like `2:40`.
fn time(cell: &str) -> Option<(u32, u32)> {
    let (hours, minutes) = cell.split_once(':')?;
    hours.parse().ok().zip(minutes.parse().ok())
}

/// Tabs written as CSV, of which the first has the merges. `@45000` is a date, and `=` goes before
/// the result of a formula.
fn xlsx(tabs: &[(&str, &str)], mut merges: &[Merge]) -> Vec<u8> {
    let (mut book, shown) = (Workbook::new(), |code| Format::new().set_num_format(code));
    for (name, text) in tabs {
        let tab = book.add_worksheet().set_name(*name).unwrap();
        for &[top, left, bottom, right] in std::mem::take(&mut merges) {
            tab.merge_range(top.into(), left, bottom.into(), right, "", &Format::new()).unwrap();
        }
        for (row, at, cell) in cells(text) {
            let row = row.into();
            if let Some((hours, minutes)) = time(cell) {
                let format = shown(if hours < 24 { "h:mm" } else { "[h]:mm" });
                tab.write_with_format(row, at, f64::from(hours * 60 + minutes) / 1440.0, &format)
            } else if let Some(day) = cell.strip_prefix('@') {
                tab.write_with_format(row, at, day.parse::<f64>().unwrap(), &shown("yyyy-mm-dd"))
            } else if let Some(result) = cell.strip_prefix('=') {
                tab.write(row, at, Formula::new("Z1").set_result(result))
            } else if let Ok(truth) = cell.parse::<bool>() {
                tab.write(row, at, truth)
            } else if let Ok(number) = cell.parse::<f64>() {
                tab.write(row, at, number)
            } else {
                tab.write(row, at, cell)
            }
            .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The sheet starts below two empty rows, which are one repeated element. `=` is a bare formula.
fn ods(text: &str, merges: &[Merge]) -> Vec<u8> {
    let mut xml = String::from(
        "<office:document-content><office:body><office:spreadsheet>\
         <table:table table:name=\"R&amp;D\">\
         <table:table-row table:number-rows-repeated=\"2\"><table:table-cell/></table:table-row>",
    );
    for (row, line) in (0..).zip(text.lines()) {
        xml += "<table:table-row>";
        for (at, cell) in (0..).zip(line.split(',')) {
            let merge =
                merges.iter().find(|m| (m[0]..=m[2]).contains(&row) && (m[1]..=m[3]).contains(&at));
            xml += &match merge {
                Some(&[top, left, bottom, right]) if (top, left) == (row, at) => format!(
                    "<table:table-cell table:number-rows-spanned=\"{}\" table:number-columns-spanned=\"{}\"",
                    bottom - top + 1,
                    right - left + 1
                ),
                Some(_) => "<table:covered-table-cell".into(),
                None => "<table:table-cell".into(),
            };
            match (time(cell), cell.strip_prefix('=')) {
                (Some((h, m)), _) => write!(xml, " office:time-value=\"PT{h:02}H{m:02}M00S\"/>"),
                (_, Some("")) => write!(xml, " table:formula=\"of:=1\"/>"),
                (_, Some(n)) => write!(xml, " table:formula=\"of:=1\" office:value=\"{n}\"/>"),
                _ if cell.is_empty() => write!(xml, "/>"),
                _ if cell.parse::<f64>().is_ok() => write!(xml, " office:value=\"{cell}\"/>"),
                _ => write!(xml, " office:string-value=\"{cell}\"/>"),
            }
            .unwrap();
        }
        xml += "</table:table-row>";
    }
    xml += "</table:table></office:spreadsheet></office:body></office:document-content>";
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", xml.as_bytes()),
    ])
}

/// Numbers and text only, in the records of MS-XLSB.
fn xlsb(text: &str, merges: &[Merge]) -> Vec<u8> {
    let record = |kind: u8, body: &[u8]| {
        let kind = if kind < 0x80 { vec![kind] } else { vec![kind, 1] };
        [&kind[..], &[body.len() as u8], body].concat()
    };
    let words =
        |all: &[u16]| all.iter().flat_map(|&n| u32::from(n).to_le_bytes()).collect::<Vec<_>>();
    let wide = |text: &str| {
        [words(&[text.len() as u16]), text.bytes().flat_map(|byte| [byte, 0]).collect()].concat()
    };
    let mut sheet = vec![record(0x81, &[]), record(0x94, &words(&[0, 9, 0, 9])), record(0x91, &[])];
    for (row, at, cell) in cells(text) {
        sheet.push(record(0, &words(&[row, 0, 0, 0])));
        sheet.push(match cell.parse::<f64>() {
            Ok(number) => record(5, &[words(&[at, 0]), number.to_le_bytes().into()].concat()),
            Err(_) => record(6, &[words(&[at, 0]), wide(cell)].concat()),
        });
    }
    sheet.push(record(0x92, &[]));
    sheet.extend(merges.iter().map(|m| record(0xB0, &words(&[m[0], m[2], m[1], m[3]]))));
    sheet.push(record(0x82, &[]));
    let tab = [words(&[0, 1]), wide("rId1"), wide("Plan")].concat();
    let book = [record(0x9C, &tab), record(0x90, &[]), record(0x9D, &[]), record(0x84, &[])];
    let links = br#"<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>"#;
    zipped(&[
        ("[Content_Types].xml", b"<Types/>"),
        ("xl/workbook.bin", &book.concat()),
        ("xl/_rels/workbook.bin.rels", links),
        ("xl/worksheets/sheet1.bin", &sheet.concat()),
    ])
}

fn each_kind(text: &str, merges: &[Merge]) -> [Vec<u8>; 3] {
    [xlsx(&[("Plan", text)], merges), ods(text, merges), xlsb(text, merges)]
}

#[test]
fn a_merged_number_counts_for_each_of_its_cells() {
    let sheet = "item,value,cpu,ram\na,5,3,1\nb,9,,2\nc,,7,\ncapacity,,8,";
    let merges = [[1, 2, 2, 2], [2, 1, 3, 1], [3, 2, 3, 3], [4, 2, 4, 3]];
    for book in each_kind(sheet, &merges) {
        let model = read(book);
        let expected = "a=5(cpu:3 ram:1) b=9(cpu:3 ram:2) c=9(cpu:7 ram:7) | cpu<=8 ram<=8";
        assert_eq!(outline(&model), expected);
        assert!(matches!(model.warnings(), [only] if only.contains("merged cells, such as C")));
    }
}

#[test]
fn merges_that_only_lay_out_a_sheet_change_nothing() {
    // A title, a header of two rows, a caption, a row and a column made of two, and a wide label.
    let sheet = "Value,,,\nitem,value,cpu,\n,,cores,\nServers,,,\na,5,3,\n,,,\ncapacity,,8,";
    let merges = [
        [0, 0, 0, 3],
        [1, 0, 2, 0],
        [1, 1, 2, 1],
        [1, 2, 1, 3],
        [3, 0, 3, 3],
        [4, 0, 5, 0],
        [4, 1, 5, 1],
        [4, 2, 5, 3],
        [6, 0, 6, 1],
        [6, 2, 6, 3],
    ];
    for book in each_kind(sheet, &merges) {
        let model = read(book);
        assert_eq!(outline(&model), "a=5(cpu:3) | cpu<=8");
        assert!(!model.warnings().concat().contains("merged"));
    }
}

#[test]
fn a_number_is_not_spread_from_the_names_or_into_the_remarks() {
    let sheet =
        "item,value,w,note\n2025,,,\na,3,1,\nb,2,1,ok\nc,1,1,3rd floor\ncapacity,,2,2025 plan";
    for book in each_kind(sheet, &[[1, 0, 1, 2], [2, 2, 2, 3]]) {
        let model = crate::read(book);
        assert_eq!(model.instance().values().iter().sum::<f64>(), 6.0);
        assert_eq!(model.instance().constraint_count(), 1);
    }
}

#[test]
fn a_merged_name_stands_for_each_row_of_a_table() {
    let uses = ("Uses", "item,constraint,size\na,cpu,2\n,ram,\nb,cpu,3");
    let tabs =
        [uses, ("Items", "item,value\na,5\nb,4"), ("Limits", "constraint,limit\ncpu,4\nram,6")];
    let model = read(xlsx(&tabs, &[[1, 0, 2, 0], [1, 2, 2, 2]]));
    assert_eq!(outline(&model), "a=5(cpu:2 ram:2) b=4(cpu:3) | cpu<=4 ram<=6");
    assert!(model.warnings().concat().contains("C2:C3"));
}

#[test]
fn content_under_a_merge_must_agree_with_what_is_shown() {
    let sheet = |hidden| format!("item,value,cpu\na,5,3\nb,9,{hidden}\ncapacity,,8");
    for book in each_kind(&sheet(3), &[[1, 2, 2, 2]]) {
        assert_eq!(outline(&read(book)), "a=5(cpu:3) b=9(cpu:3) | cpu<=8");
    }
    for book in each_kind(&sheet(4), &[[1, 2, 2, 2]]) {
        refused(book, &ReadOptions::default(), Invalid, "hidden by merged cells");
    }
}

#[test]
fn durations_are_whole_seconds() {
    // In days or in hours, no decimal is 40 minutes.
    let sheet = "item,value,time\na,5,0:40\nb,9,\nc,3,25:00\ncapacity,,26:20";
    let merges = [[1, 2, 2, 2]];
    let xls = include_bytes!("samples/merged-durations.xls").to_vec();
    for book in [xlsx(&[("Plan", sheet)], &merges), ods(sheet, &merges), xls] {
        let model = read(book);
        assert_eq!(outline(&model), "a=5(time:2400) b=9(time:2400) c=3(time:90000) | time<=94800");
        assert!(model.warnings().concat().contains("\"time\" were read as seconds"));
    }
    let values = read(xlsx(&[("Plan", "item,value\n9:30,0:01")], &[]));
    assert_eq!(outline(&values), "9:30:00=60() |");
}

#[test]
fn a_duration_never_meets_a_plain_number() {
    let (any, book) = (ReadOptions::default(), |text| xlsx(&[("Plan", text)], &[]));
    for sheet in [
        "item,value,time\na,5,2:00\ncapacity,,8",
        "item,value,time\na,5,2\ncapacity,,8:00",
        "item,value,time\na,5,2:00\nb,5,2\ncapacity,,8:00",
    ] {
        refused(book(sheet), &any, Ambiguous, "both durations");
    }
    let (items, words) = ("item,value,time\na,5,2:00", "cell C2 holds a duration");
    refused(book(items), &ReadOptions::default().capacity(8.0), Invalid, words);
    refused(book("item,value,max\na,5,2:00"), &any, Invalid, words);
    refused(book("item,value,min,cpu\na,5,2:00,1\ncapacity,,,4"), &any, Invalid, words);
    let limits = ("Limits", "constraint,limit\ntime,8");
    refused(xlsx(&[("Items", items), limits], &[]), &any, Invalid, words);
    let uses = ("Uses", "item,constraint,size\na,time,2:00");
    refused(xlsx(&[("Items", "item,value\na,5"), uses, limits], &[]), &any, Invalid, words);
}

#[test]
fn a_column_is_skipped_only_if_nothing_limits_it() {
    let any = ReadOptions::default();
    for cell in ["@45000", "true", "=#N/A", "4 h"] {
        let sheet = |limit| format!("item,value,x,cpu\na,5,{cell},1\ncapacity,,{limit},2");
        for limit in [cell, "8"] {
            refused(xlsx(&[("Plan", &sheet(limit))], &[]), &any, Invalid, "cell C2");
        }
        let limits = ("Limits", "constraint,limit\nx,8");
        refused(xlsx(&[("Plan", &sheet("")), limits], &[]), &any, Invalid, "cell C2");
        let least = sheet("").replace(",x,", ",min,");
        refused(xlsx(&[("Plan", &least)], &[]), &any, Invalid, "cell C2");
    }
    for cell in ["@45000", "true", "=#N/A", "9:30"] {
        let sheet = format!("item,value,x,cpu\na,5,{cell},1\nb,4,ask,1\ncapacity,,,2");
        for sheet in [sheet.replace("ask", ""), sheet] {
            let model = read(xlsx(&[("Plan", &sheet)], &[]));
            assert_eq!(outline(&model), "a=5(cpu:1) b=4(cpu:1) | cpu<=2");
            assert!(model.warnings().concat().contains("\"x\" has no numbers"));
        }
    }
    refused("item,value,time\na,5,2:00\ncapacity,,4:00", &any, Invalid, "not a number");
}

#[test]
fn a_formula_without_a_result_is_never_passed_over_in_silence() {
    let sheet = "item,value,cpu\na,=5,=\ncapacity,,8";
    assert!(read(ods(sheet, &[])).warnings()[0].contains("such as C4, were read as empty"));
    refused(
        ods(&sheet.replace("=5", "5"), &[]),
        &ReadOptions::default(),
        Invalid,
        "never calculated",
    );
}
