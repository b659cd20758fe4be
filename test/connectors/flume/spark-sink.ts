import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { FrameLink } from '../../../src/main/connectors/flume/avro/frame-link.ts';
import { Responder } from '../../../src/main/connectors/flume/avro/responder.ts';
import { PULL } from '../../../src/main/connectors/flume/protocols.ts';

/** Stands in for Spark's sink. It rolls a batch back as soon as its connection ends, where the real one waits a minute. */
export async function sparkSink(port = 0) {
  const changes = new EventEmitter().setMaxListeners(0);
  const sockets = [];
  const sink = { channel: [], calls: [], failures: [] };
  let sequence = 0;

  async function serve(socket) {
    sockets.push(socket);
    const link = new FrameLink(socket, 2 ** 20);
    let open = [];
    socket.on('close', () => sink.put(open.splice(0)));
    const responder = new Responder(PULL, async (name, { n, sequenceNumber }) => {
      sink.calls.push(name === 'getEventBatch' ? name : `${name} ${sequenceNumber}`);
      changes.emit('change');
      if (name !== 'getEventBatch') {
        if (name === 'nack') sink.put(open);
        open = [];
        return null;
      }
      if (sink.failures.length > 0) return { errorMsg: sink.failures.shift(), sequenceNumber: '', events: [] };
      await sink.until(() => sink.channel.length > 0 || socket.destroyed);
      if (!socket.destroyed) open = sink.channel.splice(0, n);
      const events = open.map((body) => ({ headers: {}, body: Buffer.from(body) }));
      return { errorMsg: '', sequenceNumber: `s${++sequence}`, events };
    });
    for await (const { serial, message } of link.frames()) {
      void responder.answer(message).then((reply) => link.send({ serial, message: reply }));
    }
  }

  const server = createServer((socket) => serve(socket).catch(() => socket.destroy())).listen(port, '127.0.0.1');
  async function close() {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
  onTestFinished(close);
  await once(server, 'listening');
  return Object.assign(sink, {
    port: server.address().port,
    address: `127.0.0.1:${server.address().port}`,
    close,
    put(bodies) {
      sink.channel.push(...bodies);
      changes.emit('change');
    },
    async until(condition) {
      while (!condition()) await once(changes, 'change');
    },
  });
}
