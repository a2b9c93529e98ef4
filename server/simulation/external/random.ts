// Vigna's xorshift generators, as Modelica.Math.Random uses them: each 64-bit word is two Integers, the low half first.
import { fail } from '../../../language/diagnostics';
import type { ExternalFunction } from '../../../language/typed/value';
import { type ExternalLibrary, fill, impure, type Numbers, pure } from './definition';

/** Sixteen words, and the position of the current one. */
const LONGEST_STATE = 33;

/** A state as Integers and as words. Storing into `words` drops what overflows 64 bits. */
class GeneratorState {
  readonly integers = new Int32Array(LONGEST_STATE + 1);
  readonly words = new BigUint64Array(this.integers.buffer);
}

type Generator = (state: GeneratorState) => bigint;

const xorshift64star: Generator = ({ words }) => {
  words[0] ^= words[0] >> 12n;
  words[0] ^= words[0] << 25n;
  words[0] ^= words[0] >> 27n;
  return (words[0] *= 2685821657736338717n);
};

const xorshift128plus: Generator = ({ words }) => {
  words[0] ^= words[0] << 23n;
  const [older, newer] = words;
  words[0] = newer;
  return (words[1] = (older ^ newer ^ (older >> 17n) ^ (newer >> 26n)) + newer);
};

const xorshift1024star: Generator = ({ integers, words }) => {
  const previous = words[integers[32] & 15];
  const position = (integers[32] = (integers[32] + 1) & 15);
  words[position] ^= words[position] << 31n;
  words[position] ^= (words[position] >> 11n) ^ previous ^ (previous >> 30n);
  return words[position] * 1181783497276652981n;
};

const toUnitInterval = (word: bigint): number => Number(BigInt.asIntN(64, word)) * 2 ** -64 + 0.5;

function withExposedState(generator: Generator): ExternalFunction {
  const state = new GeneratorState();
  return pure((args: [Numbers, Numbers, number]) => {
    state.integers.set(args[0].data);
    args[2] = toUnitInterval(generator(state));
    fill(args[1], state.integers);
  });
}

/** `hidden` holds the impure generator's state and then its id; it is empty until the model seeds it. */
export function randomFunctions(hidden: number[]): ExternalLibrary {
  const state = new GeneratorState();
  return {
    ModelicaRandom_xorshift64star: withExposedState(xorshift64star),
    ModelicaRandom_xorshift128plus: withExposedState(xorshift128plus),
    ModelicaRandom_xorshift1024star: withExposedState(xorshift1024star),
    ModelicaRandom_automaticGlobalSeed: impure(() => (Date.now() + 6007 * process.pid) | 0),
    ModelicaRandom_setInternalState_xorshift1024star: impure(([seed, , id]: [Numbers, number, number]) => {
      for (let i = 0; i < LONGEST_STATE; i++) hidden[i] = seed.data[i] ?? 0;
      hidden[LONGEST_STATE] = id;
    }),
    ModelicaRandom_impureRandom_xorshift1024star: impure(([id]: [number]) => {
      if (hidden[LONGEST_STATE] !== id) {
        fail('external-function', `impureRandom needs the id that initializeImpureRandom gave, but it got ${id}.`);
      }
      state.integers.set(hidden);
      const word = xorshift1024star(state);
      for (let i = 0; i < LONGEST_STATE; i++) hidden[i] = state.integers[i];
      return toUnitInterval(word);
    }),
  };
}
