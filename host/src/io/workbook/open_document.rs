//! .ods. calamine reads these too, but drops their merges, and keeps every empty cell.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::{Book, DATE, Fallible, number};

/// What `content.xml` may unpack to.
const MOST_XML_BYTES: u64 = 1 << 30;

pub(super) fn is_one(bytes: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|files| files.index_for_name("content.xml").is_some())
}

pub(super) fn read(bytes: &[u8], book: &mut Book) -> Fallible {
    let mut files = zip::ZipArchive::new(Cursor::new(bytes))?;
    let content = files.by_name("content.xml")?.take(MOST_XML_BYTES);
    let mut xml = Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let (mut style, mut hidden_styles, mut buffer) = (String::new(), HashSet::new(), Vec::new());
    let (mut row, mut rows, mut column) = (0_u32, 0, 0_u32);
    loop {
        buffer.clear();
        let element = match xml.read_event_into(&mut buffer)? {
            Event::Start(element) => element,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        let text_of = |name| attribute(&element, name).unwrap_or_default();
        let count = |name| text_of(name).parse::<u32>().unwrap_or(1).max(1);
        match element.name().as_ref() {
            "style:style" => style = text_of("style:name"),
            "style:table-properties" if text_of("table:display") == "false" => {
                hidden_styles.insert(style.clone());
            }
            "table:table" => {
                let is_hidden = hidden_styles.contains(&text_of("table:style-name"));
                book.start_sheet(&text_of("table:name"), is_hidden)?;
                (row, rows) = (0, 0);
            }
            "table:table-row" => {
                (row, rows, column) =
                    (row.saturating_add(rows), count("table:number-rows-repeated"), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let end = column.saturating_add(count("table:number-columns-repeated"));
                let last_row = row.saturating_add(count("table:number-rows-spanned") - 1);
                let last =
                    (last_row, column.saturating_add(count("table:number-columns-spanned") - 1));
                if last != (row, column) {
                    book.merged.push(Dimensions { start: (row, column), end: last });
                }
                let text = value(&element, paragraphs(&mut xml)?);
                let is_shown = book.sheets.last().is_some_and(|sheet| !sheet.is_hidden);
                for row in
                    (row..row.saturating_add(rows)).take_while(|_| is_shown && !text.is_empty())
                {
                    (column..end).try_for_each(|column| book.add(row, column, &text))?;
                }
                column = end;
            }
            _ => (),
        }
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    Some(attribute.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

/// That of a `cell` which is `shown` so.
fn value(cell: &BytesStart<'_>, shown: String) -> String {
    let stored = |name| attribute(cell, name);
    match stored("office:value-type").as_deref() {
        Some("date" | "time") => DATE.into(),
        Some("boolean") => stored("office:boolean-value").unwrap_or(shown),
        _ => match stored("office:value").and_then(|value| value.parse().ok()) {
            Some(value) => number(value),
            None if shown.is_empty() => stored("office:string-value").unwrap_or_default(),
            None => shown,
        },
    }
}

/// Reads to the end of a cell, and returns its text. A comment on it is no part of that.
fn paragraphs(xml: &mut Reader<impl BufRead>) -> Fallible<String> {
    let (mut text, mut depth, mut buffer) = (String::new(), 0, Vec::new());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer)? {
            Event::Start(element) if element.name().as_ref() == "office:annotation" => {
                xml.read_to_end_into(element.name(), &mut Vec::new())?;
            }
            Event::Start(element) => {
                text += if element.name().as_ref() == "text:span" { "" } else { " " };
                depth += 1;
            }
            Event::Text(piece) => text += &piece.xml10_content(),
            Event::GeneralRef(name) => text += &escape::unescape(&format!("&{};", &*name))?,
            Event::End(_) if depth == 0 => return Ok(text.trim().into()),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err("it ends within a cell".into()),
            _ => (),
        }
    }
}
