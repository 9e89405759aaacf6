//! A model's ports in its rustdoc.

use quote::ToTokens;
use syn::{DeriveInput, Meta, Type, parse_quote};

use crate::syntax::ast::Arguments;
use crate::syntax::tokens::{plain, text};

/// Adds the ports to a documented type's docs, since their structs are hidden.
pub fn document(item: &mut DeriveInput, arguments: &Arguments) {
    let is_doc = |attribute: &&syn::Attribute| {
        attribute.path().is_ident("doc") && matches!(attribute.meta, Meta::NameValue(_))
    };
    if !item.attrs.iter().any(|attribute| is_doc(&attribute)) {
        return;
    }
    if let Some(Type::Path(set)) = &arguments.port_set {
        let path: Vec<String> = set.path.segments.iter().map(|part| plain(&part.ident)).collect();
        let line = format!(" Its ports are those of [`{}`]({}).", type_text(set), path.join("::"));
        item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #line])]);
    }
    for (title, ports) in [(" # Inputs", &arguments.inputs), (" # Outputs", &arguments.outputs)] {
        if !ports.is_empty() {
            item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #title])]);
        }
        for port in ports {
            let mark = if port.required { " (must be coupled)" } else { "" };
            let line = format!(" `{}: {}`{mark}", plain(&port.name), type_text(&port.message));
            item.attrs.extend([parse_quote!(#[doc = ""]), parse_quote!(#[doc = #line])]);
            item.attrs.extend(port.attributes.iter().filter(is_doc).cloned());
        }
    }
}

/// A type as it is usually written.
fn type_text(ty: impl ToTokens) -> String {
    let tidy = [(" <", "<"), ("< ", "<"), (" >", ">"), (" ::", "::"), (":: ", "::"), ("& ", "&")];
    tidy.iter().fold(text(ty), |text, (from, to)| text.replace(from, to))
}
