//! The folders of a run.

use std::path::{Path, PathBuf};

use sweep::{Design, Lock};

use crate::Result;
use crate::error::{Context, ensure};
use crate::plan::{Plan, Settings, read_table};

/// Where a run is kept.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Store {
    /// The folder of its data.
    pub data: PathBuf,
    /// The folder of its figures and tables.
    pub plots: PathBuf,
}

impl Store {
    /// The run of this name in the folder that holds `data/` and `plots/`.
    pub fn new(out: &Path, name: &str) -> Result<Self> {
        Ok(Self {
            data: sweep::Store::new(out, name)?.folder,
            plots: out.join("plots").join(name),
        })
    }

    pub(crate) fn files(&self) -> sweep::Store {
        let mut files = sweep::Store::at(self.data.clone());
        files.read_design = Some(read_design);
        files
    }

    /// The path of `trials.csv`.
    pub fn trials(&self) -> PathBuf {
        self.files().trials()
    }

    /// The plan of the stored run.
    pub fn plan(&self) -> Result<Plan> {
        read_plan(&self.files().find_manifest()?)
    }

    /// Fails if this plan could not be run here, or merged into here. It leaves nothing behind.
    pub fn check(&self, plan: &Plan) -> Result<()> {
        Ok(self.files().check(&plan.design())?)
    }

    /// The stored plan, if there is one that `plan` may continue. Any other is an error.
    pub fn continued_by(&self, plan: &Plan) -> Result<Option<Plan>> {
        let stored = self.files().continued_by(&plan.design())?;
        stored.map(|_| self.plan()).transpose()
    }

    /// Takes the right to write the run, which one process has at a time.
    pub fn lock(&self) -> Result<Lock> {
        Ok(self.files().lock()?)
    }
}

fn read_design(manifest: &Path) -> sweep::Result<Design> {
    Ok(read_plan(manifest)?.design())
}

fn read_plan(manifest: &Path) -> Result<Plan> {
    complete_plan(&read_table(manifest)?).with_context(|| manifest.display().to_string())
}

/// The plan of a manifest, which must have every key: a default must not stand in for one that went missing.
fn complete_plan(manifest: &toml::Table) -> Result<Plan> {
    let plan = Plan::new(&Settings::from_table(manifest)?)?;
    let written: toml::Table = plan.manifest().parse().map_err(crate::Error::invalid)?;
    for key in written.keys() {
        ensure!(manifest.contains_key(key), "the key `{key}` is missing");
    }
    Ok(plan)
}
