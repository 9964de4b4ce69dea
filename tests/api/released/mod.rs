//! The first release's Rust API. These files pass by compiling: never remove a line from them.
#![allow(unused_imports, reason = "an import is what pins a path")]
#![allow(clippy::type_complexity, reason = "the signatures are spelt out")]

/// Each module still has these items.
macro_rules! paths {
    ($($($module:ident)::+ { $($item:ident),* $(,)? })*) => {
        $(const _: () = { use $($module)::+::{$($item),*}; };)*
    };
}

/// Each type still has these traits.
macro_rules! traits {
    ($($name:ident: $first:ident $(:: $more:ident)* $(+ $($other:ident)::+)*;)*) => {
        $(const _: () = {
            const fn has<T: $first $(:: $more)* $(+ $($other)::+)*>() {}
            has::<$name>()
        };)*
    };
}

/// Each struct still has these fields, and no others unless `..` follows its name.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),* $(,)? } $($rest:tt)*) => {
        const _: fn($name) -> $name = |old| $name { $($field: old.$field),* };
        fields! { $name .. { $($field: $type),* } $($rest)* }
    };
    ($name:ident .. { $($field:ident: $type:ty),* $(,)? } $($rest:tt)*) => {
        $(const _: fn(&$name) -> &$type = |value| &value.$field;)*
        fields! { $($rest)* }
    };
    () => {};
}

/// Each enum still has these variants, and no others unless `_` follows its name.
macro_rules! variants {
    ($name:ident $($any:pat_param)? => { $($variant:ident),* $(,)? } $($rest:tt)*) => {
        const _: fn($name) = |value| match value {
            $($name::$variant { .. } => (),)*
            $($any => (),)?
        };
        variants! { $($rest)* }
    };
    () => {};
}

/// Each type still has these constants and functions.
macro_rules! members {
    ($($name:ident { $($member:ident: $type:ty),* $(,)? })*) => {
        $(const _: fn() = || { $(let _: $type = $name::$member;)* };)*
    };
}

mod fw;
mod golden;
mod hdl;
mod paths;
mod quadprobe;
mod registers;
mod testbenches;
