//! Each top-level module of a crate imports only the modules below it.
//!
//! The check reads paths in the source, outside test modules. It does not see a call of a method that a
//! higher module adds to a lower type.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

// The layers of each crate, from the bottom.
const PADIC: &str = "error field number arithmetic operators reconstruction sampling sums text functions extension valued laws linear \
                     univariate matrix polynomial equations tracking";
const POLYHEDRA: &str =
    "vector bits echelon lattice region polyhedron minimum faces cycle graph dual";
const FIGURES: &str = "latex style axis shapes labels model palette format appearance formula quantity law fits curves direction frame raster heat_map \
                       page diagram lines canvas points pdf pgfplots stem output";
const SWEEP: &str = "names numbers files manifest design record watcher sampler trial experiment store statistics run";
const F5: &str = "status error notation sorting parallel seed field control linear polynomials hilbert basis engine quotient \
                  words modular routes explanation precision entry solve lines tropical text bench";
const LAB: &str = "error numbers choices control files limits explanation gb code problems plan record trial store statistics sweep";
const EXPERIMENTS: &str =
    "backstop program terminal runs cube flags tables plots publish timings commands";
const PYTHON: &str =
    "allocator errors numbers worker figures explanations question algebra geometry padic";

#[test]
fn padic_keeps_its_layers() {
    assert_layered("crates/padic/src", PADIC);
}

#[test]
fn polyhedra_keeps_its_layers() {
    assert_layered("crates/polyhedra/src", POLYHEDRA);
}

#[test]
fn sweep_keeps_its_layers() {
    assert_layered("crates/sweep/src", SWEEP);
}

#[test]
fn figures_keeps_its_layers() {
    assert_layered("crates/figures/src", FIGURES);
}

#[test]
fn f5_keeps_its_layers() {
    assert_layered("crates/f5/src", F5);
}

#[test]
fn lab_keeps_its_layers() {
    assert_layered("crates/lab/src", LAB);
}

#[test]
fn experiments_keeps_its_layers() {
    assert_layered("experiments/src", EXPERIMENTS);
}

#[test]
fn python_keeps_its_layers() {
    assert_layered("python/src", PYTHON);
}

fn assert_layered(folder: &str, order: &str) {
    let faults = faults(&repository(folder), order);
    assert!(faults.is_empty(), "in {folder}:\n{}", faults.join("\n"));
    assert_eq!(on_circles(&repository(folder)), [""; 0], "in {folder}");
}

/// The files that import themselves through other files of their folder.
fn on_circles(folder: &Path) -> Vec<String> {
    let files = source_files(folder, folder);
    let imports = |file: &File| -> Vec<usize> {
        let tokens = file.tokens();
        let names: Vec<&str> = (tokens.windows(3))
            .filter(|path| path[..2] == ["super", "::"])
            .map(|path| path[2])
            .collect();
        let is_imported = |other: &File| {
            let name = other.path.file_stem().unwrap().to_str().unwrap();
            other.path.parent() == file.path.parent() && names.contains(&name)
        };
        (0..files.len())
            .filter(|&i| is_imported(&files[i]))
            .collect()
    };
    let edges: Vec<Vec<usize>> = files.iter().map(imports).collect();
    let reaches_itself = |&start: &usize| {
        let mut reached = BTreeSet::new();
        let mut pending = edges[start].clone();
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(&edges[next]);
            }
        }
        reached.contains(&start)
    };
    let circling = (0..files.len()).filter(reaches_itself);
    circling
        .map(|i| files[i].path.display().to_string())
        .collect()
}

#[test]
fn a_circle_of_files_is_found() {
    let folder = Folder::new();
    folder.write("low/a.rs", "use super::b::B;");
    folder.write("low/b.rs", "use super::c::C;");
    folder.write("low/c.rs", "");
    assert_eq!(on_circles(folder.0.path()), [""; 0]);
    folder.write("low/c.rs", "fn f() { super::b::g() }");
    let found = BTreeSet::from_iter(on_circles(folder.0.path()));
    assert_eq!(Vec::from_iter(found), ["low/b.rs", "low/c.rs"]);
}

