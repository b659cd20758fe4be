import { parentPort } from 'node:worker_threads';
import { connect } from '../base/rpc.ts';
import { type BrokerOptions, startBroker } from '../broker/broker.ts';
import { announce } from '../broker/presence.ts';
import type { Listener } from '../broker/wire/listener.ts';
import type { Localizable } from '../shared/messages/message.ts';

export interface BrokerThread {
  /** Resolves with the port once clients are served. */
  start(options: BrokerOptions): Promise<number>;
  /** Lets other Weir processes find the broker. */
  announce(folder: string, port: number, note: Localizable | undefined): Promise<void>;
  stop(): Promise<void>;
}

let broker: Listener | undefined;
let presence: Listener | undefined;

const thread: BrokerThread = {
  async start(options) {
    broker = await startBroker(options);
    return broker.port;
  },
  async announce(folder, port, note) {
    presence = await announce(folder, port, note);
  },
  async stop() {
    await broker?.close();
    await presence?.close();
  },
};

connect(parentPort!, thread);
