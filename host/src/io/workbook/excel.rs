//! .xlsx, .xlsb and .xls, through calamine.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::{Book, DATE, Fallible, number};

pub(super) fn read(bytes: &[u8], book: &mut Book) -> Fallible {
    let mut file = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?;
    let mut sheets = file.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    for calamine::Sheet { name, visible, .. } in sheets {
        book.start_sheet(&name, visible != SheetVisible::Visible)?;
        if visible != SheetVisible::Visible {
            continue;
        }
        let mut add = |(row, column), data: Data| book.add(row, column, &text(&data));
        // A `Range` has room for every cell between its corners, so it is the last resort.
        book.merged = match &mut file {
            Sheets::Xlsx(file) => {
                let mut cells = file.worksheet_cells_reader(&name)?;
                while let Some(cell) = cells.next_cell()? {
                    add(cell.get_position(), cell.get_value().clone().into())?;
                }
                drop(cells);
                file.merge_cells_by_sheet_name(&name)?
            }
            Sheets::Xlsb(file) => {
                let mut cells = file.worksheet_cells_reader(&name)?;
                while let Some(cell) = cells.next_cell()? {
                    add(cell.get_position(), cell.get_value().clone().into())?;
                }
                drop(cells);
                file.merge_cells_by_sheet_name(&name)?
            }
            Sheets::Xls(file) => {
                let range = file.worksheet_range(&name)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    add((top + row as u32, left + column as u32), data.clone())?;
                }
                file.merge_cells_by_sheet_name(&name)?
            }
            Sheets::Ods(_) => return Err("its `mimetype` is not at the start".into()),
        };
    }
    Ok(())
}

fn text(data: &Data) -> String {
    match data {
        Data::Float(value) => number(*value),
        Data::DateTime(_) => DATE.into(),
        _ => data.to_string(),
    }
}
