//! The one reader of tables, as people and spreadsheets save them.
//!
//! The caller says which columns it knows. The first line that names them, under any separator,
//! is the header, and whatever stands above it is a title.

mod column;
mod number;

pub(crate) use column::{Column, Heading, units};
use csv::StringRecord;
use number::Mark;

use crate::container;
use crate::entry::Span;
use crate::error::{Error, Place, Result, listed};
use crate::files::{DataFile, TextFile};

/// A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
const SAMPLINGS: [&str; 4] = ["avg", "smp", "wvc", "mean"];
/// How far down a header is looked for.
const TITLE_LINES: usize = 300;

pub(crate) struct Table {
    file: TextFile,
    separator: u8,
    /// The header's line, counted from 1, or 0 without one.
    header_line: usize,
    headings: Vec<Heading>,
}

/// A column that was found.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    index: usize,
    column: &'a Column<'a>,
}

/// The numbers of some columns, in each column's own first unit.
pub(crate) struct Numbers<const N: usize> {
    pub(crate) rows: Vec<[f64; N]>,
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
}

fn cells(line: &str, separator: u8) -> Vec<String> {
    if separator == b' ' {
        return line.split_whitespace().map(|cell| cell.trim_matches('"').to_owned()).collect();
    }
    let record = reader(line, separator).into_records().next().and_then(|record| record.ok());
    record.unwrap_or_default().iter().map(|cell| unwrapped(cell).to_owned()).collect()
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// A cell without the blanks and quotes round it, or a spreadsheet's marks of text.
fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim().trim_matches(['\u{200b}', '\u{feff}']);
    let inner = [("=\"", "\""), ("\"", "\""), ("'", "'"), ("'", "")]
        .into_iter()
        .find_map(|(opening, closing)| cell.strip_prefix(opening)?.strip_suffix(closing));
    inner.unwrap_or(cell).trim()
}

