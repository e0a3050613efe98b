//! The trusted kernel of elfin.
