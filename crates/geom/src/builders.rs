//! Lets an option struct be written as an expression.

/// Gives a struct a `with_*` method for each of the named fields.
#[doc(hidden)]
#[macro_export]
macro_rules! builders {
    ($options:ident $(<$life:lifetime>)? { $($method:ident => $field:ident: $value:ty),+ $(,)? }) => {
        impl $(<$life>)? $options $(<$life>)? {
            $(
                #[doc = concat!("The same with another [`", stringify!($field), "`](Self::", stringify!($field), ").")]
                #[must_use]
                #[inline]
                pub fn $method(mut self, $field: $value) -> Self {
                    self.$field = $field.into();
                    self
                }
            )+
        }
    };
}
