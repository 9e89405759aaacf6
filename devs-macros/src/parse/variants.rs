//! The variants of an enum marked `#[one_of]`.

use syn::{Data, DeriveInput, Member};

use super::conditional;
use super::kinds::ONE_OF;
use crate::syntax::ast::Component;
use crate::syntax::errors::Errors;
use crate::syntax::types;

/// The model in each sound variant, and the member of the variant that holds it.
pub fn variants(item: &DeriveInput, errors: &mut Errors) -> (Vec<Component>, Vec<Member>) {
    let data = match &item.data {
        Data::Enum(data) => {
            data.variants.iter().filter(|variant| !conditional::removes(&variant.attrs))
        }
        _ => {
            errors.at(&item.ident, ONE_OF.place);
            return Default::default();
        }
    };
    if data.clone().next().is_none() {
        errors.at(&item.ident, "a `one_of` needs a variant for each model: `Lathe(Lathe)`");
    }
    data.filter_map(|variant| {
        let name = &variant.ident;
        let fields = variant.fields.iter().filter(|field| !conditional::removes(&field.attrs));
        let message = match Vec::from_iter(fields)[..] {
            [field] if types::element(&field.ty).1 == 0 => {
                let member = field.ident.clone().map_or(Member::from(0), Member::Named);
                return Some((Component { name: name.clone(), ty: field.ty.clone() }, member));
            }
            [] => format!(
                "the variant `{name}` holds no model; write `{name}(Model)`, or hold the whole enum \
                 in an `Option` for a component that may be absent"
            ),
            _ => format!(
                "the variant `{name}` must hold exactly one model; put several, or a model and its \
                 data, in a `#[coupled]` struct"
            ),
        };
        errors.at(name, message);
        None
    })
    .unzip()
}
