import { connect, type Port } from '../../base/rpc.ts';
import type { Catalog } from '../../contracts/plan.ts';
import type { ReceiverSpec } from '../../contracts/receiver-spec.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { withoutFullStop } from '../../shared/text/sentences.ts';
import { connectorContext } from '../connector-context.ts';
import { describeError, failureOf } from '../failure.ts';
import type { EngineHost, ReceiverThreadApi, ReceiverThreadHost } from '../tasks/task.ts';
import { UserCode } from '../user-code.ts';
import type { ReceiverSourceSpec } from './as-source.ts';
import { ReceiverSupervisor } from './supervisor.ts';

function describe(error: unknown): Localizable {
  const { setting, line, message } = describeError(undefined, error);
  return setting && line ? messages.errorInCode({ error: withoutFullStop(message), setting, line }) : message;
}

/** Makes this thread run one receiver, for the driver at the other end of `port`. */
export function serveReceiver(port: Port, catalog: Catalog): void {
  let supervisor: ReceiverSupervisor | undefined;
  const ending = new AbortController();

  const host: EngineHost = {
    embeddedBroker: (server) => driver.call('embeddedBroker', server),
    callHost: (request) => driver.call('callHost', request),
    notify: (...notice) => driver.send('notify', ...notice),
    setStatus: (_node, status) => supervisor?.setStatus(status),
    print: (text) => driver.send('print', text),
    log: (text) => driver.send('log', text),
  };

  const thread: ReceiverThreadApi = {
    async start({ channel, instance, node: id, ...setup }) {
      const node = setup.plan.nodes.find((each) => each.id === id)!;
      const spec = (catalog.get(node.type) as ReceiverSourceSpec).receiver as Extract<
        ReceiverSpec,
        { create: unknown }
      >;
      try {
        const settings = new UserCode(setup.plan, host.log).settingsOf(node, spec.settings);
        const receiver = await spec.create(settings, connectorContext(setup, id, host, ending.signal), instance);
        supervisor = new ReceiverSupervisor(receiver, channel, {
          ownThread: true,
          ownStatus: spec.ownStatus,
          describe,
        });
      } catch (error) {
        return failureOf(id, error);
      }
      return undefined;
    },
  };
  const driver = connect<ReceiverThreadHost>(port, thread);

  // After an uncaught error, the receiver's timers and sockets are in an unknown state, so the thread exits and the
  // driver starts a new one.
  process.on('uncaughtException', (error) => {
    driver.send('dying', describe(error));
    process.exit(1);
  });
  process.on('exit', (code) => {
    driver.send('dying', messages.calledExit({ code }));
    supervisor?.beginStop();
  });
}
