//! From the list of kernels to the enum that holds any of them.

/// Declares each kernel's module, and its variant of `Kernel`, which hands every call to the module's `Curve`.
macro_rules! kernels {
    ($($module:ident::$name:ident $({ $($field:ident),+ })?: $doc:literal,)+) => {
        $(mod $module;)+
        use curve::Curve as _;

        /// A transmission kernel. At delay `d > 0` an edge of rate `a` has hazard `a·h(d)` and survival
        /// `exp(−a·s(d))`.
        ///
        /// The first three are the paper's. Under `fading` and `heavy`, `s` is bounded, so an edge may never
        /// transmit, and `1 − exp(−a)` is the chance that it ever does.
        #[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Kernel {
            $(#[doc = $doc]
            $name $({ $(#[doc = concat!("The parameter `", stringify!($field), "`.")] $field: f64),+ })?,)+
        }

        impl Kernel {
            #[doc(hidden)]
            pub const FAMILIES: &[Family] = &[$(Self::$name { $($($field: 0.0),+)? }.family()),+];

            /// The hazard per unit of rate, `h(d)`. It is zero where transmission is impossible, as at `d ≤ 0`.
            #[inline]
            pub fn hazard(self, delay: f64) -> f64 {
                match self {
                    _ if delay <= self.min_delay() => 0.0,
                    $(Self::$name { $($($field),+)? } => $module::$name { $($($field),+)? }.hazard(delay),)+
                }
            }

            /// The exposure `s(d)`: the integral of the hazard, or minus the log survival, per unit of rate.
            #[inline]
            pub fn exposure(self, delay: f64) -> f64 {
                match self {
                    _ if delay <= self.min_delay() => 0.0,
                    $(Self::$name { $($($field),+)? } => $module::$name { $($($field),+)? }.exposure(delay),)+
                }
            }

            /// The delay at which the exposure reaches `exposure`, or infinity if it never does.
            #[inline]
            pub fn delay_at(self, exposure: f64) -> f64 {
                match self {
                    $(Self::$name { $($($field),+)? } => $module::$name { $($($field),+)? }.delay_at(exposure),)+
                }
            }

            /// A parent must be earlier than its child by more than this.
            #[inline]
            pub fn min_delay(self) -> f64 {
                match self {
                    $(Self::$name { $($($field),+)? } => $module::$name { $($($field),+)? }.min_delay(),)+
                }
            }

            #[doc(hidden)]
            pub const fn family(self) -> Family {
                match self {
                    $(Self::$name { .. } => Family {
                        name: $module::$name::NAME,
                        parameters: $module::$name::PARAMETERS,
                        build: |_next| Self::$name { $($($field: _next()),+)? },
                    },)+
                }
            }

            fn values(self) -> Vec<f64> {
                match self {
                    $(Self::$name { $($($field),+)? } => vec![$($($field),+)?],)+
                }
            }
        }
    };
}
pub(super) use kernels;
