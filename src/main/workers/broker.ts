import { parentPort } from 'node:worker_threads';
import { connect } from '../base/rpc.ts';
import { type BrokerOptions, startBroker } from '../broker/broker.ts';
import { announce, type Endpoints } from '../broker/presence.ts';
import { startRegistry } from '../broker/registry/start.ts';
import type { Listener, PortChoice } from '../broker/wire/listener.ts';

export interface BrokerThread {
  /** Resolves with the port once clients are served. */
  start(options: BrokerOptions): Promise<number>;
  startRegistry(folder: string, choice: PortChoice): Promise<number>;
  /** Lets other Weir processes find the broker. */
  announce(folder: string, endpoints: Endpoints): Promise<void>;
  stop(): Promise<void>;
}

let broker: Listener | undefined;
let registry: Listener | undefined;
let presence: Listener | undefined;

const thread: BrokerThread = {
  async start(options) {
    broker = await startBroker(options);
    return broker.port;
  },
  async startRegistry(folder, choice) {
    registry = await startRegistry(folder, choice);
    return registry.port;
  },
  async announce(folder, endpoints) {
    presence = await announce(folder, endpoints);
  },
  async stop() {
    await broker?.close();
    await registry?.close();
    await presence?.close();
  },
};

connect(parentPort!, thread);
