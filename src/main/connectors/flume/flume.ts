import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { formatNamed } from '../../formats/messages/index.ts';
import { messages } from '../../shared/messages/catalogs/flume.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { payloadReader } from '../support/payloads.ts';
import { endpointsOf, type FlumeSettings, flumeSettings, portAdvice } from './settings.ts';

function check({ mode, port, addresses }: FlumeSettings): SpecProblem[] {
  if (addresses && mode === 'push') {
    return [{ setting: 'addresses', message: messages.addressesInPushMode, suggestion: messages.setPullMode }];
  }
  if (addresses && port !== undefined) {
    return [{ setting: 'port', message: messages.portAndAddresses, suggestion: messages.keepOne }];
  }
  if (!addresses && port === undefined) {
    return [{ setting: 'port', message: messages.portMissing, suggestion: messages.giveSinkPort }];
  }
  if (mode === 'pull' && port === 0) {
    return [{ setting: 'port', message: messages.pullPortZero, suggestion: messages.giveSparkSinkPort }];
  }
  return [];
}

async function testSinks(values: FlumeSettings, signal: AbortSignal): Promise<Localizable> {
  const { dialSink } = await import('./polling-receiver.ts');
  const reaching = endpointsOf(values).map(async (endpoint) => {
    const sink = await dialSink(endpoint, values, signal);
    await sink.close();
    return sink.address;
  });
  return messages.sinksAnswer({ addresses: await Promise.all(reaching) });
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
  instances: (values) => endpointsOf(values).length,
  lineReader:
    async ({ format }) =>
    (lines) =>
      lines.map((line) => ({ headers: {}, body: formatNamed(format).fromLine(line) })),

  async testConnection(values, { signal }) {
    if (values.mode === 'pull') return testSinks(values, signal);
    return (await import('../socket/peer-server.ts')).testListening(endpointsOf(values)[0]!, portAdvice);
  },

  async create(values, context, instance) {
    const Kind =
      values.mode === 'pull'
        ? (await import('./polling-receiver.ts')).PollingReceiver
        : (await import('./push-receiver.ts')).PushReceiver;
    return new Kind(endpointsOf(values)[instance]!, values, await payloadReader(values.format, context), context);
  },
  // On Spark, one receiver polls all the sinks.
  receivers: () => 1,
});
