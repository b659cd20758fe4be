import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { formatNamed } from '../../formats/messages/index.ts';
import { messages } from '../../shared/messages/catalogs/zeromq.ts';
import { payloadReader } from '../support/payloads.ts';
import { EVERY_INTERFACE, portAdvice, type ZeromqSettings, zeromqSettings } from './settings.ts';

function check({ endpoint, bind, socketType, topics }: ZeromqSettings): SpecProblem[] {
  const problems: SpecProblem[] = [];
  if (!bind && (endpoint.port === 0 || endpoint.host === EVERY_INTERFACE)) {
    problems.push({ setting: 'endpoint', message: messages.wildcardEndpoint, suggestion: messages.giveSenderAddress });
  }
  if (topics && socketType === 'PULL') {
    problems.push({ setting: 'topics', message: messages.pullHasNoTopics, suggestion: messages.removeTopics });
  }
  return problems;
}

export const zeromq = defineReceiver({
  type: 'zeromq',
  summary: 'Receives ZeroMQ messages on a SUB or PULL socket.',
  details:
    "Bahir's `ZeroMQUtils`. A record is the array of one message's frames, so a topic and its payload are a pair. " +
    'It speaks TCP, without PLAIN or CURVE security.',
  settings: zeromqSettings,
  reliability: 'unreliable',
  ownStatus: true,
  check,
  lineReader:
    async ({ format }) =>
    (lines) =>
      lines.map((line) => [formatNamed(format).fromLine(line)]),

  async testConnection(values, { signal }) {
    if (values.bind) return (await import('../socket/peer-server.ts')).testListening(values.endpoint, portAdvice);
    return (await import('./peer.ts')).testPeer(values, signal);
  },

  async create(values, context) {
    const { ZeromqReceiver } = await import('./zeromq-receiver.ts');
    return new ZeromqReceiver(values, await payloadReader(values.format, context), context);
  },
});
