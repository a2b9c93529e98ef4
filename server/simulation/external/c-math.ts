// The functions of C's math.h that libraries declare as `external "C"` instead of using the built-in ones.
import { type ExternalLibrary, pure } from './definition';

const SAME_NAME = [
  ...([
    'sin',
    'cos',
    'tan',
    'asin',
    'acos',
    'atan',
    'atan2',
    'sinh',
    'cosh',
    'tanh',
    'asinh',
    'acosh',
    'atanh',
  ] as const),
  ...([
    'exp',
    'expm1',
    'log',
    'log10',
    'log2',
    'log1p',
    'pow',
    'sqrt',
    'cbrt',
    'floor',
    'ceil',
    'trunc',
    'abs',
  ] as const),
];

export const C_MATH_FUNCTIONS: ExternalLibrary = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, pure(([x, y]: number[]) => Math[name](x, y))])),
  fabs: pure(([x]: number[]) => Math.abs(x)),
  fmod: pure(([x, y]: number[]) => x % y),
  fmin: pure(([x, y]: number[]) => Math.min(x, y)),
  fmax: pure(([x, y]: number[]) => Math.max(x, y)),
  hypot: pure(([x, y]: number[]) => Math.hypot(x, y)),
  round: pure(([x]: number[]) => Math.sign(x) * Math.round(Math.abs(x))),
};
