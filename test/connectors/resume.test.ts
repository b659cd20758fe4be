import { testServer } from '../support/sockets.ts';
import { resumeSuite } from './resume-suite.ts';

resumeSuite('queue', (batches) => ({ node: { type: 'queue', batches } }));

resumeSuite('socket', async () => {
  const server = await testServer();
  const clients = [];
  return {
    node: { type: 'socket', port: server.port },
    async feed(texts, run) {
      clients[run] ??= await server.nextClient();
      await clients[run].send(texts.map((text) => `${text}\n`).join(''));
    },
  };
});

resumeSuite('generator', (rounds) => ({
  node: { type: 'generator', rate: rounds[0].length * 10, count: rounds.flat().length, fn: "index => 'r' + index" },
}));
