/** Components inside components. */
export const MAX_INSTANCE_DEPTH = 200;
/** Base classes of base classes. */
export const MAX_INHERITANCE_DEPTH = 100;
/** Scalars and instances of one model. */
export const MAX_MODEL_ELEMENTS = 2_000_000;
/** Passes of all for-equations and array constructors of one model. */
export const MAX_LOOP_PASSES = 5_000_000;
