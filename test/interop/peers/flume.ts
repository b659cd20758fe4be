import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { launcher, start } from './processes.ts';

const lines = (prefix, settings) => Object.entries(settings).map(([name, value]) => `a.${prefix}${name}=${value}`);

/** Runs an agent with one source, one memory channel and one sink on loopback, until the test ends. */
export function startFlume(mode, source, sink) {
  const file = join(tempFolder(), 'agent.properties');
  const properties = [
    lines('', { sources: 'in', channels: 'queue', sinks: 'out' }),
    lines('sources.in.', { channels: 'queue', bind: '127.0.0.1', ...source }),
    lines('channels.queue.', { type: 'memory', capacity: 100_000, transactionCapacity: 1000, 'keep-alive': 1 }),
    lines('sinks.out.', { channel: 'queue', hostname: '127.0.0.1', ...sink }),
  ];
  writeFileSync(file, properties.flat().join('\n'));
  const agent = start(launcher('flume'), [mode, file]);
  onTestFinished(() => agent.stop('SIGKILL'));
  return agent;
}
