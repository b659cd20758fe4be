import { describe, expect, test } from 'vitest';
import { describeCatalog } from '../../../src/main/catalog/index.ts';
import { itemsOf, nodeKey, noteKey, wireKey } from '../../../src/renderer/features/builder/canvas/item-keys.ts';
import { copy, paste, readClip } from '../../../src/renderer/features/builder/document/clip.ts';
import { setNodeField, setPipelineField } from '../../../src/renderer/features/builder/document/fields.ts';
import {
  freshId,
  nameRefusal,
  removeNodes,
  renameNode,
} from '../../../src/renderer/features/builder/document/nodes.ts';
import { place, placeBetween, tidy } from '../../../src/renderer/features/builder/document/places.ts';
import { serialize } from '../../../src/renderer/features/builder/document/serialize.ts';
import { connect, disconnect, splice, wireRefusal } from '../../../src/renderer/features/builder/document/wiring.ts';

const types = new Map(describeCatalog().map((info) => [info.type, info]));
const node = (id, type, ...inputs) => (inputs.length > 0 ? { id, type, inputs } : { id, type });
const wiring = ({ nodes }) => nodes.map(({ id, inputs }) => (inputs ? `${id}<${inputs}` : id)).join(' ');
const at = (x, y = 0) => ({ x, y });
const pipeline = {
  name: 'p',
  nodes: [
    node('in', 'queue'),
    node('a', 'map', 'in'),
    node('b', 'join', 'a', 'in'),
    node('out', 'print', 'b'),
    node('bad', 'print', 'a.errors'),
    node('all', 'union', 'in'),
  ],
  layout: { in: at(0), a: at(232), b: at(464), out: at(696), bad: at(464, 120), all: at(232, 240) },
  tests: [
    { name: 'one', given: { in: [[1]] }, expect: { 'a.errors': [[]], b: [[1]] } },
    { name: 'two', given: { in: [[1]] }, expect: { a: [[1]] } },
  ],
};
const places = new Map(Object.entries(pipeline.layout));

test('a new field goes where the examples have it, and the others stay put', () => {
  const written = { nodes: [{ type: 'map', id: 'a', onError: 'skip' }], name: 'p', custom: 1, tests: [] };
  const edited = setNodeField(setNodeField(written, 'a', 'fn', 'f'), 'a', 'type', 'filter');
  expect(Object.keys(edited.nodes[0])).toEqual(['type', 'id', 'fn', 'onError']);
  expect(Object.keys(setPipelineField(written, 'layout', {}))).toEqual(['nodes', 'name', 'custom', 'layout', 'tests']);
  expect(Object.keys(setPipelineField(written, 'name', undefined))).toEqual(['nodes', 'custom', 'tests']);
});

describe('wiring', () => {
  test.each([
    ['a', 'a', '"a" cannot read its own records.'],
    ['a', 'in', '"in" is a source, and takes no input.'],
    ['out', 'all', '"out" is an output, and gives no records.'],
    ['in', 'all', '"all" reads "in" already.'],
    ['bad.errors', 'a', 'That would be a loop: "a" already feeds "bad".'],
    ['all', 'a', '"a" takes only 1 input. Disconnect one, or merge the streams with union.'],
    ['all', 'b', '"b" takes only 2 inputs. Disconnect one, or merge the streams with union.'],
    ['out.errors', 'all', undefined],
    ['b', 'all', undefined],
  ])('%s to %s: %s', (stream, to, reason) => {
    expect(wireRefusal(pipeline, { stream, to }, types)).toBe(reason);
  });

  test('reading errors makes a node route them, unless it diverts records anyway', () => {
    const policy = (type) => {
      const nodes = [{ id: 'a', type, onError: 'skip' }, node('out', 'print')];
      return connect({ nodes }, { stream: 'a.errors', to: 'out' }, types).nodes[0].onError;
    };
    expect([policy('map'), policy('eventTimeWindow')]).toEqual(['route', 'skip']);
  });

  test('the last input takes "inputs" with it', () => {
    expect(disconnect(pipeline, { stream: 'in', to: 'a' }).nodes[1]).toStrictEqual({ id: 'a', type: 'map' });
  });

  test("a node put into a connection keeps a join's sides, and what follows makes room", () => {
    const wire = { stream: 'a', to: 'b' };
    const spliced = splice({ ...pipeline, nodes: [...pipeline.nodes, node('new', 'map')] }, wire, 'new');
    expect(wiring(spliced)).toBe('in a<in b<new,in out<b bad<a.errors all<in new<a');
    const { layout } = placeBetween(spliced, places, wire, 'new');
    expect(layout).toEqual({ ...pipeline.layout, new: at(464), b: at(696), out: at(928) });
  });
});

