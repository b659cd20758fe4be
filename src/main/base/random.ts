/** As `Math.random`, but repeatable. */
export interface Random {
  (): number;
  /** A whole number from `min` to `max`, both included. */
  int(min: number, max: number): number;
  pick<Item>(items: readonly Item[]): Item;
}

/** Spreads every bit of a 32-bit number over all the others. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

function absorb(state: number, number: number): number {
  return scramble(scramble(state ^ number) + Math.floor(number / 2 ** 32) + 1);
}

/** `restart(stream)` moves it to the start of one of the seed's many sequences, whatever was drawn before. */
export function seededRandom(seed: number): { random: Random; restart(stream: number): void } {
  const key = absorb(0x51ed270b, seed);
  let state = key;
  const next = (): number => {
    state = (state + 0x9e3779b9) | 0;
    return scramble(state) / 2 ** 32;
  };
  const random: Random = Object.assign(next, {
    int: (min: number, max: number) => min + Math.floor(next() * (max - min + 1)),
    pick: <Item>(items: readonly Item[]) => items[Math.floor(next() * items.length)]!,
  });
  return {
    random,
    restart(stream) {
      state = absorb(key, stream);
    },
  };
}
