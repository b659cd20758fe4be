import { once } from 'node:events';
import { createServer } from 'node:http';
import { restAnswers } from './fixtures.ts';

/**
 * Serves the real Spark's recorded answers on loopback. `show(from, until)` sets which of its completed batches it
 * holds, oldest first, and `intercept(request, response)` may answer in its place by returning true.
 */
export async function fakeUi({ prefix = '' } = {}) {
  const answers = restAnswers();
  const routeOf = (end) => Object.keys(answers).find((route) => route.endsWith(end));
  const completed = answers[routeOf('/batches')].filter(({ status }) => status === 'COMPLETED').reverse();
  const server = createServer((request, response) => {
    if (ui.intercept?.(request, response)) return;
    const answer = answers[request.url.replace(`${prefix}/api/v1/`, '')];
    response.writeHead(answer ? 200 : 404).end(JSON.stringify(answer ?? 'unknown'));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const ui = {
    address: `http://127.0.0.1:${server.address().port}${prefix}`,
    answers,
    routeOf,
    completed,
    show(from, until) {
      const queued = {
        ...completed[0],
        batchId: completed.at(-1).batchId + 2000,
        status: 'QUEUED',
        processingTime: undefined,
      };
      answers[routeOf('/batches')] = [...completed.slice(from, until), queued].reverse();
      answers[routeOf('/statistics')].numTotalCompletedBatches = until;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return ui;
}
