//! How a stored type stands for a working one, so that the working ones can change and old files still open.

use serde_json::Value;
use std::{collections::BTreeSet, sync::Arc};

pub(super) trait Record<Working>: Sized {
    fn of(working: &Working) -> Self;

    fn restore(self) -> Working;
}

macro_rules! stored_as_they_are {
    ($($type:ty),*) => {$(
        impl Record<$type> for $type {
            fn of(working: &Self) -> Self {
                working.clone()
            }

            fn restore(self) -> Self {
                self
            }
        }
    )*};
}
stored_as_they_are!(bool, u32, u64, u128, usize, i64, f64, String, Arc<[String]>, Arc<[i64]>, Arc<[Option<i64>]>);
stored_as_they_are!(f32, (i64, u64), (usize, f64), (usize, Vec<[f32; 3]>));
stored_as_they_are!((usize, usize), (usize, String), (String, String), (String, Value));

impl<W, R: Record<W>> Record<Vec<W>> for Vec<R> {
    fn of(working: &Vec<W>) -> Self {
        working.iter().map(R::of).collect()
    }

    fn restore(self) -> Vec<W> {
        self.into_iter().map(R::restore).collect()
    }
}

impl<W: Ord, R: Record<W>> Record<BTreeSet<W>> for Vec<R> {
    fn of(working: &BTreeSet<W>) -> Self {
        working.iter().map(R::of).collect()
    }

    fn restore(self) -> BTreeSet<W> {
        self.into_iter().map(R::restore).collect()
    }
}

impl<W, R: Record<W>> Record<Option<W>> for Option<R> {
    fn of(working: &Option<W>) -> Self {
        working.as_ref().map(R::of)
    }

    fn restore(self) -> Option<W> {
        self.map(R::restore)
    }
}

impl<W, R: Record<W>, const N: usize> Record<[W; N]> for [R; N] {
    fn of(working: &[W; N]) -> Self {
        working.each_ref().map(R::of)
    }

    fn restore(self) -> [W; N] {
        self.map(R::restore)
    }
}

/// Declares stored structs, each with the working one that it stands for. Fields after `since` came with a later
/// format, and are empty where a file lacks them. Those after `derived` are worked out anew, and not stored.
macro_rules! records {
    ($($name:ident for $working:ty {
        $($(#[$attribute:meta])? $field:ident: $type:ty),*
        $(; since $format:literal: $($later:ident: $later_type:ty),*)*
    } $(+ derived { $($derived:ident),* })?)*) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) struct $name {
            $($(#[$attribute])? $field: $type,)*
            $($(#[serde(default)] $later: $later_type,)*)*
        }

        impl Record<$working> for $name {
            fn of(working: &$working) -> Self {
                Self { $($field: Record::of(&working.$field),)* $($($later: Record::of(&working.$later),)*)* }
            }

            fn restore(self) -> $working {
                type Working = $working;
                Working {
                    $($field: self.$field.restore(),)*
                    $($($later: self.$later.restore(),)*)*
                    $($($derived: Default::default(),)*)?
                }
            }
        }
    )*};
}

/// Declares stored enums, with the word for each variant.
macro_rules! words {
    ($($name:ident for $working:ty { $($variant:ident $word:literal)* } $(+ but { $other:pat })?)*) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(super) enum $name {
            $(#[serde(rename = $word)] $variant,)*
        }

        impl Record<$working> for $name {
            fn of(working: &$working) -> Self {
                match working { $(<$working>::$variant => Self::$variant,)* $($other => unreachable!("it is stored otherwise"),)? }
            }

            fn restore(self) -> $working {
                match self { $(Self::$variant => <$working>::$variant,)* }
            }
        }
    )*};
}

/// For a struct that an earlier format lacks as a whole.
macro_rules! empty_by_default {
    ($($name:ident for $working:ty),*) => {$(
        impl Default for $name {
            fn default() -> Self {
                Self::of(&<$working>::default())
            }
        }
    )*};
}

pub(super) use {empty_by_default, records, words};