impl Table {
    /// The text of `file`. Of a workbook, it is the sheet that is named, or that has a header which `fits`.
    pub(crate) fn sheet(file: &DataFile, fits: impl Fn(&[Heading]) -> bool) -> Result<TextFile> {
        if file.bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
            return Err(file.place().error(
                "this is an old or locked Excel file",
                "save it as `.xlsx` without a password, or as CSV",
            ));
        } else if !file.bytes.starts_with(b"PK\x03\x04") {
            return file.text();
        }
        let sheets = container::sheets(file)?;
        let names = listed(sheets.iter().map(|sheet| sheet.0.as_str()));
        let (mut fitting, mut others) = (Vec::new(), Vec::new());
        for (_, text) in sheets
            .into_iter()
            .filter(|sheet| file.part.as_ref().is_none_or(|part| *part == sheet.0))
        {
            match Self::with_header(text, &fits) {
                Ok(table) => fitting.push(table.file),
                Err(text) => others.push(text),
            }
        }
        let mend = format!("name one of {names} after the path, as in `book.xlsx#Sheet1`");
        if fitting.len() > 1 {
            return Err(file
                .place()
                .error("several sheets of the workbook could be the table", mend));
        }
        let first = fitting.into_iter().chain(others).next();
        first.ok_or_else(|| {
            file.place().error("the workbook has no such sheet, or it is empty", mend)
        })
    }

    /// The table in `file` whose header `fits`. Gives the file back if there is none.
    pub(crate) fn with_header(
        file: TextFile,
        fits: impl Fn(&[Heading]) -> bool,
    ) -> std::result::Result<Self, TextFile> {
        let header = file.text.lines().take(TITLE_LINES).zip(1..).find_map(|(line, number)| {
            // A header may be written as a comment, but a comment with blanks in it is prose.
            let separators = if line.starts_with('#') && line.split_whitespace().count() > 4 {
                &SEPARATORS[..4]
            } else {
                &SEPARATORS[..]
            };
            separators.iter().find_map(|&separator| {
                let headings = Heading::row(
                    &cells(line.trim_start_matches('#'), separator),
                    separator == b' ',
                );
                let below = file.text.lines().skip(number).take(8);
                let is_prose = || {
                    separator == b' '
                        && !below.map(|line| cells(line, b' ')).any(|row| numeric(&row).len() >= 2)
                };
                (fits(&headings) && !is_prose()).then_some((number, separator, headings))
            })
        });
        match header {
            Some((header_line, separator, headings)) => {
                Ok(Self { file, separator, header_line, headings })
            }
            None => Err(file),
        }
    }

    /// The table in `file` if it starts with a row of data, and the places of that row's numbers.
    pub(crate) fn headless(file: TextFile) -> std::result::Result<(Self, Vec<usize>), TextFile> {
        let first =
            file.text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#'));
        let rows =
            SEPARATORS.map(|separator| (separator, cells(first.unwrap_or_default(), separator)));
        let rows = rows.into_iter().filter(|(_, row)| numeric(row).len() >= 2);
        let Some((separator, row)) = rows.min_by_key(|(_, row)| row.len() - numeric(row).len())
        else {
            return Err(file);
        };
        let headings = Heading::row(
            &(1..=row.len()).map(|n| format!("column {n}")).collect::<Vec<String>>(),
            false,
        );
        Ok((Self { file, separator, header_line: 0, headings }, numeric(&row)))
    }

    /// The error for a file in which no header names the `wanted` columns.
    pub(crate) fn no_header(file: &TextFile, wanted: &str) -> Error {
        let mend = format!("start the table with a header like `{wanted}`");
        match file.text.lines().zip(1..).find(|(line, _)| !line.trim().is_empty()) {
            Some((line, number)) => {
                let start: String = line.chars().take(80).collect();
                file.place.at_line(number).error(
                    format!("the needed columns are not named; the file starts `{start}`"),
                    mend,
                )
            }
            None => file.place.error("the file is empty", mend),
        }
    }

    /// Where the header is.
    pub(crate) fn place(&self) -> Place {
        self.file.place.at_line(self.header_line.max(1))
    }

    pub(crate) fn headings(&self) -> &[Heading] {
        &self.headings
    }

    pub(crate) fn heading(&self, found: Found<'_>) -> &Heading {
        &self.headings[found.index]
    }

    pub(crate) fn at<'a>(&self, index: usize, column: &'a Column<'a>) -> Found<'a> {
        Found { index, column }
    }

    /// The heading that names `column` best. Two that name it equally well are an error.
    pub(crate) fn find<'a>(&self, column: &'a Column<'a>) -> Result<Option<Found<'a>>> {
        let indices = column.best(&self.headings);
        match indices[..] {
            [] => Ok(None),
            [index] => Ok(Some(Found { index, column })),
            _ => {
                let names = listed(indices.iter().map(|&index| self.headings[index].text.as_str()));
                Err(self.place().error(
                    format!("the columns {names} could each be `{}`", column.names[0]),
                    "rename all but one",
                ))
            }
        }
    }

    pub(crate) fn require<'a>(&self, column: &'a Column<'a>) -> Result<Found<'a>> {
        self.find(column)?.ok_or_else(|| {
            let names = listed(self.headings.iter().map(|heading| heading.text.as_str()));
            self.place().error(
                format!("there is no `{}` column", column.names[0]),
                format!("add one, or rename one of {names}"),
            )
        })
    }

    /// The text of some columns in each row that is not blank or a comment, with the row's line.
    pub(crate) fn texts<const N: usize>(
        &self,
        columns: [Found<'_>; N],
    ) -> Result<Vec<(usize, [String; N])>> {
        let skipped: usize =
            self.file.text.split_inclusive('\n').take(self.header_line).map(str::len).sum();
        let body = &self.file.text[skipped..];
        let mut rows = Vec::new();
        let mut take = |line: usize, record: &StringRecord| {
            let cells = (0..record.len()).map(|index| (index, unwrapped(&record[index])));
            let mut filled = cells.filter(|cell| !cell.1.is_empty());
            let last = match filled.next() {
                Some((0, first))
                    if first.starts_with('#')
                        && !first.ends_with(['!', '?'])
                        && first != "#N/A" =>
                {
                    return Ok(());
                }
                Some(first) => filled.next_back().unwrap_or(first).0,
                None => return Ok(()),
            };
            if last >= self.headings.len() {
                let cause = format!(
                    "this row has {} cells, and the table {} columns",
                    last + 1,
                    self.headings.len()
                );
                return Err(self
                    .file
                    .place
                    .at_line(line)
                    .error(cause, "name every column, and write decimals with a point"));
            }
            rows.push((
                line,
                columns
                    .map(|found| unwrapped(record.get(found.index).unwrap_or_default()).to_owned()),
            ));
            Ok(())
        };
        if self.separator == b' ' {
            for (line, number) in body.lines().zip(self.header_line + 1..) {
                take(number, &cells(line, b' ').into())?;
            }
            return Ok(rows);
        }
        let (mut reader, mut record) = (reader(body, self.separator), StringRecord::new());
        while reader
            .read_record(&mut record)
            .map_err(|error| self.place().error(error, "save the table again"))?
        {
            // The reader has passed the row's end, and its own start would count blank lines before it.
            let end = reader.position();
            let ended = body.as_bytes().get(end.byte() as usize - 1) == Some(&b'\n');
            take(self.header_line + end.line() as usize - usize::from(ended), &record)?;
        }
        Ok(rows)
    }

    /// The numbers in some columns, each of which must be in its column's span.
    pub(crate) fn numbers<const N: usize>(&self, columns: [Found<'_>; N]) -> Result<Numbers<N>> {
        self.parse(columns, |line, found, text| {
            let (name, wanted) = (&self.heading(found).text, found.column.span.describe());
            let cause = if text.is_empty() {
                format!("`{name}` is empty")
            } else {
                format!("`{name}` cannot be `{text}`")
            };
            Err(self
                .file
                .place
                .at_line(line)
                .error(cause, format!("give {wanted}, or remove the row")))
        })
    }

    /// The same for measurements, where whatever is not such a number is a gap, and reads as NaN.
    pub(crate) fn measurements<const N: usize>(
        &self,
        columns: [Found<'_>; N],
    ) -> Result<Numbers<N>> {
        self.parse(columns, |_, _, _| Ok(f64::NAN))
    }

    fn parse<const N: usize>(
        &self,
        columns: [Found<'_>; N],
        otherwise: impl Fn(usize, Found<'_>, &str) -> Result<f64>,
    ) -> Result<Numbers<N>> {
        let mut texts = self.texts(columns)?;
        let mut below: [String; N] = std::array::from_fn(|_| String::new());
        if texts.first().is_some_and(|(_, row)| {
            row.iter().zip(columns).all(|(text, found)| found.column.is_unit(text))
                && row.iter().any(|text| !text.is_empty())
        }) {
            below = texts.remove(0).1;
        }
        // Under its units, a logger says how each column was sampled.
        if let Some((_, row)) = texts.first()
            && row.iter().all(|text| SAMPLINGS.iter().any(|word| word.eq_ignore_ascii_case(text)))
        {
            texts.remove(0);
        }
        if texts.is_empty() {
            return Err(self.place().error("the table has no rows", "add them below the header"));
        }
        let mut factors = [1.0; N];
        for ((factor, found), below) in factors.iter_mut().zip(columns).zip(&below) {
            *factor = found
                .column
                .factor(self.heading(found), below)
                .map_err(|(cause, mend)| self.place().error(cause, mend))?;
        }
        let cells =
            texts.iter().flat_map(|(line, row)| row.iter().map(|text| (*line, text.as_str())));
        let mark = Mark::of(cells, self.separator).map_err(|(line, text)| {
            let cause = format!("`{text}` could have decimals or thousands");
            self.file
                .place
                .at_line(line)
                .error(cause, "write numbers with a decimal point and no grouping, between commas")
        })?;
        let mut numbers = Numbers {
            rows: Vec::with_capacity(texts.len()),
            lines: Vec::with_capacity(texts.len()),
        };
        for (line, row) in &texts {
            let mut values = [0.0; N];
            for (index, (text, found)) in row.iter().zip(columns).enumerate() {
                let span: Span = found.column.span;
                values[index] = match mark.parse(text).map(|number| number * factors[index] + 0.0) {
                    Some(number) if span.holds(number) => number,
                    _ => otherwise(*line, found, text)?,
                };
            }
            numbers.rows.push(values);
            numbers.lines.push(*line);
        }
        Ok(numbers)
    }
}

/// The places of the cells that hold a number, in any spelling.
fn numeric(row: &[String]) -> Vec<usize> {
    let is_number =
        |cell: &str| [Mark::Point, Mark::Comma].iter().any(|mark| mark.parse(cell).is_some());
    (0..row.len()).filter(|&index| is_number(&row[index])).collect()
}
