//! Finding the merged cells of an OpenDocument workbook, which calamine does not report.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::read::damaged;
use crate::error::Result;
use crate::limits;
use crate::tab::Area;

/// Far more than any workbook has. A few bytes of repeats could otherwise claim billions.
const MOST_MERGES: usize = 10_000_000;

/// The merged areas of each tab, by its name.
pub(super) fn in_ods(bytes: &[u8]) -> Result<HashMap<String, Vec<Area>>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let (mut xml, mut buffer) = (Reader::from_reader(BufReader::new(content)), Vec::new());
    xml.config_mut().check_end_names = false;
    let (mut tabs, mut name, mut total) = (HashMap::<_, Vec<_>>::new(), String::new(), 0);
    // The rows that the current element stands for, and the column of its next cell.
    let (mut rows, mut column) = (0..0_u32, 0_u32);
    loop {
        buffer.clear();
        let tag = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Ok(tabs),
            _ => continue,
        };
        let count = |key| attribute(&tag, key).and_then(|n| n.parse().ok()).unwrap_or(1_u32).max(1);
        match tag.name().0 {
            "table:table" => {
                (name, rows) = (attribute(&tag, "table:name").unwrap_or_default(), 0..0);
            }
            "table:table-row" => {
                rows = rows.end..rows.end.saturating_add(count("table:number-rows-repeated"));
                column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let columns = column..column.saturating_add(count("table:number-columns-repeated"));
                column = columns.end;
                let down = count("table:number-rows-spanned") - 1;
                let across = count("table:number-columns-spanned") - 1;
                if (down, across) == (0, 0) || columns.is_empty() {
                    continue;
                }
                total = rows.len().saturating_mul(columns.len()).saturating_add(total);
                limits::check(total, MOST_MERGES, "merged cells")?;
                let areas = tabs.entry(name.clone()).or_default();
                for top in rows.clone() {
                    areas.extend(columns.clone().map(|left| Area {
                        first: (top, left),
                        last: (top.saturating_add(down), left.saturating_add(across)),
                    }));
                }
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, key: &str) -> Option<String> {
    let found = tag.try_get_attribute(key).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
