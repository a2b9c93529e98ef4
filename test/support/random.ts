/** A seeded source of choices, by a linear congruential generator whose high bits are used. */
export function createChooser(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (limit: number) => {
    state = (Math.imul(state ^ (state >>> 15), 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: <T>(list: readonly T[]) => list[below(list.length)] };
}

export type Chooser = ReturnType<typeof createChooser>;
