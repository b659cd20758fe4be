import type { MessagePort } from 'node:worker_threads';
import type { ReceiverChannel } from '../../contracts/connector.ts';

const MIRROR_EVERY = 10;

/** What has happened at one end of a receiver's channel. */
export interface TunnelPacket {
  node: string;
  /**
   * How much each signal has changed. Both ends write to some signals, so absolute values would overwrite each other.
   */
  changes: number[];
  message?: unknown;
  closed?: boolean;
}

/**
 * Carries receivers' channels between two processes, which share neither ports nor memory. Each process has one tunnel.
 * Changes to the shared signals travel with every message, so that they never lag behind it, and on a timer in between.
 */
export class ChannelTunnel {
  private readonly ends = new Map<string, { port: MessagePort; signals: Int32Array; known: Int32Array }>();
  private readonly send: (packet: TunnelPacket) => void;

  constructor(send: (packet: TunnelPacket) => void) {
    this.send = send;
  }

  /** `known` holds the values of the signals as the other end last saw them. */
  attach(node: string, { port, signals }: ReceiverChannel, known: Int32Array): void {
    const report = (event?: Pick<TunnelPacket, 'message' | 'closed'>): void => {
      const changes = Array.from(known, (value, cell) => Atomics.load(signals, cell) - value);
      for (const [cell, change] of changes.entries()) known[cell]! += change;
      if (event || changes.some((change) => change !== 0)) this.send({ node, changes, ...event });
    };
    const timer = setInterval(report, MIRROR_EVERY).unref();
    this.ends.set(node, { port, signals, known });
    port.on('message', (message) => report({ message }));
    port.on('close', () => {
      clearInterval(timer);
      report({ closed: true });
    });
  }

  receive({ node, changes, message, closed }: TunnelPacket): void {
    const end = this.ends.get(node);
    if (!end) return;
    for (const [cell, change] of changes.entries()) {
      Atomics.add(end.signals, cell, change);
      end.known[cell]! += change;
    }
    if (message !== undefined) end.port.postMessage(message);
    if (closed) end.port.close();
  }

  close(): void {
    for (const { port } of this.ends.values()) port.close();
  }
}