/// What keeps the crate in a `src` folder from having these layers.
fn faults(folder: &Path, order: &str) -> Vec<String> {
    let order: Vec<&str> = order.split_whitespace().collect();
    let height = |module: &str| order.iter().position(|layer| *layer == module);
    let files = source_files(folder, folder);
    let modules: BTreeSet<&str> = files.iter().filter_map(File::top_module).collect();
    let homes = homes(&files);

    let mut faults = BTreeSet::new();
    for module in modules.iter().filter(|module| height(module).is_none()) {
        faults.insert(format!("{module} is missing from the order"));
    }
    for layer in order.iter().filter(|layer| !modules.contains(*layer)) {
        faults.insert(format!("{layer} is in the order, but is no module"));
    }
    for file in &files {
        let Some(module) = file.top_module() else {
            continue;
        };
        let path = file.path.display();
        for name in file.names_from_root() {
            let home = if modules.contains(name) {
                Some(name)
            } else {
                homes.get(name).copied()
            };
            match home {
                None => faults.insert(format!(
                    "{path} imports {name}, which belongs to no one module"
                )),
                // Another crate has no height, and so is below every layer.
                Some(home) if height(module).is_some() && height(home) > height(module) => faults
                    .insert(format!(
                        "{path} imports {home}, which is not below {module}"
                    )),
                Some(_) => continue,
            };
        }
    }
    faults.into_iter().collect()
}

/// For each name that the root imports, and each exported macro, the module or the crate that it comes from.
fn homes(files: &[File]) -> BTreeMap<&str, &str> {
    let mut homes = BTreeMap::new();
    for file in files {
        let tokens = file.tokens();
        for start in 0..tokens.len() {
            match (file.top_module(), &tokens[start..]) {
                (Some(module), ["macro_rules", "!", name, ..]) => {
                    homes.entry(*name).or_insert(module);
                }
                (None, ["use", "crate" | "self", "::", path @ ..] | ["use", path @ ..])
                    if file.is_library_root() =>
                {
                    let end = path.iter().position(|token| *token == ";").unwrap();
                    for pair in path[..=end].windows(2) {
                        if is_word(pair[0]) && [",", "}", ";"].contains(&pair[1]) {
                            homes
                                .insert(if pair[0] == "self" { path[0] } else { pair[0] }, path[0]);
                        }
                    }
                }
                _ => {}
            }
        }
    }
    homes
}

struct File {
    /// From the `src` folder.
    path: PathBuf,
    /// The path of its module; empty for the root.
    module: Vec<String>,
    text: String,
}

fn source_files(root: &Path, folder: &Path) -> Vec<File> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let full = entry.unwrap().path();
        if full.file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        }
        if full.is_dir() {
            files.extend(source_files(root, &full));
        } else if full.extension().is_some_and(|extension| extension == "rs") {
            let path = full.strip_prefix(root).unwrap().to_owned();
            let stem = path.with_extension("");
            let mut module: Vec<String> = stem
                .iter()
                .map(|part| part.to_string_lossy().into())
                .collect();
            if module == ["lib"] || module == ["main"] || stem.ends_with("mod") {
                module.pop();
            }
            files.push(File {
                path,
                module,
                text: fs::read_to_string(&full).unwrap(),
            });
        }
    }
    files
}

impl File {
    fn top_module(&self) -> Option<&str> {
        self.module.first().map(String::as_str)
    }

    fn is_library_root(&self) -> bool {
        self.path == Path::new("lib.rs")
    }

    /// Its words and signs, without comments and literals.
    fn tokens(&self) -> Vec<&str> {
        let mut tokens = Vec::new();
        let mut rest = self.text.trim_start();
        while let Some(first) = rest.chars().next() {
            if let Some(after) = after_comment_or_literal(rest) {
                rest = after.trim_start();
                continue;
            }
            let word = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
            let length = if rest.starts_with("::") {
                2
            } else {
                word.max(first.len_utf8())
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
        tokens
    }

    /// The names that its paths take from the root of the crate.
    fn names_from_root(&self) -> Vec<&str> {
        let tokens = self.tokens();
        let mut names = Vec::new();
        // Where each inline module that is still open ends.
        let mut module_ends = Vec::new();
        let mut i = 0;
        while i < tokens.len() {
            module_ends.retain(|&end| i < end);
            let rest = &tokens[i..];
            match rest {
                ["#", "[", "cfg", "(", "test", ")", "]", "mod", _, "{", ..] => {
                    i += closing_brace(rest)
                }
                ["mod", _, "{", ..] => module_ends.push(i + closing_brace(rest)),
                ["crate" | "super", "::", ..] => {
                    i += follow(rest, self.module.len() + module_ends.len(), &mut names) - 1;
                }
                _ => {}
            }
            i += 1;
        }
        names
    }
}

/// Follows a path or a group from a module `depth` below the root, and adds the names that it takes from
/// the root. Returns the number of tokens read.
fn follow<'a>(tokens: &[&'a str], depth: usize, names: &mut Vec<&'a str>) -> usize {
    match tokens {
        ["crate", "::", rest @ ..] => 2 + follow(rest, 0, names),
        ["super", "::", rest @ ..] => 2 + follow(rest, depth - 1, names),
        ["{", ..] => {
            let end = closing_brace(tokens);
            let mut i = 0;
            while i + 1 < end {
                match tokens[i] {
                    "{" if i > 0 => i += closing_brace(&tokens[i..]),
                    "{" | "," => i += follow(&tokens[i + 1..], depth, names),
                    _ => {}
                }
                i += 1;
            }
            end + 1
        }
        [name, ..] if depth == 0 => {
            names.push(name);
            1
        }
        _ => 1,
    }
}

