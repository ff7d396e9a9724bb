//! A run's folders: its manifest, its lock, and appending to `trials.csv`.

use std::fs::{self, File, TryLockError};
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::reader::Reader;
use crate::design::{Design, check_name};
use crate::files;
use crate::manifest::Manifest;
use crate::record::{self, Outcome};
use crate::watcher::{self, Watcher};

/// Where a run is kept.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Store {
    /// The folder of its files.
    pub folder: PathBuf,
    /// How many stored trials are computed again, so that a run is never continued by a program that would give other
    /// results. By default, one.
    pub recheck: usize,
    /// How the design of a manifest is found, for an experiment that has a format of its own.
    #[doc(hidden)]
    pub read_design: Option<fn(&Path) -> Result<Design>>,
}

/// The right to write a run. The system releases it when the process ends, however it ends.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Store {
    /// The run of this name in `out/data`.
    pub fn new(out: &Path, name: &str) -> Result<Self> {
        check_name(name)?;
        Ok(Self::at(out.join("data").join(name)))
    }

    #[doc(hidden)]
    pub fn at(folder: PathBuf) -> Self {
        Self {
            folder,
            recheck: 1,
            read_design: None,
        }
    }

    /// The path of `trials.csv`.
    pub fn trials(&self) -> PathBuf {
        self.folder.join("trials.csv")
    }

    /// The file that stands for the trials, in a run that keeps none.
    pub(crate) fn tallies(&self) -> PathBuf {
        self.folder.join("tallies.jsonl")
    }

    pub(super) fn manifest_path(&self) -> PathBuf {
        self.folder.join("manifest.toml")
    }

    /// The path of `manifest.toml`, which must exist.
    #[doc(hidden)]
    pub fn find_manifest(&self) -> Result<PathBuf> {
        let path = self.manifest_path();
        ensure!(
            path.exists(),
            "there is no run in {}: it has no manifest.toml",
            self.folder.display()
        );
        Ok(path)
    }

    /// In this program's spelling.
    pub(crate) fn manifest(&self) -> Result<Manifest> {
        let path = self.find_manifest()?;
        match self.read_design {
            Some(read) => Ok(read(&path)?.manifest()),
            None => Manifest::read(&path),
        }
    }

    /// A design with the stops of the stored run.
    pub(crate) fn with_stops(&self, design: &Design) -> Result<Design> {
        let mut design = design.clone();
        if design.until.is_some() {
            let path = self.find_manifest()?;
            let stops = Manifest::read(&path)?.numbers("stopped");
            design.stops = stops.with_context(|| path.display().to_string())?;
            ensure!(
                [0, design.cells().len()].contains(&design.stops.len()),
                "{}: `stopped` needs a number for each cell",
                path.display()
            );
        }
        Ok(design)
    }

    /// The design of the stored run. Without a format of its own, all but the primes and the trials is taken from another.
    pub(super) fn design(&self, like: &Design) -> Result<Design> {
        let path = self.find_manifest()?;
        if let Some(read) = self.read_design {
            return self.with_stops(&read(&path)?);
        }
        let manifest = Manifest::read(&path)?;
        let mut design = like.with_trials(manifest.trials()?);
        design.primes = manifest
            .numbers("p")
            .ok()
            .filter(|own| !own.is_empty())
            .unwrap_or(design.primes);
        self.with_stops(&design)
    }

    /// The same, if it differs from this one at most in its number of trials.
    pub(crate) fn same_as(&self, design: &Design) -> Result<Design> {
        self.find_manifest()?;
        let stored = self.continued_by(design)?.context("the run has vanished")?;
        ensure!(
            design.has_order_of(&stored),
            "{} holds a run with other cases",
            self.folder.display()
        );
        Ok(stored)
    }

    /// Fails if the run could not be locked and written. It leaves nothing behind.
    pub(crate) fn check_writable(&self) -> Result<()> {
        let path = self.folder.join(".lock");
        if let Ok(file) = File::open(&path) {
            self.check_lock(file.try_lock_shared(), &path)?;
        }
        let mut folders = self.folder.ancestors();
        let existing = folders
            .find(|folder| folder.exists())
            .unwrap_or(Path::new("."));
        let is_writable = existing
            .metadata()
            .is_ok_and(|found| found.is_dir() && !found.permissions().readonly());
        ensure!(is_writable, "cannot write in {}", existing.display());
        // A file without a name shows whether the file system has locks.
        let probe = tempfile::tempfile_in(existing)
            .with_context(|| format!("cannot write in {}", existing.display()))?;
        self.check_lock(probe.try_lock(), &path)
    }

    fn check_lock(&self, attempt: Result<(), TryLockError>, path: &Path) -> Result<()> {
        match attempt {
            Ok(()) => Ok(()),
            Err(TryLockError::WouldBlock) => {
                bail!(
                    "another process is writing {}; wait for it or stop it",
                    self.folder.display()
                )
            }
            Err(TryLockError::Error(error)) => {
                let advised = format!("{error}; choose an --out on a file system that has locks");
                Err(std::io::Error::new(error.kind(), advised))
                    .with_context(|| format!("cannot lock {}", path.display()))
            }
        }
    }

    /// The design of the stored run, if there is one that this design may continue. Any other is an error.
    #[doc(hidden)]
    pub fn continued_by(&self, design: &Design) -> Result<Option<Design>> {
        design.check()?;
        let folder = self.folder.display();
        if !self.manifest_path().exists() {
            ensure!(
                !has_visible_files(&self.folder),
                "{folder} holds files but no manifest.toml; choose another --name or --out"
            );
            return Ok(None);
        }
        let stored = self.design(design)?;
        if let Some(conflict) = design.conflict(&stored, &self.manifest()?) {
            bail!("{folder} holds a run with other parameters {conflict}");
        }
        Ok(Some(stored))
    }

    /// Takes the right to write the run, which one process has at a time.
    #[doc(hidden)]
    pub fn lock(&self) -> Result<Lock> {
        let path = self.folder.join(".lock");
        let file = fs::create_dir_all(&self.folder)
            .and_then(|()| File::options().create(true).append(true).open(&path));
        let file = file.with_context(|| format!("cannot write in {}", self.folder.display()))?;
        // A process that was just killed holds its lock for a moment longer.
        let mut attempt = file.try_lock();
        for _ in 0..30 {
            if matches!(attempt, Err(TryLockError::WouldBlock)) {
                std::thread::sleep(std::time::Duration::from_millis(10));
                attempt = file.try_lock();
            }
        }
        self.check_lock(attempt, &path)?;
        Ok(Lock { _file: file })
    }

    /// Passes each stored trial to `visit`.
    #[doc(hidden)]
    pub fn read_each(
        &self,
        design: &Design,
        visit: &mut dyn FnMut(Outcome) -> Result<()>,
    ) -> Result<()> {
        let design = self.with_stops(design)?;
        let mut reader = Reader::open(&design, &self.trials())?;
        while let Some(outcome) = reader.read()? {
            visit(outcome)?;
        }
        Ok(())
    }

    /// The same for a writer, to whom a missing file is empty, and a last row without its newline is unfinished. Returns
    /// what `append_after` needs.
    pub(crate) fn scan(
        &self,
        design: &Design,
        visit: &mut dyn FnMut(Outcome) -> Result<()>,
    ) -> Result<Stored> {
        let path = self.trials();
        let mut stored = Stored {
            trials: 0,
            bytes: 0,
            is_verbatim: true,
        };
        if !path.exists() {
            return Ok(stored);
        }
        let mut reader = Reader::open(design, &path)?;
        let mut file = BufReader::new(File::open(&path)?);
        let length = file.get_ref().metadata()?.len();
        stored.compare(&mut file, record::header(design).as_bytes());
        while let Some(outcome) = reader.read()? {
            let lines = outcome.lines(design);
            // A run that was cut just before a newline has lost that trial.
            if stored.is_verbatim && stored.bytes + lines.len() as u64 == length + 1 {
                break;
            }
            stored.compare(&mut file, &lines);
            stored.trials += 1;
            visit(outcome)?;
        }
        Ok(stored)
    }

    /// Records the design. The summaries of an earlier, shorter run stay until this one ends.
    pub(crate) fn begin(&self, design: &Design, _lock: &Lock) -> Result<()> {
        files::write(&self.manifest_path(), design.manifest().to_string())
    }

    /// `trials.csv`, cut back to its whole trials and in this program's own spelling, to append to.
    pub(crate) fn append_after(
        &self,
        design: &Design,
        stored: &Stored,
        _lock: &Lock,
        watcher: &dyn Watcher,
    ) -> Result<File> {
        let path = self.trials();
        if !path.exists() {
            files::write(&path, record::header(design))?;
        } else if stored.is_verbatim {
            File::options()
                .write(true)
                .open(&path)
                .and_then(|file| file.set_len(stored.bytes))
                .with_context(|| format!("cannot write {}", path.display()))?;
        } else {
            self.respell(design, watcher)?;
        }
        File::options()
            .append(true)
            .open(&path)
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// Writes `trials.csv` afresh after another program has saved it, and keeps a copy of that version.
    fn respell(&self, design: &Design, watcher: &dyn Watcher) -> Result<()> {
        let path = self.trials();
        let mut names = (1..).map(|n| self.folder.join(format!("trials.resaved-{n}.csv")));
        let copy = names.find(|name| !name.exists()).expect("a free name");
        files::write_with(&copy, |file| {
            Ok(std::io::copy(&mut File::open(&path)?, file)?)
        })?;
        watcher.note(format!(
            "{} was saved by another program; that version is kept as {}",
            path.display(),
            copy.display()
        ));
        files::write_with(&path, |file| self.write_trials(design, file, &()))
    }

    /// Writes the header and the checked trials in this program's own spelling.
    #[doc(hidden)]
    pub fn write_trials(
        &self,
        design: &Design,
        file: &mut dyn Write,
        watcher: &dyn Watcher,
    ) -> Result<()> {
        file.write_all(record::header(design).as_bytes())?;
        self.scan(&self.with_stops(design)?, &mut |outcome| {
            watcher::check(watcher)?;
            Ok(file.write_all(&outcome.lines(design))?)
        })?;
        Ok(())
    }
}

/// The whole trials in `trials.csv`.
pub struct Stored {
    pub trials: u64,
    bytes: u64,
    /// Whether the file starts with exactly the bytes that this program writes for them.
    is_verbatim: bool,
}

impl Stored {
    /// Compares the next bytes of the file with those that this program would write there.
    fn compare(&mut self, file: &mut impl Read, expected: &[u8]) {
        let mut found = vec![0; expected.len()];
        if file.read_exact(&mut found).is_err() || found != expected {
            self.is_verbatim = false;
        }
        self.bytes += expected.len() as u64;
    }
}

/// Whether a folder holds anything whose name does not start with a dot.
fn has_visible_files(folder: &Path) -> bool {
    let Ok(entries) = fs::read_dir(folder) else {
        return false;
    };
    entries
        .flatten()
        .any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
}
