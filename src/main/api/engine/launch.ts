import { fork } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, Worker } from 'node:worker_threads';
import { packageRoot, threadEntry } from '../../base/installation.ts';
import { type Channel, connect, type Port } from '../../base/rpc.ts';
import type { ReceiverRequest } from '../../connectors/host-receiver/host-receiver.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { ChannelTunnel } from './channel-tunnel.ts';
import type { RemoteScriptApi, ScriptApi, ScriptEngineApi } from './protocol.ts';

export interface ScriptEngine {
  channel: Channel<ScriptEngineApi>;
  end(): unknown;
}

interface Runtime {
  NODE_TOO_OLD: string;
  canLoadSqlite(): boolean;
  packagedNode(): string | undefined;
}

function link(port: Port, lifecycle: EventEmitter, script: ScriptApi): Channel<ScriptEngineApi> {
  const channel = connect<ScriptEngineApi>(port, script);
  lifecycle.on('error', (error) => channel.close(new WeirError(`Weir's engine failed: ${messageOf(error)}`)));
  lifecycle.on('exit', () => channel.close(new WeirError("Weir's engine ended unexpectedly.")));
  return channel;
}

function launchProcess(entry: string, execPath: string, script: ScriptApi): ScriptEngine {
  const child = fork(entry, {
    execPath,
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const port: Port = {
    postMessage: (message) => void child.send(message as object),
    on: (event, listener) => child.on(event, listener),
  };
  const tunnel = new ChannelTunnel((packet) => channel.send('tunnel', packet));
  const remote: RemoteScriptApi = {
    ...script,
    tunnel: (packet) => tunnel.receive(packet),
    hostReceiver(node, known) {
      const { port1, port2 } = new MessageChannel();
      const signals = new Int32Array(new SharedArrayBuffer(known.byteLength));
      signals.set(known);
      tunnel.attach(node, { port: port1, signals }, known);
      return script.host({ kind: 'receiver', node, channel: { port: port2, signals } } satisfies ReceiverRequest);
    },
  };
  const channel = link(port, child, remote);
  child.on('exit', () => tunnel.close());
  return { channel, end: () => child.kill('SIGKILL') };
}

/**
 * Starts the services apart from the script, so that a busy callback never holds up the broker: on a thread, or where
 * this Node is too old for SQLite, in a process of the Node that comes with Weir.
 */
export async function launchEngine(script: ScriptApi): Promise<ScriptEngine> {
  const entry = threadEntry('api/engine/entry');
  const runtime: Runtime = await import(pathToFileURL(join(packageRoot(), 'resources', 'launcher', 'runtime.js')).href);
  if (runtime.canLoadSqlite()) {
    const worker = new Worker(entry, { execArgv: [] });
    return { channel: link(worker, worker, script), end: () => worker.terminate() };
  }
  const execPath = runtime.packagedNode();
  if (!execPath) throw new WeirError(runtime.NODE_TOO_OLD);
  return launchProcess(entry, execPath, script);
}
