//! Refuses a model whose components are not settled by its type and the lengths of its arrays.

use devs_runtime::reflect::{NodeRef, Shape, walk};

use super::dyn_model::DynModel;
use super::hierarchy::join;
use crate::error::{Error, ErrorKind};

pub(crate) fn check_fixed(model: &dyn DynModel) -> Result<(), Error> {
    let mut outcome = check_field("", model.type_name(), Shape::Single);
    walk(model.node(), &mut |path, node| {
        let NodeRef::Coupled(model) = node else { return };
        for (number, name) in model.layout().fields.iter().enumerate() {
            if outcome.is_ok() {
                let field = model.field(number);
                outcome = check_field(&join(path, name), field.type_name(), field.shape());
            }
        }
    });
    outcome
}

fn check_field(path: &str, type_name: &str, shape: Shape) -> Result<(), Error> {
    // An `AnyModel` shows only the model inside it, so it is known by the name of its type.
    let mut layers = type_name.split('<').map(|layer| layer.trim_start_matches('['));
    let held = layers.find(|layer| !layer.starts_with("alloc::") && !layer.starts_with("core::"));
    let is_any = |name: &str| name.starts_with("devs_runtime::") && name.ends_with("::AnyModel");
    let cause = if shape == Shape::Population {
        "it is a `Population`, whose members come and go, and a chain needs fixed components; use a \
         `Vec` with a phase for an absent member, or simulate"
    } else if held.is_some_and(is_any) {
        "it is an `AnyModel`, which may hold a model that cannot be copied; use `#[one_of]` or a \
         generic frame, or simulate"
    } else {
        return Ok(());
    };
    Err(Error::at(ErrorKind::Unsupported, path, cause))
}
