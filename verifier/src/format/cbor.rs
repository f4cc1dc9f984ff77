//! Reads plain CBOR, and of each value only its one spelling, apart from the order of a map's keys.
//!
//! A general decoder would take other spellings too, and compiles all of them for every type.

use crate::error::{Error, Result, well_formed};
use crate::escaping::escape;
use crate::limits::{DEEPEST, Limits, within};
use serde::de::{self, DeserializeSeed, Expected, Visitor};

const NOT_CANONICAL: &str = "the encoding is not the canonical one";

// The major types, and the values of the last.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;
const SIMPLE: u8 = 7;
const FALSE: u64 = 20;
const TRUE: u64 = 21;
const NULL: u64 = 22;

/// The value that the bytes hold. Before anything is allocated, they are seen to be one item within the limits.
pub(super) fn read<'a, T: de::Deserialize<'a>>(bytes: &'a [u8], limits: &Limits) -> Result<T> {
    let mut scan = Reader { bytes, limits };
    scan.skip()?;
    well_formed(scan.bytes.is_empty(), "it has trailing bytes")?;
    T::deserialize(&mut Reader { bytes, limits })
}

impl de::Error for Error {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self::Malformed(format!("{:.300}", escape(&message.to_string())))
    }
}

#[derive(Clone, Copy)]
struct Reader<'a, 'l> {
    bytes: &'a [u8],
    limits: &'l Limits,
}

impl<'a> Reader<'a, '_> {
    fn take(&mut self, length: u64) -> Result<&'a [u8]> {
        let taken = usize::try_from(length).ok().and_then(|length| self.bytes.split_off(..length));
        taken.ok_or_else(|| Error::Malformed("it is truncated".into()))
    }

    /// The major type of the next item, its argument, and whether that is written as shortly as it can be.
    fn head(&mut self) -> Result<(u8, u64, bool)> {
        let head = self.take(1)?[0];
        match (head >> 5, head & 31) {
            (major @ ..=MAP, small @ ..24) | (major @ SIMPLE, small @ 20..=22) => Ok((major, small.into(), true)),
            (major @ ..=MAP, wide @ 24..28) => {
                let bytes = self.take(1 << (wide & 3))?;
                let argument = bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
                Ok((major, argument, argument >= [24, 1 << 8, 1 << 16, 1 << 32][usize::from(wide & 3)]))
            }
            _ => Err(Error::Malformed("it has a tag, a float, an indefinite length or a reserved CBOR code".into())),
        }
    }

    /// Passes over one item, without recursion.
    fn skip(&mut self) -> Result<()> {
        // For each enclosing array or map, the number of items still to come.
        let mut open = vec![1_u64];
        let mut items = 0_u64;
        while let Some(left) = open.pop() {
            let Some(left) = left.checked_sub(1) else {
                continue;
            };
            open.push(left);
            items = items.saturating_add(1);
            within("items", items, self.limits.items)?;
            within("nesting", open.len(), self.limits.nesting.min(DEEPEST))?;
            match self.head()? {
                (BYTES, length, _) => drop(self.take(length)?),
                (TEXT, length, _) => drop(within("digits", self.take(length)?.len(), self.limits.digits)?),
                (ARRAY, length, _) => open.push(length),
                (MAP, length, _) => open.push(length.saturating_mul(2)),
                _ => {}
            }
        }
        Ok(())
    }

    fn peek(mut self) -> Result<(u8, u64)> {
        self.head().map(|(major, argument, _)| (major, argument))
    }

    /// The argument of the next item, which must be of this major type.
    fn expect(&mut self, wanted: u8, expected: &dyn Expected) -> Result<u64> {
        let before = *self;
        let (major, argument, shortest) = self.head()?;
        well_formed(shortest, NOT_CANONICAL)?;
        if major == wanted { Ok(argument) } else { before.mismatch(expected) }
    }

    fn mismatch<T>(self, expected: &dyn Expected) -> Result<T> {
        let found = match self.peek()? {
            (UNSIGNED | NEGATIVE, _) => "integer",
            (BYTES, _) => "byte string",
            (TEXT, _) => "text",
            (ARRAY, _) => "array",
            (MAP, _) => "map",
            (_, NULL) => "null",
            _ => "boolean",
        };
        Err(Error::Malformed(format!("{NOT_CANONICAL}: invalid type: {found}, expected {expected}")))
    }

    fn text(&mut self, expected: &dyn Expected) -> Result<&'a str> {
        let length = self.expect(TEXT, expected)?;
        str::from_utf8(self.take(length)?).map_err(|_| Error::Malformed("it has text that is not UTF-8".into()))
    }
}

