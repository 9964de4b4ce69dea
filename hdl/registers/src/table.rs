//! The types that describe a register, and the macro that writes the table.

/// What a bus master may do with a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// A write is refused.
    ReadOnly,
    /// Reads back what was written.
    ReadWrite,
    /// A command: reads as zero.
    WriteOnly,
    /// Writing 1 to a bit clears it.
    WriteOneToClear,
}

/// A run of bits in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// The name, in capitals.
    pub name: &'static str,
    /// The lowest bit.
    pub shift: usize,
    /// The number of bits.
    pub width: usize,
    /// The meaning.
    pub doc: &'static str,
}

impl Field {
    /// The field's bits, in place.
    #[inline]
    pub const fn mask(self) -> u32 {
        (u32::MAX >> (32 - self.width)) << self.shift
    }

    /// The field's value in `word`.
    #[inline]
    pub const fn get(self, word: u32) -> u32 {
        (word & self.mask()) >> self.shift
    }

    /// The field's value in `word`, as two's complement.
    #[inline]
    pub const fn get_signed(self, word: u32) -> i32 {
        ((word << (32 - self.shift - self.width)) as i32) >> (32 - self.width)
    }

    /// Whether any of the field's bits is set in `word`.
    #[inline]
    pub const fn is_set(self, word: u32) -> bool {
        word & self.mask() != 0
    }

    /// A word with the low bits of `value` in the field.
    #[inline]
    pub const fn put(self, value: u32) -> u32 {
        (value << self.shift) & self.mask()
    }
}

/// One register, or an array of like registers four bytes apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// The name, in lower case.
    pub name: &'static str,
    /// The byte address of the first element.
    pub address: u32,
    /// The number of elements.
    pub count: usize,
    /// What a bus master may do.
    pub access: Access,
    /// The value after reset; `None` where it depends on the core or reset leaves it alone.
    pub reset: Option<u32>,
    /// The meaning.
    pub doc: &'static str,
    /// The fields. Other bits read as zero.
    pub fields: &'static [Field],
    /// A write of a value too large for the field stores the largest that fits.
    pub saturates: bool,
    /// The bit of `CONFIG` that a core with this register has set; `None` if every core has it.
    pub needs: Option<Field>,
}

impl Register {
    /// The bits that belong to a field.
    pub fn mask(&self) -> u32 {
        self.fields.iter().fold(0, |all, field| all | field.mask())
    }

    /// What a write of `word` stores.
    pub fn fit(&self, word: u32) -> u32 {
        let mask = self.mask();
        if self.saturates {
            word.min(mask)
        } else {
            word & mask
        }
    }

    /// Whether a core whose `CONFIG` register reads `config` has this register.
    pub fn exists_in(&self, config: u32) -> bool {
        self.needs.is_none_or(|bit| bit.is_set(config))
    }

    /// The byte address of element `index`.
    #[inline]
    pub const fn element(&self, index: usize) -> u32 {
        self.address + 4 * index as u32
    }

    /// Which element lies at `address`, if any.
    pub fn index_of(&self, address: u32) -> Option<usize> {
        let index = (address.checked_sub(self.address)? / 4) as usize;
        (index < self.count).then_some(index)
    }
}

macro_rules! register_map {
    ($(
        $address:literal $name:ident[$count:literal] $access:ident, $reset:expr, $doc:literal
        $(, saturates = $saturates:literal)? $(, needs = $needs:path)? {
            $($field:ident[$high:literal : $low:literal] $field_doc:literal)*
        }
    )*) => {
        $(
            #[doc = $doc]
            pub mod $name {
                use $crate::table::{Access, Field, Register};

                /// The byte address.
                pub const ADDRESS: u32 = $address;
                $(
                    #[doc = $field_doc]
                    pub const $field: Field = Field {
                        name: stringify!($field),
                        shift: $low,
                        width: $high + 1 - $low,
                        doc: $field_doc,
                    };
                )*
                /// The register's row of the map.
                pub const REGISTER: Register = Register {
                    name: stringify!($name),
                    address: ADDRESS,
                    count: $count,
                    access: Access::$access,
                    reset: $reset,
                    doc: $doc,
                    fields: &[$($field),*],
                    saturates: [$($saturates,)? false][0],
                    needs: [$(Some($needs),)? None][0],
                };
            }
        )*

        /// Every register, by ascending address.
        pub const MAP: &[$crate::table::Register] = &[$($name::REGISTER),*];
    };
}
pub(crate) use register_map;
