//! `AnyModel` in snapshots. A file can only name a type, so a process lists those that it can load.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::marker::PhantomData;
use std::sync::{PoisonError, RwLock};

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, Visitor};
use serde::ser::{self, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::reflect::ShortName;
use crate::{AnyModel, Fits, Ports};

/// Each entry is a `SavedType<S>`, for some port set `S`.
static REGISTERED: RwLock<Vec<&(dyn Any + Send + Sync)>> = RwLock::new(Vec::new());

/// One type of model that an `AnyModel<S>` can be saved with.
struct SavedType<S: Ports> {
    id: TypeId,
    /// Without modules, so that a type can move between saving and loading.
    name: String,
    view: fn(&AnyModel<S>) -> Option<&dyn erased_serde::Serialize>,
    read: fn(&mut dyn erased_serde::Deserializer<'_>) -> erased_serde::Result<AnyModel<S>>,
}

impl<S: Ports + 'static> AnyModel<S> {
    /// Lets an `AnyModel<S>` that holds an `M` be saved and loaded, in this process. Call it for
    /// each such type before either; a second call does nothing.
    ///
    /// Saving a model of any other type is an error that names it.
    pub fn register<M: Fits<S> + Serialize + DeserializeOwned + 'static>() {
        let mut registered = REGISTERED.write().unwrap_or_else(PoisonError::into_inner);
        let mut own = registered.iter().filter_map(|entry| entry.downcast_ref::<SavedType<S>>());
        if own.all(|saved| saved.id != TypeId::of::<M>()) {
            registered.push(Box::leak(Box::new(SavedType::<S> {
                id: TypeId::of::<M>(),
                name: ShortName(type_name::<M>()).to_string(),
                view: |any| Some(any.downcast_ref::<M>()?),
                read: |input| erased_serde::deserialize::<M>(input).map(Self::new),
            })));
        }
    }
}

impl<S: Ports + 'static> SavedType<S> {
    fn named(name: &str) -> Result<&'static Self, String> {
        let registered = REGISTERED.read().unwrap_or_else(PoisonError::into_inner);
        let own = registered.iter().filter_map(|&entry| entry.downcast_ref::<Self>());
        match Vec::from_iter(own.filter(|saved| saved.name == name))[..] {
            [saved] => Ok(saved),
            [] => Err(Self::unregistered(name)),
            _ => {
                Err(format!("two types that an `AnyModel` may hold are named `{name}`; rename one"))
            }
        }
    }

    fn unregistered(name: &str) -> String {
        let set = ShortName(type_name::<S>());
        format!(
            "an `AnyModel` holds a `{name}`, which is not registered; call \
             `AnyModel::<{set}>::register::<{name}>()` before saving and before loading"
        )
    }
}

/// A map from the name of the model's type to the model, as for the variant of an enum.
impl<S: Ports + 'static> Serialize for AnyModel<S> {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        let name = ShortName(self.model.type_name()).to_string();
        let model = SavedType::<S>::named(&name)
            .and_then(|saved| (saved.view)(self).ok_or_else(|| SavedType::<S>::unregistered(&name)))
            .map_err(ser::Error::custom)?;
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(&name, model)?;
        map.end()
    }
}

impl<'de, S: Ports + 'static> Deserialize<'de> for AnyModel<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(NamedModel(PhantomData))
    }
}

struct NamedModel<S>(PhantomData<S>);

impl<'de, S: Ports + 'static> Visitor<'de> for NamedModel<S> {
    type Value = AnyModel<S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one model under the name of its type")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<AnyModel<S>, A::Error> {
        let name: String = map.next_key()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let model =
            map.next_value_seed(SavedType::<S>::named(&name).map_err(de::Error::custom)?)?;
        match map.next_key::<de::IgnoredAny>()? {
            None => Ok(model),
            Some(_) => Err(de::Error::invalid_length(2, &self)),
        }
    }
}

impl<'de, S: Ports> DeserializeSeed<'de> for &SavedType<S> {
    type Value = AnyModel<S>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<AnyModel<S>, D::Error> {
        (self.read)(&mut <dyn erased_serde::Deserializer<'_>>::erase(deserializer))
            .map_err(de::Error::custom)
    }
}