/// The position of the brace that closes the first opening one.
fn closing_brace(tokens: &[&str]) -> usize {
    let mut open = 0;
    for (i, token) in tokens.iter().enumerate() {
        match *token {
            "{" => open += 1,
            "}" if open == 1 => return i,
            "}" => open -= 1,
            _ => {}
        }
    }
    panic!("a brace is not closed")
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_letter)
}

/// If the text starts with a comment, a string or a character, what follows that.
fn after_comment_or_literal(text: &str) -> Option<&str> {
    if text.starts_with("//") {
        return Some(text.split_once('\n').map_or("", |(_, rest)| rest));
    }
    if text.starts_with("/*") {
        return Some(text.split_once("*/")?.1);
    }
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let closing = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        return Some(quoted.strip_prefix('"')?.split_once(&closing)?.1);
    }
    let mut chars = text.chars();
    let quote = chars.next()?;
    // A lifetime also starts with an apostrophe.
    let is_character =
        text.starts_with("'\\") || quote == '\'' && text.chars().nth(2) == Some('\'');
    if quote != '"' && !is_character {
        return None;
    }
    while let Some(c) = chars.next() {
        if c == quote {
            break;
        }
        if c == '\\' {
            chars.next();
        }
    }
    Some(chars.as_str())
}

/// The faults of a made-up crate in which `high` imports `low`, and `low/inner.rs` has this text.
fn faults_with(inner: &str, order: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.write(
        "lib.rs",
        "mod high; mod low; pub use high::{deep::Top, Old as New}; pub use low::Base; pub use rug;",
    );
    folder.write(
        "high.rs",
        "use crate::Base; #[macro_export] macro_rules! shout { () => {} }",
    );
    folder.write("low/mod.rs", "mod inner;");
    folder.write("low/inner.rs", inner);
    faults(folder.0.path(), order)
}

#[test]
fn a_cycle_is_found_however_it_is_spelled() {
    for inner in [
        "use crate::high::Top;",
        "use crate::Top;",
        "use crate::New;",
        "use crate::shout;",
        "use crate::{low::{a, b}, Base, Top,};",
        "use crate::{high::{self, Top}};",
        "use super::super::Top;",
        "use super::{a, super::Top};",
        "mod inline { use super::super::super::high; }",
        "mod inline {} use super::super::high;",
        "#[cfg(test)] mod tests { const C: char = '{'; } use crate::Top;",
        r#"fn f<'a>(_: &'a str) { g('"', r"\", "//", crate::high::h()) }"#,
    ] {
        assert_eq!(
            faults_with(inner, "low high"),
            ["low/inner.rs imports high, which is not below low"],
            "{inner}"
        );
        assert_eq!(
            faults_with(inner, "high low"),
            ["high.rs imports low, which is not below high"],
            "{inner}"
        );
    }
}

#[test]
fn what_only_looks_like_an_import_from_above_passes() {
    for inner in [
        "use super::high;",
        "use crate::{Base, low::{a, high}, rug};",
        "mod inline { use super::super::high; }",
        "/// See [`crate::Top`].\npub(crate) const TEXT: &str = \"crate::high\";",
        "#[cfg(test)] mod tests { use crate::Top; }",
    ] {
        assert_eq!(faults_with(inner, "low high"), [""; 0], "{inner}");
    }
}

#[test]
fn the_order_names_every_module_and_nothing_else() {
    assert_eq!(faults_with("", "low"), ["high is missing from the order"]);
    assert_eq!(
        faults_with("", "low high gone"),
        ["gone is in the order, but is no module"]
    );
    assert_eq!(
        faults_with("use crate::*;", "low high"),
        ["low/inner.rs imports *, which belongs to no one module"]
    );
}
