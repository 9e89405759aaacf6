//! Saves arrays of any length, where serde's own support stops at fixed ones.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub fn serialize<S: Serializer, T: Serialize, const N: usize>(
    array: &[T; N],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    array.as_slice().serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>, T: Deserialize<'de>, const N: usize>(
    deserializer: D,
) -> Result<[T; N], D::Error> {
    Vec::<T>::deserialize(deserializer)?.try_into().map_err(|found: Vec<T>| {
        D::Error::invalid_length(found.len(), &format!("an array of {N}").as_str())
    })
}
