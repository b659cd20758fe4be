import { once } from 'node:events';
import { connect as connectTo, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Serves `accept` on a free loopback port until the test ends. */
export async function serve(accept) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on('error', () => {}));
    accept(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${server.address().port}`;
}

function onFrames(socket, receive) {
  let held = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readInt32BE(0)) {
      const frame = held.subarray(0, 4 + held.readInt32BE(0));
      held = held.subarray(frame.length);
      receive(frame);
    }
  });
}

function addressBytes(address) {
  const [host, port] = address.split(':');
  return Buffer.concat([Buffer.from(host), Buffer.of(0, 0, port >> 8, port & 255)]);
}

export const API = { produce: 0, fetch: 1, addOffsetsToTxn: 25, endTxn: 26 };

/**
 * Stands between clients and a broker, and has the broker advertise `advertise`, by default the proxy. The host must
 * have as many characters as 127.0.0.1. `answer(api, frame)` may change a frame, or return false to hang up in its place.
 */
export async function proxyTo(broker, advertise?) {
  const proxy = { answer: (_api, _frame) => true };
  proxy.address = await serve((client) => {
    const upstream = connectTo(Number(broker.address.split(':')[1]), '127.0.0.1').on('error', () => {});
    const apis = [];
    client.on('close', () => upstream.destroy());
    upstream.on('close', () => client.destroy());
    onFrames(client, (frame) => {
      apis.push(frame.readInt16BE(4));
      upstream.write(frame);
    });
    onFrames(upstream, (frame) => {
      const at = frame.indexOf(addressBytes(broker.address));
      if (at >= 0) addressBytes(advertise ?? proxy.address).copy(frame, at);
      if (proxy.answer(apis.shift(), frame) === false) client.destroy();
      else client.write(frame);
    });
  });
  return proxy;
}
