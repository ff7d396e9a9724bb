//! Reading `trials.csv` back, also after a spreadsheet has saved it, and checking every row.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::iter::Peekable;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::design::{Design, Slot};
use crate::files::{LineFeeds, decoded};
use crate::record::{Outcome, Record};

/// Undoes a spreadsheet's formatting of a whole number: `1,441`, `2.0` or `6.4E+01`. A wrong guess
/// cannot pass, since the row must then match its check.
fn whole_number(text: &str) -> Cow<'_, str> {
    if text.parse::<i64>().is_ok() {
        return text.into();
    }
    let groups: Vec<&str> = text
        .split([',', '.', '\'', ' ', '\u{a0}', '\u{202f}'])
        .collect();
    let is_grouped = groups[0] != "0" && groups[1..].iter().all(|group| group.len() == 3);
    let value = if is_grouped {
        groups.concat()
    } else {
        text.replace(',', ".")
    }
    .parse::<f64>()
    .ok();
    value
        .filter(|value| value.fract() == 0.0)
        .map_or(text.into(), |value| value.to_string().into())
}

/// The last byte of a file that is not empty. The file is left at its start.
fn last_byte(file: &mut File) -> std::io::Result<u8> {
    let mut last = [0];
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    file.rewind()?;
    Ok(last[0])
}

/// The line that names the columns.
struct Header {
    line: Vec<u8>,
    delimiter: u8,
    /// The lines before it, such as a title or `sep=;`.
    skipped: u64,
}

impl Header {
    fn find(source: &mut impl BufRead, columns: &[&str]) -> Result<Self> {
        for skipped in 0..20 {
            let mut line = Vec::new();
            source.by_ref().take(1 << 16).read_until(b'\n', &mut line)?;
            let text = String::from_utf8_lossy(&line).to_lowercase();
            if let Some((_, rest)) = text.split_once("loss_sum") {
                let delimiter = rest
                    .bytes()
                    .find(|byte| b",;\t|".contains(byte))
                    .unwrap_or(b',');
                return Ok(Self {
                    line,
                    delimiter,
                    skipped,
                });
            }
        }
        bail!("it has no header with the columns {}", columns.join(","))
    }
}

pub(crate) struct Reader<'a> {
    design: &'a Design,
    path: PathBuf,
    csv: csv::Reader<Box<dyn Read + Send>>,
    columns: Vec<&'a str>,
    /// Where each of them is in the file.
    positions: Vec<usize>,
    /// The lines before the header.
    skipped: u64,
    /// Whether the file stops in the middle of a line, as an interrupted run leaves it.
    is_cut: bool,
    schedule: Peekable<Box<dyn Iterator<Item = Slot> + Send>>,
    total: u64,
    row: csv::ByteRecord,
    count: u64,
}

impl<'a> Reader<'a> {
    pub(crate) fn open(design: &'a Design, path: &Path) -> Result<Self> {
        ensure!(
            design.keeps_trials,
            "this needs the trials, and the run keeps only its summaries"
        );
        Self::at_header(design, path).with_context(|| format!("cannot read {}", path.display()))
    }

    fn at_header(design: &'a Design, path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        ensure!(file.metadata()?.len() > 0, "the file is empty");
        let is_cut = last_byte(&mut file)? != b'\n';
        let mut source = BufReader::new(LineFeeds::new(decoded(file)?).chain(&b"\n"[..]));
        let columns = design.columns();
        let Header {
            line,
            delimiter,
            skipped,
        } = Header::find(&mut source, &columns)?;

        let source: Box<dyn Read + Send> = Box::new(std::io::Cursor::new(line).chain(source));
        let mut csv = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(source);
        let names = csv.byte_headers().map_err(std::io::Error::from)?;
        let mut positions = Vec::new();
        for column in &columns {
            let position = names
                .iter()
                .position(|name| name.eq_ignore_ascii_case(column.as_bytes()));
            positions.push(position.with_context(|| format!("the column `{column}` is missing"))?);
        }
        let schedule: Box<dyn Iterator<Item = Slot> + Send> = Box::new(design.schedule().slots());
        let row = csv::ByteRecord::new();
        Ok(Self {
            design,
            path: path.to_owned(),
            csv,
            columns,
            positions,
            skipped,
            is_cut,
            schedule: schedule.peekable(),
            total: design.total(),
            row,
            count: 0,
        })
    }

