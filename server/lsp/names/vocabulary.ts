// The built-in functions and attributes, in a line each, for hovers, completion and signature help.

export interface Builtin {
  /** Absent for `time` and `Connections`, which are no functions. */
  readonly parameters?: readonly string[];
  readonly description: string;
}

const BUILTIN_TABLE = `
time | The time of the simulation, in seconds.
abs(v) | The absolute value.
sign(v) | 1, 0 or -1, by the sign of v.
sqrt(v) | The square root. v must not be negative.
div(x, y) | x/y, rounded towards zero.
mod(x, y) | x - floor(x/y)*y.
rem(x, y) | x - div(x, y)*y.
ceil(x) | The smallest whole number that is not below x, as a Real.
floor(x) | The largest whole number that is not above x, as a Real.
integer(x) | The largest Integer that is not above x.
sin(x) | The sine of an angle in radians.
cos(x) | The cosine of an angle in radians.
tan(x) | The tangent of an angle in radians.
asin(x) | The inverse sine, in radians.
acos(x) | The inverse cosine, in radians.
atan(x) | The inverse tangent, in radians.
atan2(y, x) | The angle of the point (x, y), from -π to π.
sinh(x) | The hyperbolic sine.
cosh(x) | The hyperbolic cosine.
tanh(x) | The hyperbolic tangent.
exp(x) | e to the power of x.
log(x) | The natural logarithm.
log10(x) | The logarithm to base 10.
der(expr) | The derivative with respect to time.
delay(expr, delayTime, delayMax) | The value that expr had delayTime ago. A delay that varies needs delayMax.
cardinality(c) | How many connect-equations name the connector.
homotopy(actual, simplified) | actual. The initialization may start from simplified and move towards it.
semiLinear(x, positiveSlope, negativeSlope) | x times the slope that belongs to its sign.
inStream(v) | The value that a stream variable has where the flow enters the component.
actualStream(v) | The value of a stream variable in the direction in which the flow goes.
spatialDistribution(in0, in1, x, positiveVelocity, initialPoints, initialValues) | Transports a quantity along a line, and gives its values at both ends.
getInstanceName() | The full name of the component in which the call stands.
initial() | True during the initialization.
terminal() | True at the end of a successful simulation.
noEvent(expr) | Takes the relations in expr literally, without events.
smooth(p, expr) | Promises that expr has p continuous derivatives, so events may be left out.
sample(start, interval) | True, with an event, at start and after every interval. sample(u, clock) samples u on a clock.
pre(y) | The value that y had just before this event.
edge(b) | True at the event at which b becomes true.
change(v) | True at an event at which v changes.
reinit(x, expr) | In a when-equation: gives the state x a new value.
assert(condition, message, level) | Stops the simulation, or warns, where the condition is false.
terminate(message) | Ends the simulation successfully.
pure(call) | Lets a call of an impure function stand where only pure ones may.
ndims(A) | The number of dimensions.
size(A, i) | The size of dimension i. Without i, the sizes of all dimensions.
scalar(A) | The only element of an array.
vector(A) | The elements of an array with at most one long dimension, as a vector.
matrix(A) | The first two dimensions of an array, as a matrix.
identity(n) | The identity matrix of size n.
diagonal(v) | The square matrix with v on its diagonal.
zeros(n1, ...) | An array of zeros with these sizes.
ones(n1, ...) | An array of ones with these sizes.
fill(s, n1, ...) | An array with these sizes, with s in every place.
linspace(x1, x2, n) | n equally spaced values from x1 to x2.
min(x, y) | The smaller of two values, or the smallest element of an array.
max(x, y) | The larger of two values, or the largest element of an array.
sum(A) | The sum of the elements. Also sum(expr for i in range).
product(A) | The product of the elements. Also product(expr for i in range).
transpose(A) | Exchanges the first two dimensions.
outerProduct(v1, v2) | The matrix of all products v1[i]*v2[j].
symmetric(A) | The symmetric matrix with the upper triangle of A.
cross(x, y) | The cross product of two vectors of size 3.
skew(x) | The matrix S for which S*y is cross(x, y).
cat(k, A, B, ...) | Joins arrays along dimension k.
Connections | The operators that describe the graph of overconstrained connections.
Connections.branch(A, B) | A branch of the graph that cannot be broken.
Connections.root(A) | A node that is always a root of the graph.
Connections.potentialRoot(A, priority) | A node that may become a root. The lowest priority wins.
Connections.isRoot(A) | True if the node was chosen as a root.
Connections.rooted(A) | True if A is closer to the root than the other end of its branch.
previous(u) | The value that u had at the tick before this one.
hold(u) | The last value of a clocked expression, for use in continuous time.
subSample(u, factor) | u at every factor-th tick of its clock.
superSample(u, factor) | u on a clock that ticks factor times as often.
shiftSample(u, shiftCounter, resolution) | u on a clock that ticks shiftCounter/resolution of a period later.
backSample(u, backCounter, resolution) | u on a clock that ticks backCounter/resolution of a period earlier.
noClock(u) | The last value of u, whatever its clock is.
interval(u) | The time since the tick before this one.
firstTick(u) | True at the first tick of the clock.
transition(from, to, condition, immediate, reset, synchronize, priority) | A transition between two states of a state machine.
initialState(state) | The state in which a state machine starts.
activeState(state) | True while the state is active.
ticksInState() | The ticks since the active state was entered.
timeInState() | The time since the active state was entered.`;

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Array.from(BUILTIN_TABLE.matchAll(/^([\w.]+)(?:\((.*?)\))? \| (.*)$/gm), ([, name, list, description]) => [
    name,
    { parameters: list === '' ? [] : list?.split(', '), description },
  ]),
);

export const ATTRIBUTES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    start: 'The initial value if fixed is true, and otherwise the first guess.',
    fixed: 'Whether start is an initial condition. For a parameter, false means that the initialization computes it.',
    unit: 'The unit in which the equations are written.',
    displayUnit: 'The unit in which values are entered and shown.',
    quantity: 'The name of the physical quantity.',
    min: 'The smallest value allowed.',
    max: 'The largest value allowed.',
    nominal: 'A typical size, by which the solvers scale errors.',
    stateSelect: 'How strongly the variable is wanted as a state.',
    unbounded: 'Whether the variable may grow without bound, so that only its absolute error counts.',
  }),
);

/** Specification 4.9. */
export function attributesOfType(primitive: string): readonly string[] {
  if (primitive === 'Real') return [...ATTRIBUTES.keys()];
  if (primitive === 'Integer' || primitive === 'enumeration') return ['start', 'fixed', 'quantity', 'min', 'max'];
  return primitive === 'Boolean' || primitive === 'String' ? ['start', 'fixed', 'quantity'] : [];
}
