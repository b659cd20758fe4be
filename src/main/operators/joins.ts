import { defineWide, type Emit, type WideSpec } from '../contracts/operator.ts';
import { cloneValue } from '../formats/values/clone.ts';
import { KeyMap } from '../formats/values/keys.ts';
import { collectPairs } from './support/pairs.ts';

type Sides = [left: unknown[], right: unknown[]];

function defineCogroup(
  type: string,
  summary: string,
  each: (key: unknown, sides: Sides, emit: Emit) => void,
): WideSpec {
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

/** A side that `mayLack` a key stands in with one null. */
function defineJoin(type: string, summary: string, mayLack: { left?: boolean; right?: boolean }): WideSpec {
  const padded = (values: unknown[], pad: boolean | undefined): unknown[] =>
    values.length === 0 && pad ? [null] : values;
  return defineCogroup(type, summary, (key, sides, emit) => {
    const lefts = padded(sides[0], mayLack.left);
    const rights = padded(sides[1], mayLack.right);
    const shared = lefts.length * rights.length > 1;
    for (const left of lefts) {
      for (const right of rights) emit(shared ? cloneValue([key, [left, right]]) : [key, [left, right]]);
    }
  });
}

export const cogroup = defineCogroup(
  'cogroup',
  'Gathers the values of each key from two streams, as [key, [lefts, rights]].',
  (key, sides, emit) => emit([key, sides]),
);

export const join = defineJoin(
  'join',
  'Pairs up the values of keys that are in both streams, as [key, [left, right]].',
  {},
);

export const leftOuterJoin = defineJoin(
  'leftOuterJoin',
  'Joins two streams by key, with null where the right lacks one.',
  {
    right: true,
  },
);

export const rightOuterJoin = defineJoin(
  'rightOuterJoin',
  'Joins two streams by key, with null where the left lacks one.',
  {
    left: true,
  },
);

export const fullOuterJoin = defineJoin(
  'fullOuterJoin',
  'Joins two streams by key, with null where either lacks one.',
  {
    left: true,
    right: true,
  },
);