    /// The next whole trial. A cut-off end of the file is the end.
    pub(crate) fn read(&mut self) -> Result<Option<Outcome>> {
        let Some(slot) = self.schedule.next() else {
            ensure!(
                !self.advance()?,
                "{}: a row follows the last trial of the manifest",
                self.place()
            );
            return Ok(None);
        };
        let records = Vec::with_capacity(self.design.variants.count());
        let mut outcome = Outcome { slot, records };
        for variant in (0..self.design.variants.count()).cycle() {
            if variant == 0 && outcome.is_whole(self.design) {
                break;
            }
            if !self.advance()? {
                return Ok(None);
            }
            match self.record(slot, variant).with_context(|| self.place()) {
                Ok(record) => outcome.records.push(record),
                Err(error) if self.is_cut && self.stops_early() => {
                    return if self.advance()? {
                        Err(error)
                    } else {
                        Ok(None)
                    };
                }
                Err(error) => return Err(error),
            }
        }
        self.count += 1;
        Ok(Some(outcome))
    }

    /// That of the trial which the schedule has next.
    pub(crate) fn next_number(&mut self) -> Option<u64> {
        Some(self.schedule.peek()?.number)
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.count == self.total
    }

    /// The next trial of a run that should be finished; `None` after its last.
    pub(crate) fn read_finished(&mut self) -> Result<Option<Outcome>> {
        let outcome = self.read()?;
        if outcome.is_none() && !self.is_finished() {
            bail!(
                "{} is unfinished or cut short: it holds {} of {} trials; run its sweep again to resume it",
                self.path.display(),
                self.count,
                self.total
            );
        }
        Ok(outcome)
    }

    /// Moves to the next row that is not blank.
    fn advance(&mut self) -> Result<bool> {
        while self
            .csv
            .read_byte_record(&mut self.row)
            .map_err(std::io::Error::from)
            .with_context(|| format!("cannot read {}", self.path.display()))?
        {
            if self.row.iter().any(|field| !field.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the row ends before the last digit of its check.
    fn stops_early(&self) -> bool {
        self.row
            .get(self.positions[self.columns.len() - 1])
            .is_none_or(|check| check.len() < 9)
    }

    /// The text of each column in the present row.
    fn fields(&self) -> Result<Vec<&str>> {
        let mut fields = Vec::with_capacity(self.columns.len());
        for (&position, column) in self.positions.iter().zip(&self.columns) {
            let bytes = (self.row.get(position))
                .with_context(|| format!("the row ends before its `{column}`"))?;
            let text = std::str::from_utf8(bytes).ok();
            fields.push(text.with_context(|| format!("its `{column}` is not text"))?);
        }
        Ok(fields)
    }

    /// The record in the present row, which must be the row that this trial and variant would write for it, but for a
    /// spreadsheet's formatting.
    fn record(&self, slot: Slot, variant: usize) -> Result<Record> {
        let fields = self.fields()?;
        if let Ok(record) = Record::parse(self.design, &fields)
            && record.row(self.design, slot, variant) == fields
        {
            return Ok(record);
        }
        let plain: Vec<_> = fields.iter().map(|field| whole_number(field)).collect();
        let plain: Vec<&str> = plain.iter().map(AsRef::as_ref).collect();
        let record = Record::parse(self.design, &plain)?;
        let expected = record.row(self.design, slot, variant);
        let differs = |&i: &usize| fields[i] != &expected[i] && plain[i] != &expected[i];
        match (0..fields.len()).find(differs) {
            None => Ok(record),
            Some(i) if i + 1 == fields.len() => {
                bail!(
                    "the row does not match its `check`: it was changed, or comes from another run"
                )
            }
            Some(i) => bail!(
                "`{}` is {:?} where {:?} belongs: the row was changed, or rows were removed, added or sorted",
                self.columns[i],
                fields[i],
                &expected[i]
            ),
        }
    }

    /// The line of the present row. The reader stands at the start of the next, as every line ends in one line feed.
    fn place(&self) -> String {
        let line = self.skipped + self.csv.position().line() - 1;
        format!("{}, line {line}", self.path.display())
    }
}
