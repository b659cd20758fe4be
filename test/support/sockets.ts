import { EventEmitter, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Keeps what a socket receives. It is destroyed when the test ends. */
function watched(socket) {
  const changes = new EventEmitter();
  const chunks = [];
  const peer = {
    socket,
    bytes: () => Buffer.concat(chunks),
    text: () => peer.bytes().toString(),
    closed: new Promise((resolve) => socket.once('close', resolve)),
    /** Resolves once the system has taken it. */
    send: (data) => new Promise((resolve) => socket.write(data, resolve)),
    /** Waits for a text, or for a condition on all the text so far, and gives all of it. */
    async waitFor(wanted) {
      while (!(typeof wanted === 'string' ? peer.text().includes(wanted) : wanted(peer.text()))) {
        if (socket.destroyed) throw new Error(`The connection closed without ${wanted}, after: ${peer.text()}`);
        await once(changes, 'change');
      }
      return peer.text();
    },
  };
  socket.setNoDelay().on('error', () => {});
  socket.on('data', (chunk) => chunks.push(chunk));
  for (const event of ['data', 'close']) socket.on(event, () => changes.emit('change'));
  return peer;
}

export async function testClient(port) {
  const socket = connect(port, '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return watched(socket);
}

/** A TCP server on loopback, closed when the test ends. `nextClient()` gives its connections in turn. */
export async function testServer(port = 0) {
  const clients = [];
  const server = createServer((socket) => clients.push(watched(socket))).listen(port, '127.0.0.1');
  async function close() {
    for (const { socket } of clients) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
  onTestFinished(close);
  await once(server, 'listening');
  let taken = 0;
  async function nextClient() {
    const index = taken++;
    while (!clients[index]) await once(server, 'connection');
    return clients[index];
  }
  return { port: server.address().port, clients, nextClient, close };
}

/** A loopback port on which nothing listens. */
export async function closedPort() {
  const server = await testServer();
  await server.close();
  return server.port;
}

/** The port in a text such as "Listening on 127.0.0.1:41234". */
export function portIn(text) {
  return Number(/127\.0\.0\.1:(\d+)/.exec(text)[1]);
}
