//! The vector twins of [`Kernel::hazard`] and [`Kernel::exposure`].

use netrate_core::Kernel;
use pulp::Simd;

use super::lanes::Lanes;

/// A kernel's two functions, at delays above zero. Other lanes hold nothing of use.
pub(super) trait Curve: Copy {
    fn hazard<S: Simd>(self, delay: Lanes<S>) -> Lanes<S>;
    fn exposure<S: Simd>(self, delay: Lanes<S>) -> Lanes<S>;
}

/// Evaluates `$body` with `$curve` bound to the [`Curve`] of `$kernel`, so that each gets a loop of its own.
macro_rules! with_curve {
    ($kernel:expr, |$curve:ident| $body:expr) => {{
        use netrate_core::Kernel;
        use $crate::simd::curves::*;
        match $kernel {
            Kernel::Exponential => with_curve!($curve = Exponential {} => $body),
            Kernel::PowerLaw { delta } => with_curve!($curve = PowerLaw { delta } => $body),
            Kernel::Rayleigh => with_curve!($curve = Rayleigh {} => $body),
            Kernel::Weibull { shape } => with_curve!($curve = Weibull { shape } => $body),
            Kernel::Fading { tau } => with_curve!($curve = Fading { pace: 1.0 / tau } => $body),
            Kernel::HeavyTailed { tau } => with_curve!($curve = HeavyTailed { pace: 1.0 / tau } => $body),
            other => with_curve!($curve = other => $body),
        }
    }};
    ($curve:ident = $value:expr => $body:expr) => {{
        let $curve = $value;
        $body
    }};
}
pub(super) use with_curve;

/// Defines a curve by its parameters and its two formulas.
macro_rules! curve {
    ($name:ident $({ $parameter:ident })?, |$delay:ident| hazard: $hazard:expr, exposure: $exposure:expr) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name { $(pub(super) $parameter: f64)? }

        impl Curve for $name {
            #[inline(always)]
            fn hazard<S: Simd>(self, $delay: Lanes<S>) -> Lanes<S> {
                $(let $parameter = self.$parameter;)?
                $hazard
            }

            #[inline(always)]
            fn exposure<S: Simd>(self, $delay: Lanes<S>) -> Lanes<S> {
                $(let $parameter = self.$parameter;)?
                $exposure
            }
        }
    };
}

curve!(Exponential, |d| hazard: d.like(1.0), exposure: d);
curve!(Rayleigh, |d| hazard: d, exposure: d * d * 0.5);
curve!(PowerLaw { delta }, |d|
    hazard: d.gate(delta, d.like(1.0) / d),
    exposure: d.gate(delta, ((d - delta) * (1.0 / delta)).ln_1p())
);
curve!(Weibull { shape }, |d|
    hazard: (d.ln() * (shape - 1.0)).exp() * shape,
    exposure: (d.ln() * shape).exp()
);
curve!(Fading { pace }, |d|
    hazard: (d * -pace).max(d.like(-Kernel::MAX_FADE)).exp() * pace,
    exposure: (d * -pace).exp_m1() * -1.0
);
curve!(HeavyTailed { pace }, |d|
    hazard: {
        let stretch = d * pace + 1.0;
        d.like(0.5 * pace) / (stretch * stretch.sqrt())
    },
    exposure: {
        let stretch = d * pace + 1.0;
        d * pace / (stretch + stretch.sqrt())
    }
);

/// A kernel without a vector twin goes lane by lane.
impl Curve for Kernel {
    #[inline(always)]
    fn hazard<S: Simd>(self, mut delay: Lanes<S>) -> Lanes<S> {
        delay.values = delay.values.map(|delay| Kernel::hazard(self, delay));
        delay
    }

    #[inline(always)]
    fn exposure<S: Simd>(self, mut delay: Lanes<S>) -> Lanes<S> {
        delay.values = delay.values.map(|delay| Kernel::exposure(self, delay));
        delay
    }
}
