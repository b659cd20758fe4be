import { defineWide, type Emit, type WideSpec } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { KeyMap } from '../formats/values/keys.ts';
import { collectPairs } from './support/pairs.ts';

type Sides = [left: unknown[], right: unknown[]];
type Naming = Pick<WideSpec, 'type' | 'summary'>;

function defineCogroup({ type, summary }: Naming, each: (key: unknown, sides: Sides, emit: Emit) => void): WideSpec {
  return defineWide({
    type,
    summary,
    settings: {},
    inputs: { min: 2, max: 2 },
    placement: () => 'key',
    make: () => ({
      collect: collectPairs,
      reduce({ inputs }, emit): undefined {
        const keys = new KeyMap<Sides>();
        inputs.forEach((pairs, side) => {
          for (const [key, value] of pairs) keys.ensure(key, () => [[], []])[side]!.push(value);
        });
        for (const { key, value } of keys) each(key, value, emit);
      },
    }),
  });
}

/** Where a side that is `optional` lacks a key, a single null takes the place of its values. */
function defineJoin({ optional, ...naming }: Naming & { optional: { left?: boolean; right?: boolean } }): WideSpec {
  const padded = (values: unknown[], pad: boolean | undefined): unknown[] =>
    values.length === 0 && pad ? [null] : values;
  return defineCogroup(naming, (key, sides, emit) => {
    const lefts = padded(sides[0], optional.left);
    const rights = padded(sides[1], optional.right);
    const shared = lefts.length * rights.length > 1;
    for (const left of lefts) {
      for (const right of rights) emit(shared ? cloneValue([key, [left, right]]) : [key, [left, right]]);
    }
  });
}

export const cogroup = defineCogroup(
  { type: 'cogroup', summary: 'Gathers the values of each key from two streams, as [key, [lefts, rights]].' },
  (key, sides, emit) => emit([key, sides]),
);

export const join = defineJoin({
  type: 'join',
  summary: 'Pairs up the values of keys that are in both streams, as [key, [left, right]].',
  optional: {},
});

export const leftOuterJoin = defineJoin({
  type: 'leftOuterJoin',
  summary: 'Joins two streams by key, with null where the right lacks one.',
  optional: { right: true },
});

export const rightOuterJoin = defineJoin({
  type: 'rightOuterJoin',
  summary: 'Joins two streams by key, with null where the left lacks one.',
  optional: { left: true },
});

export const fullOuterJoin = defineJoin({
  type: 'fullOuterJoin',
  summary: 'Joins two streams by key, with null where either lacks one.',
  optional: { left: true, right: true },
});
