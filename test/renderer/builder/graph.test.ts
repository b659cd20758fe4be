import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeCatalog } from '../../../src/main/catalog/index.ts';
import { bestRows, fold } from '../../../src/renderer/features/builder/canvas/fold.ts';
import { draw } from '../../../src/renderer/features/builder/canvas/graph.ts';
import { mainSetting } from '../../../src/renderer/features/builder/nodes/setting-text.ts';

const node = (id, ...inputs) => ({ id, type: 'map', inputs });
const chain = (ids) => ({ nodes: [...ids].map((id, at) => (at === 0 ? node(id) : node(id, ids[at - 1]))) });
const places = ({ nodes }) => nodes.map(({ position }) => [position.x, position.y]);

test('a broken file is drawn as far as it can be', () => {
  const { nodes, links } = draw({
    nodes: [node('constructor', 'b'), node('b', 'constructor.errors', 'nowhere'), node('b')],
    layout: {},
  });
  expect(nodes.map(({ node }) => node.id)).toEqual(['constructor', 'b']);
  expect(places({ nodes }).flat().every(Number.isFinite)).toBe(true);
  expect(links).toEqual([
    { from: 'b', to: 'constructor', errors: false },
    { from: 'constructor', to: 'b', errors: true },
  ]);
});

test("the file's layout is used, and a node that it leaves out goes beside its input", () => {
  const [a, b] = [
    { x: 5, y: 6 },
    { x: 900, y: 8 },
  ];
  const whole = draw({ ...chain('ab'), layout: { a, b } });
  expect([places(whole), bestRows(whole, 300)]).toEqual([
    [
      [5, 6],
      [900, 8],
    ],
    1,
  ]);
  expect(places(draw({ ...chain('ab'), layout: { a } }))).toEqual([
    [5, 6],
    [237, 6],
  ]);
});

test('what reads errors is drawn below what reads records, in whichever order they are written', () => {
  const readers = [node('good', 'a'), node('bad', 'a.errors')];
  for (const nodes of [readers, readers.toReversed()]) {
    const drawn = draw({ nodes: [node('a'), ...nodes] }).nodes.slice(1);
    expect(drawn.sort((a, b) => a.position.y - b.position.y).map(({ node }) => node.id)).toEqual(['good', 'bad']);
  }
});

test('branches and inputs are drawn from the top down, in the order of the file', () => {
  const downwards = (...nodes) =>
    draw({ nodes })
      .nodes.sort((a, b) => a.position.x - b.position.x || a.position.y - b.position.y)
      .map(({ node }) => node.id);
  expect(downwards(node('s'), node('a', 's'), node('b', 's'), node('c', 's'))).toEqual(['s', 'a', 'b', 'c']);
  expect(downwards(node('left'), node('right'), node('j', 'left', 'right'))).toEqual(['left', 'right', 'j']);
});

test('any wiring can be drawn, with no card on another', () => {
  const stream = fc.tuple(fc.constantFrom(...'abcdefg'), fc.constantFrom('', '.errors')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.array(fc.array(stream, { maxLength: 3 }), { minLength: 1, maxLength: 7 }), (inputs) => {
      const drawn = places(draw({ nodes: inputs.map((each, at) => node('abcdefg'[at], ...each)) }));
      const clear = ([x, y], at) =>
        drawn.slice(0, at).every(([u, v]) => Math.abs(x - u) >= 184 || Math.abs(y - v) >= 84);
      expect(drawn.flat().every(Number.isFinite) && drawn.every(clear)).toBe(true);
    }),
    { numRuns: 60, seed: 1, examples: [[[[], ['a.errors', 'a'], ['a'], ['a.errors', 'a']]]] },
  );
});

test('a long chain wraps onto a second row only where it would be hard to read', () => {
  const five = draw(chain('abcde'));
  expect([bestRows(draw(chain('abc')), 630), bestRows(five, 1200), bestRows(five, 630)]).toEqual([1, 1, 2]);
  const folded = fold(five, 2);
  expect(places(folded)).toEqual([
    [0, 0],
    [224, 0],
    [448, 0],
    [0, 130],
    [224, 130],
  ]);
  expect(folded.links.filter(({ via }) => via > 84 && via < 130).map(({ to }) => to)).toEqual(['d']);
});

test.each([
  [{ type: 'kafka', groupId: 'g', topics: ['a', 'b'] }, 'a, b'],
  [{ type: 'toKafka', partitions: 2, topic: { env: 'TOPIC' } }, '$TOPIC'],
  [{ type: 'map', fn: 'r =>\n  r.value' }, 'r => r.value'],
  [{ type: 'print', limit: 5 }, 'limit 5'],
  [{ type: 'print' }, ''],
  [{ type: 'where', field: 'page', value: '/search' }, 'page = /search'],
  [{ type: 'where', value: 100, operator: '>', field: 'amount' }, 'amount > 100'],
  [{ type: 'twitter', token: { env: 'TOKEN' }, keywords: ['#kafka'] }, '#kafka'],
])('the card of %j says "%s"', (settings, text) => {
  const info = describeCatalog().find(({ type }) => type === settings.type);
  expect(mainSetting({ id: 'n', ...settings }, info)).toBe(text);
});
