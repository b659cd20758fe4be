import { moving } from '../../base/rpc.ts';
import type { ReceiverChannel } from '../../contracts/connector.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';

/** What a `hostReceiver` node asks of its script. */
export interface ReceiverRequest {
  kind: 'receiver';
  node: string;
  channel: ReceiverChannel;
}

export const hostReceiver = defineReceiver({
  type: 'hostReceiver',
  summary: "Stands for a Receiver that runs in a script's own thread.",
  details:
    'The library writes this node for `receiverStream`, and only that script can run it. In a file, use `receiver`.',
  settings: {},
  scriptOnly: true,
  reliability: 'userDefined',
  startElsewhere({ node, callHost }, channel) {
    const request: ReceiverRequest = { kind: 'receiver', node, channel };
    return { ready: callHost(moving(request, [channel.port])).then(() => undefined), end: async () => undefined };
  },
});
