import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { Executor } from '../../src/main/cluster/executor/executor.ts';
import { Link } from '../../src/main/cluster/link.ts';
import { DRIVER } from '../../src/main/cluster/protocol.ts';
import { askingOver } from '../../src/main/cluster/questions.ts';
import { tempFolder } from '../support/folders.ts';

const TOKEN = 'stand-in';

const intsOf = (bytes) => Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readInt32BE(4 * at));

/**
 * Plays the Java runner for the length of a test, with real executors in this process, so that all on Weir's side is
 * tested without Java. Runs find it as a packaged pipeline finds its application.
 */
export async function standInCluster({ cores = 2, parallelism = 0 } = {}) {
  const folder = tempFolder();
  const all = [];
  let link: Link;
  let seats: Executor[];

  function newExecutor() {
    const id = String(all.length);
    const ask = askingOver((parts) => link.call('ask', parts));
    const counting = (name, ...rest) => {
      cluster.asked.push(name);
      return ask(name, ...rest);
    };
    all.push(new Executor({ id, folder: join(folder, id), catalog, ask: counting }));
    return all.at(-1);
  }

  const cluster = {
    target: { master: 'spark://127.0.0.1:7077', conf: [] },
    /** The names of the executors' questions. */
    asked: [],
    /** Every task as Spark would see it. */
    orders: [],
    /** How often each task is run, as when Spark has lost its output. */
    attempts: 1,
    replace(seat) {
      seats[seat] = newExecutor();
    },
    end: () => link.close(),
  };

  async function runJob([, layoutBytes, ...orders]) {
    const layout = intsOf(layoutBytes);
    const mail = new Map([...orders.keys(), DRIVER].map((number) => [number, []]));
    cluster.orders.push(...orders);
    for (let first = 0, size = layout.shift(); size; first += size, size = layout.shift()) {
      const running = layout.splice(0, size).map(async (seat, at) => {
        const run = () => seats[(seat < 0 ? at : seat) % cores].answer([orders[first + at], ...mail.get(first + at)]);
        for (let attempt = 1; attempt < cluster.attempts; attempt++) await run();
        return run();
      });
      for (const [addressees, ...letters] of await Promise.all(running)) {
        for (const [at, number] of intsOf(addressees).entries()) mail.get(number).push(letters[at]);
      }
    }
    return mail.get(DRIVER);
  }

  const survey = ['app-1', '', cores, cores, parallelism, ''].map((value) => Buffer.from(String(value)));
  const server = createServer({ noDelay: true }, async (socket) => {
    while (socket.read(TOKEN.length) === null) await once(socket, 'readable');
    // Each run is an application, with executors of its own.
    seats = Array.from({ length: cores }, newExecutor);
    link = new Link(socket, async (method, parts) => (method === 'run' ? runJob(parts) : survey));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  vi.stubEnv('WEIR_SPARK_LINK', `${server.address().port}:${TOKEN}`);
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    link?.close();
    server.close();
    await Promise.all(all.map((executor) => executor.close()));
  });
  return cluster;
}
