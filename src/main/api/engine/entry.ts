import { parentPort } from 'node:worker_threads';
import { connect, moving, type Port } from '../../base/rpc.ts';
import { catalog } from '../../catalog/index.ts';
import type { ReceiverRequest } from '../../connectors/host-receiver/host-receiver.ts';
import { localTestRunner } from '../../modes/test/local-tests.ts';
import { runTest } from '../../modes/test/run-test.ts';
import { type ServiceContainer, serviceContainer } from '../../services/container.ts';
import type { Run } from '../../services/runs/runs.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { ChannelTunnel } from './channel-tunnel.ts';
import type { RemoteScriptApi, ScriptEngineApi } from './protocol.ts';

/** How long Spark waits for the running batch in a stop that is not graceful. */
const PROMPT_STOP = 2000;

function portToParentProcess(): Port {
  // Ctrl-C reaches this process too, but only the script acts on it. This process ends when the script's does.
  for (const signal of ['SIGINT', 'SIGBREAK']) process.on(signal, () => undefined);
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  return {
    postMessage: (message) => void process.send!(message),
    on: (event, listener) => process.on(event, listener),
  };
}

let services: ServiceContainer;
let run: Run;

const tunnel = new ChannelTunnel((packet) => script.send('tunnel', packet));

function host(request: unknown): Promise<unknown> {
  const { node, channel } = request as Partial<ReceiverRequest>;
  if (!channel) return script.call('host', request);
  if (parentPort) return script.call('host', moving(request as object, [channel.port]));
  const known = Int32Array.from(channel.signals);
  tunnel.attach(node!, channel, known);
  return script.call('hostReceiver', node!, known);
}

const engine: ScriptEngineApi = {
  tunnel: (packet) => tunnel.receive(packet),
  async open(plan, home, fresh) {
    services = serviceContainer(home);
    try {
      const runs = await services.get('runs');
      run = await runs.start(plan, { fresh, host, paused: true, onFailure: 'stop' }, (event) =>
        script.send('happened', event),
      );
    } catch (error) {
      await services.close();
      throw error;
    }
  },
  run() {
    run.resume();
    return run.ended.finally(() => services.close());
  },
  async test(plan, home) {
    const testRunner = localTestRunner(catalog, home, (text) => script.send('happened', { type: 'logged', text }));
    const differences = [];
    for (const test of plan.document.tests ?? [])
      differences.push((await runTest(testRunner, plan, test)).flatMap((text) => englishOf(text).split('\n')));
    await testRunner.close();
    return differences;
  },
  stop(mode) {
    if (mode === 'prompt') {
      // A paused run is not drained.
      run.pause();
      setTimeout(() => run.stop('now'), PROMPT_STOP);
    }
    void run.stop('graceful');
  },
};
const script = connect<RemoteScriptApi>(parentPort ?? portToParentProcess(), engine);
