import type { Socket } from 'node:net';
import { returnBuffer } from '../buffer-pool.ts';
import { FrameQueue } from './frames.ts';

/** A response frame in parts. It has none when the request wants no answer. */
export type Reply = Buffer[];

export interface Service {
  /** `closed` fires when the client goes away, so that a request that waits can stop. */
  answer(frame: Buffer, closed: AbortSignal): Reply | Promise<Reply>;
  /** The connection is being closed because of `error`. */
  dropped(error: unknown): void;
}

/** While a request waits, the socket is read this much further, so that a disconnect is noticed. */
const READ_AHEAD_BYTES = 1024 * 1024;

/** Serves a connection's requests one at a time, in order, as Kafka does. A failure closes this connection only. */
export function serveConnection(socket: Socket, service: Service): void {
  const frames = new FrameQueue();
  const closed = new AbortController();
  let waiting = false;

  function drop(error: unknown): void {
    service.dropped(error);
    socket.destroy();
  }

  function send(reply: Reply): void {
    if (socket.writable) for (const part of reply) socket.write(part, () => returnBuffer(part));
  }

  function blocked(): boolean {
    return waiting || socket.writableNeedDrain;
  }

  function serveFrames(): void {
    while (!blocked() && !socket.destroyed) {
      const frame = frames.next();
      if (!frame) return;
      const reply = service.answer(frame, closed.signal);
      if (Array.isArray(reply)) {
        send(reply);
      } else {
        waiting = true;
        reply.then(resume, drop);
      }
    }
  }

  function resume(reply: Reply): void {
    waiting = false;
    pump(reply);
  }

  function pump(first: Reply = []): void {
    socket.cork();
    try {
      send(first);
      serveFrames();
      socket.uncork();
    } catch (error) {
      socket.uncork();
      drop(error);
    }
    if (blocked() && frames.buffered > READ_AHEAD_BYTES) socket.pause();
    else socket.resume();
  }

  socket.on('data', (chunk: Buffer) => {
    frames.push(chunk);
    pump();
  });
  socket.on('drain', pump);
  socket.on('error', () => socket.destroy());
  socket.on('close', () => closed.abort());
}
