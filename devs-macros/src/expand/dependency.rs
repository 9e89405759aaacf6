//! The name under which the user's crate knows one of ours, which its Cargo.toml may have changed.
//!
//! The crate `proc-macro-crate` does the same job, but brings eight crates into every user's build.

use std::path::{Path, PathBuf};
use std::{env, fs};

use proc_macro2::{Ident, Span};
use toml_parser::Source;
use toml_parser::parser::{Event, EventKind, parse_document};

/// The name of the dependency on `package`: the usual one, unless the manifest gives another.
pub fn name_of(package: &str) -> Ident {
    let folder = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let name = folder.and_then(|folder| {
        let manifest = Manifest::read(&folder)?;
        manifest.name_of(package, || manifest.workspace(&folder))
    });
    Ident::new(&name.as_deref().unwrap_or(package).replace('-', "_"), Span::call_site())
}

/// The values of a Cargo.toml as text, each under its whole dotted key.
struct Manifest(Vec<(Vec<String>, String)>);

impl Manifest {
    fn read(folder: &Path) -> Option<Self> {
        fs::read_to_string(folder.join("Cargo.toml")).ok().map(|text| Self::parse(&text))
    }

    /// Cargo has read the text before, so it has no errors to report.
    fn parse(text: &str) -> Self {
        let (source, mut events) = (Source::new(text), Vec::<Event>::new());
        parse_document(&source.lex().into_vec(), &mut events, &mut ());
        let (mut values, mut key) = (Vec::new(), Vec::new());
        // How many parts of `key` belong to the table's header, and to each open bracket.
        let (mut header, mut brackets) = (0, Vec::new());
        for event in events {
            let (Some(raw), mut text) = (source.get(event), String::new()) else { continue };
            match event.kind() {
                EventKind::StdTableOpen | EventKind::ArrayTableOpen => key.clear(),
                EventKind::StdTableClose | EventKind::ArrayTableClose => header = key.len(),
                EventKind::InlineTableOpen | EventKind::ArrayOpen => brackets.push(key.len()),
                EventKind::InlineTableClose | EventKind::ArrayClose => {
                    brackets.pop();
                    key.truncate(*brackets.last().unwrap_or(&header));
                }
                EventKind::SimpleKey => {
                    raw.decode_key(&mut text, &mut ());
                    key.push(text);
                }
                EventKind::Scalar => {
                    let _kind = raw.decode_scalar(&mut text, &mut ());
                    values.push((key.clone(), text));
                    key.truncate(*brackets.last().unwrap_or(&header));
                }
                _ => {}
            }
        }
        Self(values)
    }

    fn get(&self, key: &[&str]) -> Option<&str> {
        self.0.iter().find(|(found, _)| found == key).map(|(_, value)| value.as_str())
    }

    /// The manifest of the workspace: the one that this names, or else the nearest from here up.
    fn workspace(&self, folder: &Path) -> Option<Self> {
        if let Some(root) = self.get(&["package", "workspace"]) {
            return Self::read(&folder.join(root));
        }
        let is_root = |manifest: &Self| manifest.0.iter().any(|(key, _)| key[0] == "workspace");
        folder.ancestors().filter_map(Self::read).find(is_root)
    }

    /// The key of a dependency that renames `package`, here or through the workspace.
    fn name_of(&self, package: &str, workspace: impl FnOnce() -> Option<Self>) -> Option<String> {
        let workspace = std::cell::LazyCell::new(workspace);
        let inherited =
            |name: &str| workspace.as_ref()?.get(&["workspace", "dependencies", name, "package"]);
        self.0.iter().find_map(|(key, value)| {
            let key = if key[0] == "target" { key.get(2..)? } else { key };
            let [table, name, setting] = key else { return None };
            let renames = ["dependencies", "dev-dependencies"].contains(&table.as_str())
                && match setting.as_str() {
                    "package" => value == package,
                    "workspace" => inherited(name) == Some(package),
                    _ => false,
                };
            renames.then(|| name.clone())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Manifest;

    fn renamed(manifest: &str) -> Option<String> {
        let root = "[workspace.dependencies]\nshared = { package = 'devs-runtime', version = '1' }";
        Manifest::parse(manifest).name_of("devs-runtime", || Some(Manifest::parse(root)))
    }

    #[test]
    fn a_new_name_is_found_however_it_is_written() {
        for manifest in [
            "[dependencies]\na = '1'\nsim = { features = ['x', 'y'], package = \"devs-runtime\" }",
            "[dependencies]\na = { features = [] }\nsim.package = 'devs-runtime' # why",
            "[[bin]]\nname = 'a'\n[dev-dependencies.\"sim\"]\npackage = 'devs-runtime'",
            "[target.'cfg(a = \"b.c\")'.dependencies]\nsim = {\n package = 'devs-runtime',\n}",
            "dependencies = { a = { b = 2024-01-01 }, sim = { package = 'devs-runtime' } }",
        ] {
            assert_eq!(renamed(manifest).as_deref(), Some("sim"), "{manifest}");
        }
        assert_eq!(renamed("[dependencies]\nshared.workspace = true").as_deref(), Some("shared"));
    }

    #[test]
    fn what_only_looks_like_one_is_passed_over() {
        for manifest in [
            "[dependencies]\ndevs-runtime = '1'\n# sim = { package = 'devs-runtime' }",
            "[build-dependencies]\nsim = { package = 'devs-runtime' }",
            "[workspace.dependencies]\nsim = { package = 'devs-runtime' }",
            "[dependencies]\nother.workspace = true",
            "a = '''\n[dependencies]\nsim = { package = \"devs-runtime\" }\n'''",
        ] {
            assert_eq!(renamed(manifest), None, "{manifest}");
        }
    }
}
