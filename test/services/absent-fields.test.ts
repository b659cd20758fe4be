import { expect, test } from 'vitest';
import { viewRecord } from '../../src/main/formats/values/display.ts';
import { absentFieldChecker } from '../../src/main/services/runs/absent-fields.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { chain, startPipeline } from '../support/pipelines.ts';

const order = { amount: 5, note: undefined, user: { name: 'a', tags: ['x'] }, 'a.b': 1 };
const long = { amount: 5, text: 'x'.repeat(600), late: 1 };
const where = (field) => ({ type: 'where', field, operator: 'filled' });
const PARSE = 'Put parseJson, parseCsv or extract before this node.';

test.each([
  [where('amout'), [order], ['Did you mean "amount"?']],
  [where('user.nmae'), [order], ['Did you mean "user.name"?']],
  [where('name'), [{ user: { name: 'a' } }], ['Did you mean "user.name"?']],
  [where('user.tgas.0'), [order], ['Did you mean "user.tags.0"?']],
  [where('amount'), [['k', order]], ['Did you mean "value.amount"?']],
  [where('price'), [{ id: 1 }, { city: 'x' }], ['The fields are id, city.']],
  [where('amount'), ['plain', '{"amount":5}', JSON.stringify(long)], [PARSE]],
  [where('amout'), [long], ['Did you mean "amount"?']],
  [{ type: 'select', fields: 'amount, usr' }, [order], ['Did you mean "user"?']],
  [{ type: 'select', fields: { sum: 'amont', who: 'user.name' } }, [order], ['Did you mean "amount"?']],
  [{ type: 'toFiles', columns: ['amount', 'noet'] }, [order], ['Did you mean "note"?']],
  [{ type: 'select', fields: ['note', 'user.name', 'user.tags.0', 'user.tags.length', 'a.b', '0'] }, [{}, order], []],
  [{ type: 'select', fields: ['key', 'value.amount', 'key.value', '1.amount'] }, [[['a', 'b'], order]], []],
  [where('USER.Name'), [order], []],
  [where('labels.app.name'), [{ labels: { 'app.name': 'shop' } }], []],
  [where('id'), [{ ID: 1 }, { Id: 2 }], []],
  [where('id'), [{ ID: 1, Id: 2 }], ['Did you mean "ID"?']],
  [where('late'), [long], []],
  [where({ env: 'FIELD' }), [order], []],
  [where(undefined), ['text'], []],
  [where('amout'), [], []],
])('%j: case %#', (node, records, suggestions) => {
  const warnings = absentFieldChecker([{ id: 'it', inputs: ['in'], ...node }])(() => records.map(viewRecord));
  expect(warnings.map(({ suggestion }) => englishOf(suggestion))).toEqual(suggestions);
});

test('a run warns once of a misspelt field, and not of one that some batch had', async () => {
  const { nextBatch, events } = await startPipeline(
    {
      nodes: chain(
        { type: 'queue', batches: [[], [{ amount: 1, rare: 1 }], [{ amount: 2 }]] },
        { id: 'some', type: 'select', fields: ['amout', 'rare'] },
        { type: 'print' },
      ),
    },
    { manual: true },
  );
  for (let batch = 0; batch < 3; batch++) await nextBatch();
  expect(events.filter(({ type }) => type === 'noticed')).toEqual([
    {
      type: 'noticed',
      level: 'warning',
      node: 'some',
      text: 'no field "amout" was found in the records sampled, so it counts as blank. Did you mean "amount"?',
    },
  ]);
});
