//! Both baselines against their definitions, written out again by hand, and NetInf against SNAP's program.

mod connie;
mod inputs;
mod netinf;
mod snap;
