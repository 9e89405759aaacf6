//! A model that can be copied, behind `dyn`.

use std::any::{Any, type_name};

use devs_runtime::Model;
use devs_runtime::reflect::{NodeMut, NodeRef};

/// A model of any type, so that the analysis is compiled once.
pub(crate) trait DynModel: Any {
    fn node(&self) -> NodeRef<'_>;
    fn node_mut(&mut self) -> NodeMut<'_>;
    fn type_name(&self) -> &'static str;
    fn duplicate(&self) -> Box<dyn DynModel>;
    /// Becomes a copy of another model of the same type.
    fn assign(&mut self, other: &dyn DynModel);
}

impl<M: Model + Clone + 'static> DynModel for M {
    fn node(&self) -> NodeRef<'_> {
        NodeRef::of(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::of(self)
    }
    fn type_name(&self) -> &'static str {
        type_name::<M>()
    }
    fn duplicate(&self) -> Box<dyn DynModel> {
        Box::new(self.clone())
    }
    fn assign(&mut self, other: &dyn DynModel) {
        self.clone_from(typed(other));
    }
}

/// A copy of the model under analysis, which has type `M`.
pub(crate) fn typed<M: 'static>(model: &dyn DynModel) -> &M {
    (model as &dyn Any).downcast_ref().expect("a copy has the model's type")
}
