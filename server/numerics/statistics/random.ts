// Random numbers that are a pure function of their place, so that any thread or machine can compute any of them.

/** The finalizer of SplitMix64 (Steele, Lea and Flood, 2014). */
function mix(state: bigint): bigint {
  let bits = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 30n)) * 0xbf58476d1ce4e5b9n);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 27n)) * 0x94d049bb133111ebn);
  return bits ^ (bits >> 31n);
}

/** A stream of numbers strictly between 0 and 1, by position. */
export function uniformStream(seed: number, stream: number): (position: number) => number {
  const key = mix(mix(BigInt(seed)) + BigInt(stream));
  return (position) => (Number(mix(key + BigInt(position) * 0x9e3779b97f4a7c15n) >> 12n) + 0.5) / 2 ** 52;
}

export function permutation(length: number, uniform: (position: number) => number): Int32Array {
  const order = Int32Array.from({ length }, (_, i) => i);
  for (let i = length - 1; i > 0; i--) {
    const j = Math.floor(uniform(i) * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}
