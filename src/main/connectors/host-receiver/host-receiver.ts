import type { Receiver } from '../../core/receiver.ts';
import { defineReceiver } from '../../core/receivers/define-receiver.ts';
import type { ReceiverLine } from '../../core/receivers/protocol.ts';
import { ReceiverSupervisor } from '../../core/receivers/supervisor.ts';
import { moving } from '../../core/rpc.ts';
import { messageOf } from '../../shared/errors.ts';

/** What a `hostReceiver` node asks of its script. */
export interface ReceiverRequest {
  kind: 'receiver';
  node: string;
  line: ReceiverLine;
}

export const hostReceiver = defineReceiver({
  type: 'hostReceiver',
  summary: "Stands for a Receiver that runs in a script's own thread.",
  details:
    'The library writes this node for `receiverStream`, and only that script can run it. In a file, use `receiver`.',
  settings: {},
  scriptOnly: true,
  reliability: 'by its code',
  seat({ node, callHost }, line) {
    const request: ReceiverRequest = { kind: 'receiver', node, line };
    return { ready: callHost(moving(request, [line.port])).then(() => undefined), end: async () => undefined };
  },
});

/** The script's answer to a `ReceiverRequest`: runs `receiver` on this thread, until the run ends in whatever way. */
export function runHostReceiver(receiver: Receiver, { line }: ReceiverRequest): void {
  new ReceiverSupervisor(receiver, line, { ownThread: false, describe: messageOf });
}
