import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePorts, launcher, run, start } from './processes.ts';

/** Runs one of Kafka's own tools, such as `topics`, and returns its stdout. */
export const kafkaTool = (name, args, options?) => run(launcher('kafka-tool'), [name, ...args], options);

/** The same for a tool that keeps running or is expected to fail. */
export const startKafkaTool = (name, args, options?) => start(launcher('kafka-tool'), [name, ...args], options);

export const kcat = (args, options?) => run('kcat', args, options);

/**
 * Starts a real Apache Kafka on free ports, and resolves when it is ready. `settings` are broker settings. `listeners`
 * names further listeners, such as `SSL`, whose addresses come back under the same names in `addresses`.
 */
export async function startKafka({ settings = {}, listeners = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'weir-kafka-'));
  const names = ['PLAINTEXT', 'CONTROLLER', ...listeners];
  const ports = await freePorts(names.length);
  const addresses = Object.fromEntries(names.map((name, at) => [name, `127.0.0.1:${ports[at]}`]));
  const all = {
    listeners: names.map((name) => `${name}://${addresses[name]}`).join(),
    'controller.quorum.voters': `1@${addresses.CONTROLLER}`,
    ...settings,
  };
  let server: ReturnType<typeof start>;

  const kafka = {
    address: addresses.PLAINTEXT,
    addresses,
    /** Starts it again after `halt`, with the same ports and data. */
    async resume() {
      server = start(launcher('kafka'), [folder, ports[0], ...Object.entries(all).map((entry) => entry.join('='))]);
      await server.printed(/Kafka Server started/);
    },
    halt: (signal = 'SIGTERM') => server.stop(signal),
    async stop() {
      await server.stop('SIGKILL');
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await kafka.resume().catch(async (error) => {
    await kafka.stop();
    throw error;
  });
  return kafka;
}
