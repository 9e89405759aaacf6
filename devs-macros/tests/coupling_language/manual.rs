//! The manual's page on expansion shows what the macros write. To renew it, run with
//! `EXPANSION=overwrite` and read the difference.

use std::{env, fs};

use syn::{Expr, File, Item, Stmt};

use crate::expand;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/expansion.md");

/// What the page leaves out of each name.
const PREFIXES: [&str; 9] = [
    "__devs::",
    "__devs_",
    "__DEVS_",
    "__Devs",
    "::core::primitive::",
    "::core::default::",
    "::core::marker::",
    "::core::option::Option::",
    "::core::option::",
];

/// The text of each item that the attribute on the struct `name` generates.
fn expansion(model: &File, name: &str) -> Vec<String> {
    let wanted = model.items.iter().find_map(|item| match item {
        Item::Struct(item) if item.ident == name => Some(item.clone()),
        _ => None,
    });
    let mut item = wanted.unwrap();
    let position = item.attrs.iter().position(|attribute| !attribute.path().is_ident("doc"));
    let attribute = item.attrs.remove(position.unwrap());
    let expand = if attribute.path().is_ident("atomic") { expand::atomic } else { expand::coupled };
    let arguments = attribute.meta.require_list().unwrap().tokens.clone();
    let file: File = syn::parse2(expand(arguments, quote::quote!(#item))).unwrap();

    let [_, Item::Const(generated)] = &file.items[..] else { panic!("`{name}` has a mistake") };
    let Expr::Block(body) = &*generated.expr else { panic!("the constant is a block") };
    let items = body.block.stmts.iter().filter_map(|statement| match statement {
        Stmt::Item(Item::Use(_)) => None,
        Stmt::Item(item) => Some(shortened(item)),
        _ => panic!("the block has only items"),
    });
    items.collect()
}

/// An item without prefixes and attributes. It is printed again, so that its lines fill up.
fn shortened(item: &Item) -> String {
    let mut file: File = syn::parse_quote!(#item);
    let text = prettyplease::unparse(&file);
    let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("#[")).collect();
    let text = PREFIXES.iter().fold(lines.join("\n"), |text, prefix| text.replace(prefix, ""));
    file = syn::parse_file(&text).unwrap();
    prettyplease::unparse(&file)
}

/// Each block of generated code follows a comment `<!-- Struct: words | other words -->`, and shows
/// the items of that struct's expansion whose first line has any of those words.
#[test]
fn the_page_shows_what_the_macros_write() {
    let page = fs::read_to_string(PAGE).unwrap();
    let source = page.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
    let model = syn::parse_file(source.split_once("\nlet ").unwrap().0).unwrap();

    let mut parts = page.split("<!-- ");
    let mut renewed = parts.next().unwrap().to_owned();
    let mut unshown = expansion(&model, "Shop");
    for part in parts {
        let (comment, rest) = part.split_once(" -->\n```rust,ignore\n").unwrap();
        let (name, words) = comment.split_once(": ").unwrap();
        let mut items = expansion(&model, name);
        items.retain(|item| {
            words.split(" | ").any(|words| item.lines().next().unwrap().contains(words))
        });
        assert!(!items.is_empty(), "nothing is generated for `{comment}`");
        unshown.retain(|item| !items.contains(item));
        let (code, prose) = (items.concat(), rest.split_once("```").unwrap().1);
        renewed += &format!("<!-- {comment} -->\n```rust,ignore\n{code}```{prose}");
    }

    if env::var_os("EXPANSION").is_some_and(|mode| mode == "overwrite") {
        fs::write(PAGE, &renewed).unwrap();
    } else {
        assert!(page == renewed, "docs/expansion.md is out of date; run with EXPANSION=overwrite");
    }
    unshown.retain(|item| !item.lines().next().unwrap().contains("PortsOfShop"));
    assert_eq!(unshown, [""; 0], "the page shows all of the coupled model but its bags");
}