/// Methods that do what another does.
macro_rules! forward {
    ($to:ident: $($method:ident($($ignored:ty),*))*) => {$(
        fn $method<V: Visitor<'a>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value> {
            self.$to(visitor)
        }
    )*};
}

impl<'a> de::Deserializer<'a> for &mut Reader<'a, '_> {
    type Error = Error;

    /// An integer or text, which is what a number may be.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.peek()? {
            (UNSIGNED, _) => self.deserialize_u64(visitor),
            (NEGATIVE, _) => match i64::try_from(self.expect(NEGATIVE, &visitor)?) {
                Ok(argument) => visitor.visit_i64(!argument),
                Err(_) => Err(de::Error::invalid_value(de::Unexpected::Other("integer"), &visitor)),
            },
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_u64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let value = self.expect(UNSIGNED, &visitor)?;
        visitor.visit_u64(value)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let text = self.text(&visitor)?;
        visitor.visit_borrowed_str(text)
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let length = self.expect(BYTES, &visitor)?;
        visitor.visit_borrowed_bytes(self.take(length)?)
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let (SIMPLE, value @ (FALSE | TRUE)) = self.peek()? else { return self.mismatch(&visitor) };
        self.head()?;
        visitor.visit_bool(value == TRUE)
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        if self.peek()? != (SIMPLE, NULL) {
            return visitor.visit_some(self);
        }
        self.head()?;
        visitor.visit_none()
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let mut items = Items { left: self.expect(ARRAY, &visitor)?, reader: self };
        let value = visitor.visit_seq(&mut items)?;
        well_formed(items.left == 0, "an array is too long").map(|()| value)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, fields: &[&str], visitor: V) -> Result<V::Value> {
        let left = self.expect(MAP, &visitor)?;
        let value = visitor.visit_map(Items { left, reader: self })?;
        // Serde takes a missing field for a null.
        well_formed(left >= fields.len() as u64, NOT_CANONICAL).map(|()| value)
    }

    /// A variant is its name alone, or a map from its name to its data.
    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        let left = if self.peek()? == (MAP, 1) { self.expect(MAP, &visitor)? } else { 0 };
        visitor.visit_enum(Items { left, reader: self })
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }

    forward!(deserialize_u64: deserialize_u32());
    forward!(deserialize_str: deserialize_string() deserialize_identifier());
    forward!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize));
    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>> i8 i16 i32 i64 u8 u16 f32 f64 char byte_buf unit unit_struct newtype_struct map
    }
}

/// What is left of an array, a map or a variant.
struct Items<'r, 'a, 'l> {
    left: u64,
    reader: &'r mut Reader<'a, 'l>,
}

impl<'a> de::SeqAccess<'a> for Items<'_, 'a, '_> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        seed.deserialize(&mut *self.reader).map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        self.left.try_into().ok()
    }
}

impl<'a> de::MapAccess<'a> for Items<'_, 'a, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Result<T::Value> {
        seed.deserialize(&mut *self.reader)
    }
}

impl<'a> de::EnumAccess<'a> for Items<'_, 'a, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(&mut *self.reader)?, self))
    }
}

impl<'r, 'a, 'l> Items<'r, 'a, 'l> {
    fn data(self) -> Result<&'r mut Reader<'a, 'l>> {
        well_formed(self.left == 1, "a variant lacks its data").map(|()| self.reader)
    }
}

impl<'a> de::VariantAccess<'a> for Items<'_, 'a, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        well_formed(self.left == 0, NOT_CANONICAL)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self.data()?)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_seq(self.data()?, visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_struct(self.data()?, "", fields, visitor)
    }
}
