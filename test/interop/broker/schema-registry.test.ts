import { expect, onTestFinished, test } from 'vitest';
import { serviceContainer } from '../../../src/main/services/container.ts';
import { tempFolder } from '../../support/folders.ts';
import { launcher, run } from '../peers/processes.ts';

const ORDER = { id: '9007199254740993', customer: { name: '李雷' } };
/** The orders that the peer writes, as it prints them when it reads them. */
const ORDERS = {
  avro: { ...ORDER, note: 'gift', price: '-1250.50', day: '2026-03-04', at: '2026-03-04 05:06:07.089000+00:00' },
  protobuf: {
    ...ORDER,
    counts: { tea: 2 },
    lines: [{ sizes: [-1, 2] }],
    state: 'PAID',
    at: '2026-03-04T05:06:07.089Z',
  },
  json: ORDER,
};

async function embedded() {
  const home = tempFolder();
  const services = serviceContainer(home);
  onTestFinished(() => services.close());
  const broker = await services.get('broker');
  const addresses = [(await broker.ensure({ port: 0 })).address, await broker.addressOf('registry')];
  const python = async (command: string, ...topics: string[]) =>
    JSON.parse(await run(launcher('confluent'), [command, ...addresses, ...topics]));
  return { home, services, python };
}

test("Confluent's Python client registers, looks up, checks and deletes schemas", async () => {
  const { python } = await embedded();
  expect(await python('client')).toEqual({
    ids: [1, 2],
    found: 1,
    latest: true,
    subjects: ['a/b'],
    backward: false,
    level: [{ compatibility: 'FORWARD' }, 'FORWARD'],
    forward: true,
    refused: 409,
    unknown: 40403,
    deleted: [1, [2], [2]],
    gone: [[1, 2], 40401],
  });
});

test("Confluent's serializers read what they wrote, in all three formats", async () => {
  const { python } = await embedded();
  expect(await python('produce')).toEqual({ unsent: 0 });
  expect(await python('consume', ...Object.keys(ORDERS))).toEqual(ORDERS);
});
