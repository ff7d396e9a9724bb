//! `scripts/slurm-sweep`, on stand-ins for Slurm that queue each job as a script.

use std::os::unix::fs::PermissionsExt;

use super::*;

const SBATCH: &str = r#"#!/usr/bin/env bash
tasks=1
while [[ $1 == --* ]]; do
    if [ "$1" = --array ]; then tasks=${2#1-}; fi
    if [ "$1" = --parsable ]; then shift; else shift 2; fi
done
for i in $(seq "$tasks"); do echo "SLURM_ARRAY_TASK_ID=$i ${*@Q}" >>queue; done
echo 7
"#;

fn submit(folder: &Folder, arguments: &str) -> Output {
    for (name, script) in [("sbatch", SBATCH), ("scontrol", "#!/bin/sh\necho 'MaxArraySize            = 4'\n")] {
        folder.write(&format!("bin/{name}"), script);
        fs::set_permissions(folder.path("bin").join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = Command::new(repository("scripts/slurm-sweep"));
    command.args(arguments.split(' ')).current_dir(&folder.0).env("PATH", path).env("EXPERIMENTS", PROGRAM);
    command.stdin(fs::File::open(folder.path("settings.toml")).unwrap()).output().unwrap()
}

#[test]
fn the_settings_are_frozen_and_nothing_that_would_be_refused_is_submitted() {
    let folder = Folder::new();
    folder.write("family.txt", "?*x^2 + ?*y^2, ?*x*y + 3*y^2");
    folder.write("settings.toml", "p = [2, 3]\nsystem = 'family.txt'\ntrials = 5");
    folder.run("sweep --name a --config settings.toml --out whole");
    for (arguments, cause) in [
        ("4 a out", "MaxArraySize"),
        ("2 a whole --config - --seed 1", "merge"),
        ("2 a whole --config - --trials 2", "merge"),
        ("2 a out --p 4", "prime"),
    ] {
        let output = submit(&folder, arguments);
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause), "{arguments}");
    }
    assert!(!folder.path("queue").exists());

    assert!(submit(&folder, "3 a out --config -").status.success());
    folder.write("settings.toml", "p = 5");
    folder.write("family.txt", "x");
    assert!(Command::new("bash").args(["-e", "queue"]).current_dir(&folder.0).output().unwrap().status.success());
    folder.assert_same_run("out/data/a", "whole/data/a");
}
