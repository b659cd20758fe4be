import { localize } from '../../src/renderer/ui/localize.ts';
import { portIn } from '../support/sockets.ts';

/** Waits until a node's status matches, now or earlier in the run, and gives it. */
export function statusOf(pipeline, node, pattern) {
  return pipeline.until(() =>
    pipeline.events.map(({ state }) => state?.statuses[node]).find((status) => pattern.test(status?.text ?? '')),
  );
}

/** Waits until a node's present status, as the Chinese window shows it, matches. */
export function statusInChinese(pipeline, node, pattern) {
  return pipeline.until(() => pattern.test(localize(pipeline.run.state.statuses[node]?.text ?? '', 'zh-CN')));
}

export async function listeningPort(pipeline, node) {
  return portIn((await statusOf(pipeline, node, /^Listening on/)).text);
}

/** Runs batches until a node has given `count` records, and gives them as text. */
export async function gather(pipeline, node, count) {
  const records = [];
  while (records.length < count) records.push(...(await pipeline.nextRecords(node)));
  return records;
}

/** How many records a node has given in the batches so far. */
export function totalOf(pipeline, node) {
  return pipeline.batches().reduce((total, { detail }) => total + detail.nodes[node].output, 0);
}
