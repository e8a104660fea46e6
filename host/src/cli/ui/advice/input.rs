//! The next step after a bad option or file.

use crate::error::{CellFault, InputError, TableFault};

pub fn for_input(error: &InputError) -> Option<String> {
    let advice = match error {
        InputError::CannotRead { .. } => "check the path",
        InputError::FileTooLarge { .. } => "check that it is the right file, or split it",
        InputError::NotText { .. } => "save it as plain text",
        InputError::CannotCreate { .. } => {
            "give a file in a directory that exists and that you may write to"
        }
        InputError::OutputClash { .. } => "give the output a file of its own",
        InputError::WouldReplace { .. } => {
            "give the output a name of its own, right after its option; or delete that file first"
        }
        InputError::Edited { .. } => "give the output another name, or delete that file first",
        InputError::Table(error) => for_table(&error.fault)?,
        InputError::TableExtension { .. } => {
            "write a .csv, which a spreadsheet opens too, or a .tsv, .md, .hex, .mem or .txt"
        }
        InputError::DecimalMemory => "for decimal, write a .csv",
        InputError::TooManyRows { .. } => "use fewer --words or --errors",
        InputError::Burst { .. } => "give --burst a length in that range, such as 4096",
        InputError::Baud { .. } => "give --baud a rate in that range",
        InputError::ProgrammingVirtual => "leave --virtual out to program a real board",
        InputError::JtagCount { .. } => "give --jtag once for each --port, in the same order",
        InputError::RecordingOfSeveral => "with --record, give --port once",
        InputError::RecordingOfReplay => "leave --record out",
        InputError::RecordingOverFile { .. } => {
            "give --record a new file, as in --record run.jsonl"
        }
        InputError::NotARecording { .. } => "give replay: a file that --record wrote, unchanged",
        InputError::EmptyShard => "use fewer shards",
        InputError::TooManyWords { .. } => "give --words a number",
        InputError::NoEveryWord => "give --errors 1 or 2",
        InputError::EveryWordTooWide { .. } => "use --errors 2 in place of --errors all",
        InputError::EveryWordCounted => "with --errors all, leave --words out",
        InputError::OnChipOptions => "with --on-chip, give --code once, as in --code secded-39-32",
        InputError::BeyondLanes { reach, .. } => {
            return Some(format!("give --words {} or fewer", 1_u64 << reach));
        }
        InputError::LanesNeedPipeline | InputError::LanesCannotCompare => "leave --on-chip out",
        InputError::ResumeOutside { .. } => "give the options of the run that stopped",
        _ => return None,
    };
    Some(advice.into())
}

fn for_table(fault: &TableFault) -> Option<&'static str> {
    Some(match fault {
        TableFault::NotText | TableFault::Workbook { .. } => {
            "save it as plain text, or as .csv, .xlsx or .ods"
        }
        TableFault::OverLimit { .. } => "check that it is the right file, or split it",
        TableFault::Spool(_) => "check that the folder for temporary files has room",
        TableFault::OpenComment => "close it with */",
        TableFault::NoVectors => {
            "a row is a data word and its codeword, such as `0001 0000111`; --columns names others"
        }
        TableFault::UnknownColumn { .. } => {
            "--columns takes data, codeword, received, mask, corrected, decoded, syndrome and \
             status, and - for a column to skip"
        }
        TableFault::Cell { fault, .. } | TableFault::JoinedRow { fault, .. } => for_cell(fault)?,
        TableFault::ShortRow { .. } | TableFault::LongRow { .. } => {
            "correct the row, or name every column, as in --columns -,received,syndrome,decoded"
        }
        TableFault::ChecksNothing | TableFault::NoReceivedWord => {
            "a row needs data and a codeword, or a received word and one of corrected, decoded, \
             syndrome and status; --columns says which column is which"
        }
        TableFault::MaskDisagrees => "correct the row, or skip one of the columns with --columns",
        TableFault::Unchecked { .. } => {
            "name a column with --columns, and put // before a line of text; --strict lets neither pass"
        }
    })
}

fn for_cell(fault: &CellFault) -> Option<&'static str> {
    Some(match fault {
        CellFault::Repeated => "rename or remove one, or name every column with --columns",
        CellFault::Misspelt => "correct it, or name every column with --columns",
        CellFault::NotANumber => {
            "write it as in 1011, 0b1011, 0xb or 4'hb; put // before a line that is no row, or \
             name the columns with --columns"
        }
        CellFault::NotAStatus => "write clean, corrected or uncorrectable, or 0, 1 or 2",
        CellFault::Ambiguous { .. } => {
            "say which with --radix 2, 10 or 16, or in the header, as in `data (hex)`"
        }
        CellFault::Rounded => "format the column as text, and enter it again",
        CellFault::TooWide { .. } | CellFault::TooShort { .. } => {
            "check it, and --code; if the columns are others, name them with --columns"
        }
        _ => "correct it",
    })
}
