import type { EventEmitter } from 'node:events';
import { Worker } from 'node:worker_threads';
import { connect, type Port } from '../base/rpc.ts';
import { Answerer } from '../storage/inquiry/answerer.ts';

// This entry starts a process and not a thread, since nothing but a signal can stop SQLite in an endless query. A second
// thread sends that signal should the parent die without doing so.
const WATCH_PARENT = `setInterval(() => {
  try { process.kill(${process.ppid}, 0); } catch { process.kill(process.pid, 'SIGKILL'); }
}, 1000);`;

new Worker(WATCH_PARENT, { eval: true, execArgv: [] }).unref();

/** A utility process of the desktop app has a port to its parent, and a child of plain Node has a channel. */
const { parentPort } = process as { parentPort?: EventEmitter & Pick<Port, 'postMessage'> };
const port: Port = parentPort
  ? {
      postMessage: (message) => parentPort.postMessage(message),
      on: (event, listener) => parentPort.on(event, ({ data }) => listener(data)),
    }
  : { postMessage: (message) => void process.send!(message), on: (event, listener) => process.on(event, listener) };
connect(port, new Answerer());
