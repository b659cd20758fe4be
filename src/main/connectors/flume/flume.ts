import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { type FlumeSettings, flumeSettings, placesOf, portAdvice } from './settings.ts';

function check({ mode, port, addresses }: FlumeSettings): SpecProblem[] {
  if (addresses && mode === 'push') {
    return [
      {
        setting: 'addresses',
        message: '"addresses" are sinks to pull from, and "mode" is push.',
        suggestion: 'Set "mode": "pull".',
      },
    ];
  }
  if (addresses && port !== undefined) {
    return [
      {
        setting: 'port',
        message: '"port" and "addresses" each say where to pull from.',
        suggestion: 'Keep one of them.',
      },
    ];
  }
  if (!addresses && port === undefined) {
    return [
      {
        setting: 'port',
        message: '"port" is missing.',
        suggestion: `Give the port of the agent's sink, as in "port": 41414.`,
      },
    ];
  }
  if (mode === 'pull' && port === 0) {
    return [
      {
        setting: 'port',
        message: '"port" is 0, which names no sink to pull from.',
        suggestion: "Give the SparkSink's port.",
      },
    ];
  }
  return [];
}

async function testSinks(values: FlumeSettings, signal: AbortSignal): Promise<string> {
  const { dialSink } = await import('./polling-receiver.ts');
  const reaching = placesOf(values).map(async (place) => {
    const sink = await dialSink(place, values, signal);
    await sink.close();
    return sink.address;
  });
  return `Spark's sink answers at ${(await Promise.all(reaching)).join(', ')}.`;
}

export const flume = defineReceiver({
  type: 'flume',
  summary: "Receives Flume events: an agent's Avro sink pushes them, or it pulls them from Spark's sink.",
  details:
    "Spark's `FlumeUtils.createStream` and `createPollingStream`. Records are `{ headers, body }`. It finds out by itself " +
    'whether a pushing connection is deflated. When it pulls from several agents, one that is away holds up no other.',
  settings: flumeSettings,
  example: { port: 41414 },
  reliability: 'reliable',
  ownStatus: true,
  check,
  instances: (values) => placesOf(values).length,
  lineReader:
    async ({ format }) =>
    (lines) =>
      lines.map((line) => ({ headers: {}, body: format === 'text' ? line : Buffer.from(line) })),

  async testConnection(values, { signal }) {
    if (values.mode === 'pull') return testSinks(values, signal);
    return (await import('../socket/peer-server.ts')).testListening(placesOf(values)[0]!, portAdvice);
  },

  async create(values, context, instance) {
    const Kind =
      values.mode === 'pull'
        ? (await import('./polling-receiver.ts')).PollingReceiver
        : (await import('./push-receiver.ts')).PushReceiver;
    return new Kind(placesOf(values)[instance]!, values, context);
  },
  // On Spark, one receiver polls all the sinks.
  receivers: () => 1,
});
