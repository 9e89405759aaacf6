//! The fields of a coupled struct.

use quote::ToTokens;
use syn::{Attribute, Data, DeriveInput, Type};

use crate::parse::conditional;
use crate::syntax::ast::{Component, Fields};
use crate::syntax::errors::Errors;
use crate::syntax::tokens::{mentions, plain};
use crate::syntax::types;

/// Sorts the fields, and removes their `#[param]` marks.
pub fn fields(item: &mut DeriveInput, errors: &mut Errors) -> Fields {
    let mut fields = Fields::default();
    let Data::Struct(data) = &mut item.data else {
        errors.at(&item.ident, "a coupled model is a struct whose fields are its components");
        fields.unnamed = true;
        return fields;
    };
    if data.fields.iter().any(|field| field.ident.is_none()) {
        errors.at(&data.fields, "components need names; use a struct with named fields");
        fields.unnamed = true;
    }
    for field in &mut data.fields {
        let marks: Vec<Attribute> =
            field.attrs.extract_if(.., |mark| mark.path().is_ident("param")).collect();
        for mark in marks.iter().filter(|mark| mark.meta.require_path_only().is_err()) {
            errors.at(mark, "`#[param]` takes no arguments");
        }
        let Some(ident) = &field.ident else { continue };
        let name = plain(ident);
        if conditional::removes(&field.attrs) {
            fields.removed.push(name);
        } else if !marks.is_empty() {
            fields.parameters.push(name);
        } else if let Some(mistake) = mistake(&name, &field.ty) {
            errors.at(&field.ty, mistake);
            fields.refused.push(name);
        } else {
            fields.components.push(Component { name: ident.clone(), ty: field.ty.clone() });
        }
    }
    fields
}

/// Why a field cannot hold components, where its spelling shows that.
fn mistake(name: &str, ty: &Type) -> Option<String> {
    let (element, arrays) = types::element(ty);
    if types::is_plain_data(element) {
        Some(format!(
            "`{name}` is not a DEVS model, so it cannot be a component; \
             if it holds plain data, mark it `#[param]`"
        ))
    } else if arrays > 1 && mentions(&ty.to_token_stream(), "Population") {
        Some(format!(
            "`{name}` nests a population and an array; put the inner one in a coupled model of its own"
        ))
    } else if arrays > 1 {
        Some(format!(
            "`{name}` is an array of arrays; keep the components in one array and index it with \
             `row * width + column`, or mark the field `#[param]` if it holds plain data"
        ))
    } else {
        None
    }
}