describe('names', () => {
  test.each(['first', '__proto__'])('inputs, layout and tests follow a rename to %s', (name) => {
    const renamed = renameNode(pipeline, 'a', name);
    expect(JSON.stringify(renamed)).toBe(JSON.stringify(pipeline).replace(/"a(?=[."])/g, `"${name}`));
    expect(renamed.nodes[3]).toBe(pipeline.nodes[3]);
  });

  test('a name that is taken or malformed is refused', () => {
    expect(nameRefusal(pipeline, 'a', 'b')).toBe('Another node is named "b".');
    for (const name of ['', 'x.y', 'x'.repeat(81)]) expect(nameRefusal(pipeline, 'a', name)).toMatch(/1 to 80/);
    expect(nameRefusal(pipeline, 'a', '单词 计数')).toBeUndefined();
  });

  test('a fresh id takes the first free number', () => {
    const taken = new Set(['map', 'map2', 'map4']);
    expect(['top', 'map', 'map4'].map((id) => freshId(id, taken))).toEqual(['top', 'map3', 'map3']);
  });

  test('any id survives as a key that is safe in a selector', () => {
    const id = 'a"b:c\\%20\n';
    const keys = [nodeKey(id), noteKey(3), wireKey({ stream: `${id}.errors`, to: id })];
    expect(keys.join()).not.toMatch(/["\\\n]/);
    expect(itemsOf(keys)).toEqual({ nodes: [id], notes: [3], wires: [{ stream: `${id}.errors`, to: id }] });
  });
});

describe('removing', () => {
  test('a chain closes up, and the layout and the tests let go', () => {
    const left = removeNodes(pipeline, new Set(['a']));
    expect(wiring(left)).toBe('in b<in,in out<b bad all<in');
    expect(Object.keys(left.layout)).not.toContain('a');
    expect(left.tests).toEqual([{ name: 'one', given: { in: [[1]] }, expect: { b: [[1]] } }]);
  });

  test('nothing stands in for a join or a cycle, and malformed tests are kept', () => {
    expect(wiring(removeNodes(pipeline, new Set(['b'])))).toBe('in a<in out bad<a.errors all<in');
    const nodes = [node('a', 'map', 'b'), node('b', 'map', 'a'), node('c', 'print', 'b')];
    expect(removeNodes({ nodes, tests: [7] }, new Set('ab'))).toEqual({ nodes: [node('c', 'print')], tests: [7] });
  });
});

describe('the clipboard', () => {
  const noted = { ...pipeline, notes: [{ text: 'hi', x: 232, y: -100 }] };
  const clip = readClip(serialize(copy(noted, places, ['a', 'bad'], [0])));

  test('copies get new ids, read one another, and keep their other inputs and their shape', () => {
    const pasted = paste(noted, clip, at(0, 500));
    expect(wiring(pasted)).toBe(`${wiring(pipeline)} a2<in bad2<a2.errors`);
    expect([pasted.layout.a2, pasted.layout.bad2]).toEqual([at(0, 600), at(232, 720)]);
    expect(pasted.notes[1]).toEqual({ text: 'hi', x: 0, y: 500 });
  });

  test('in another pipeline, an input that is not there is dropped', () => {
    expect(wiring(paste({ nodes: [] }, clip, at(0)))).toBe('a bad<a.errors');
  });

  test('lines copied from a file are nodes, and other text is not', () => {
    expect(wiring(readClip(' { "id": "a", "type": "glom" },\n { "id": "b", "type": "count" },\n'))).toBe('a b');
    for (const text of ['', 'hello', '3', 'null', '{"a":1}', '{"nodes":[]}']) expect(readClip(text)).toBeUndefined();
  });
});

test('positions are rounded, and tidying leaves none in the file', () => {
  const placed = place({ nodes: [], notes: [{ text: 'hi', x: 9, y: 9 }] }, [['a', at(10.6, -0.2)]]);
  expect(placed.layout).toEqual({ a: at(11, 0) });
  expect(tidy(placed)).toStrictEqual({ nodes: [], notes: [{ text: 'hi', x: 0, y: -120 }] });
});
