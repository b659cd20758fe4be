import { defineReceiver } from '../../core/receivers/define-receiver.ts';
import type { PayloadFormat } from '../payloads.ts';
import { pollingSettings, portAdvice, pushSettings } from './settings.ts';

async function lineReader({ format }: { format: PayloadFormat }): Promise<(lines: string[]) => unknown[]> {
  return (lines) => lines.map((line) => ({ headers: {}, body: format === 'text' ? line : Buffer.from(line) }));
}

export const flume = defineReceiver({
  type: 'flume',
  summary: "Listens for the events that a Flume agent's Avro sink pushes.",
  details:
    "Spark's `FlumeUtils.createStream`. Records are `{ headers, body }`. Each connection may be plain or deflated, " +
    'which it finds out by itself.',
  settings: pushSettings,
  reliability: 'reliable',
  ownStatus: true,
  lineReader,
  testConnection: async (values) => (await import('../socket/peer-server.ts')).testListening(values, portAdvice),
  async create(values, context) {
    const { PushReceiver } = await import('./push-receiver.ts');
    return new PushReceiver(values, context);
  },
});

const polling = defineReceiver({
  type: 'flumePolling',
  summary: "Pulls events from Spark's sink in one or more Flume agents.",
  details:
    "Spark's `FlumeUtils.createPollingStream`. Records are `{ headers, body }`. An agent that is away holds up no other.",
  settings: pollingSettings,
  reliability: 'reliable',
  ownStatus: true,
  instances: ({ addresses }) => addresses.length,
  lineReader,

  async testConnection(values, { signal }) {
    const { dialSink } = await import('./polling-receiver.ts');
    const reaching = values.addresses.map(async (place) => {
      const sink = await dialSink(place, values, signal);
      await sink.close();
      return sink.address;
    });
    return `Spark's sink answers at ${(await Promise.all(reaching)).join(', ')}.`;
  },

  async create(values, context, instance) {
    const { PollingReceiver } = await import('./polling-receiver.ts');
    return new PollingReceiver(values.addresses[instance]!, values, context);
  },
});

/** On Spark, one receiver polls all the sinks. */
export const flumePolling: typeof polling = { ...polling, receivers: () => 1 };
