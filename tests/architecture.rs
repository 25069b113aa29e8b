//! The rules of docs/architecture.md, checked on the source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may import only its own line and those above it.
const LAYERS: [&[&str]; 11] = [
    &["time", "error", "progress"],
    &["graph", "parse"],
    &["ingest", "centrality"],
    &["spread"],
    &["params"],
    &["ranking"],
    &["job"],
    &["insights"],
    &["library"],
    &["service"],
    &["cli"],
];
const READER_PHASES: [&str; 4] = ["container", "sniff", "assemble", "formats"];
const MOST_FILES_IN_A_FOLDER: usize = 15;
const MOST_FILES_OF_A_TYPE: usize = 3;

type Module = Vec<String>;

/// The text of every module under `src` that is not a test.
fn modules() -> BTreeMap<Module, String> {
    fn visit(folder: &Path, prefix: &[String], found: &mut BTreeMap<Module, String>) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = if name == "mod" { prefix.to_vec() } else { [prefix, &[name.into()]].concat() };
            if ["tests", "fuzz", "lib", "main"].contains(&name) {
                continue;
            } else if path.is_dir() {
                visit(&path, &module, found);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                found.insert(module, std::fs::read_to_string(path).unwrap());
            }
        }
    }
    let mut found = BTreeMap::new();
    visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut found);
    assert!(found.len() > 100);
    found
}

/// Without comments, and without the tests at the end of the file.
fn code(text: &str) -> String {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// Every path in a text, with `a::{b, c}` as `a::b` and `a::c`.
fn paths(code: &str) -> Vec<String> {
    let is_part = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut paths =
        Vec::from_iter(code.split(|c| !is_part(c)).filter(|word| word.contains("::")).map(String::from));
    for (at, _) in code.match_indices("::{") {
        let prefix = code[..at].rsplit(|c| !is_part(c)).next().unwrap();
        let names = code[at + 3..].split('}').next().unwrap().split(',');
        paths.extend(names.map(|name| format!("{prefix}::{}", name.trim())));
    }
    paths.retain(|path| !path.ends_with("::"));
    paths
}

/// For each module, the others that it names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let modules = modules();
    let resolve = |from: &Module, path: &str| {
        let mut target = from.clone();
        for part in path.split("::") {
            match part {
                "crate" => target.clear(),
                "super" => drop(target.pop()),
                "self" => {}
                _ if modules.contains_key(&[&target[..], &[part.into()]].concat()) => {
                    target.push(part.into())
                }
                _ => break,
            }
        }
        Some(target).filter(|target| target != from && !target.is_empty())
    };
    let of = |module, text: &str| {
        let code = code(text).replace("pub(in crate::", "pub(in ");
        paths(&code).iter().filter_map(|path| resolve(module, path)).collect()
    };
    modules.iter().map(|(module, text)| (module.clone(), of(module, text))).collect()
}

#[test]
fn a_layer_imports_only_those_below_it() {
    let layer = |module: &Module| {
        let found = LAYERS.iter().position(|names| names.contains(&module[0].as_str()));
        found.unwrap_or_else(|| panic!("{} has no layer", module[0]))
    };
    for (module, targets) in imports() {
        for target in targets {
            assert!(layer(&target) <= layer(&module), "{module:?} imports {target:?}");
        }
    }
}

#[test]
fn a_phase_of_the_reader_imports_only_those_before_it() {
    // The files beside the phases come before them all, and ingest/mod.rs after.
    let phase = |module: &Module| match module.get(1) {
        Some(name) => READER_PHASES.iter().position(|phase| phase == name),
        None => Some(READER_PHASES.len()),
    };
    for (module, targets) in imports().into_iter().filter(|(module, _)| module[0] == "ingest") {
        for target in targets.iter().filter(|target| target[0] == "ingest") {
            assert!(phase(target) <= phase(&module), "{module:?} imports {target:?}");
        }
    }
}

/// Within each folder, its files, its subfolders and its `mod.rs` can be put in an order in which imports point one way.
#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut left = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (module, targets) in imports() {
        for target in targets {
            let shared = module.iter().zip(&target).take_while(|(one, other)| one == other).count();
            let sibling = |of: &Module| match of.get(shared) {
                Some(_) => of[..=shared].to_vec(),
                None => [&of[..], &["mod".into()]].concat(),
            };
            left.entry(sibling(&module)).or_default().insert(sibling(&target));
        }
    }
    assert!(left.len() > 200);
    let is_on_circle = |left: &BTreeMap<_, BTreeSet<_>>, module: &Module| {
        left[module].iter().any(|target| left.contains_key(target))
            && left.values().any(|targets| targets.contains(module))
    };
    while let Some(module) = left.keys().find(|module| !is_on_circle(&left, module)).cloned() {
        left.remove(&module);
    }
    assert!(
        left.is_empty(),
        "these lie on a circle: {:?}",
        Vec::from_iter(left.keys().map(|module| module.join("::")))
    );
}

#[test]
fn routes_reach_the_catalog_and_the_files_only_through_the_parts_of_the_service() {
    let is_in = |module: &Module, part: &str| module.starts_with(&["service".into(), part.into()]);
    let texts = modules();
    for (module, targets) in imports().into_iter().filter(|(module, _)| is_in(module, "http")) {
        for part in ["catalog", "files", "storage"] {
            assert!(!targets.iter().any(|target| is_in(target, part)), "{module:?} imports {part}");
            assert!(!code(&texts[&module]).contains(&format!(".{part}.")), "{module:?} uses {part}");
        }
    }
}

#[test]
fn no_folder_has_too_many_files() {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")];
    while let Some(folder) = folders.pop() {
        let entries = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
        let (subfolders, files): (Vec<_>, Vec<_>) = entries.partition(|path| path.is_dir());
        assert!(files.len() <= MOST_FILES_IN_A_FOLDER, "{folder:?} has {} files", files.len());
        folders.extend(subfolders);
    }
}

#[test]
fn no_type_has_its_methods_in_many_files() {
    let inherent = regex_lite::Regex::new(r"(?m)^impl(?:<.*?>)? (\w+)(?:<.*>)? \{").unwrap();
    let mut files = BTreeMap::<_, BTreeSet<Module>>::new();
    for (module, text) in modules() {
        for found in inherent.captures_iter(&text).filter(|found| !found[0].contains(" for ")) {
            // Types of one name in different top-level modules are different types.
            files.entry((module[0].clone(), found[1].to_owned())).or_default().insert(module.clone());
        }
    }
    assert!(files.len() > 200);
    files.retain(|_, files| files.len() > MOST_FILES_OF_A_TYPE);
    assert!(files.is_empty(), "{files:?}");
}

#[test]
fn only_the_service_needs_tokio_http_or_sql() {
    for (module, text) in modules().into_iter().filter(|(module, _)| module[0] != "service") {
        for word in ["tokio", "axum", "sqlx", "async fn", ".await"] {
            assert!(!code(&text).contains(word), "{module:?} has {word}");
        }
    }
}
