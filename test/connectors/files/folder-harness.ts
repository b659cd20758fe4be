import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ManualClock } from '../../../src/main/base/clock.ts';
import { openFolderSource } from '../../../src/main/connectors/files/source/folder-source.ts';
import { cloneValue } from '../../../src/main/formats/values/clone.ts';
import { inEnglish } from '../../../src/main/shared/messages/message.ts';
import { tempFolder } from '../../support/folders.ts';
import { nodeUnderTest } from '../sink-harness.ts';

/**
 * Both halves of a `files` node on the folder "in", on the test's thread and under a manual clock. `before` holds the
 * files that are there at the start. Files need no time to settle unless the settings say so.
 */
export async function watchFolder(written = {}, before = {}) {
  const home = tempFolder();
  const clock = new ManualClock();
  const at = (name = '') => join(home, 'in', name);
  const notices = [];

  function write(name, content) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  for (const [name, content] of Object.entries(before)) write(name, content);

  let source: Awaited<ReturnType<typeof openFolderSource>> | undefined;
  let [reader, position, statuses] = [];

  async function close() {
    await source?.close();
    await reader?.close();
  }

  async function restart(changes = {}) {
    await close();
    const node = { type: 'files', path: 'in', settle: 0, ...written, ...changes };
    const made = nodeUnderTest(node, { home });
    const context = { ...made.context, notify: (_level, text) => notices.push(inEnglish(text)) };
    source = await openFolderSource(made.settings, context, position && cloneValue(position), clock);
    reader = await made.spec.reader(made.settings, context);
    [position, statuses] = [source.start, made.statuses];
  }

  const plan = (limit = 100_000) => source.plan({ batchId: 0, from: position, limit });

  /** Reads a plan and commits it. */
  async function read(planned) {
    const [records, rejected] = [[], []];
    const output = {
      emit: (record) => records.push(record),
      reject: (record, { message }) => rejected.push({ record, message }),
    };
    for (const split of planned.splits) await reader.read(cloneValue(split), output);
    position = planned.position;
    return { ...planned, read: inEnglish(planned.read), records, rejected };
  }

  const batch = async (limit?) => read(await plan(limit));

  /** The batches up to the one that catches up. */
  async function batches(limit?) {
    const all = [await batch(limit)];
    while (!all.at(-1).caughtUp) all.push(await batch(limit));
    return all;
  }

  onTestFinished(close);
  await restart();
  return {
    home,
    at,
    write,
    notices,
    restart,
    plan,
    read,
    batch,
    batches,
    records: async () => (await batch()).records,
    pass: (milliseconds) => clock.sleep(milliseconds),
    status: () => inEnglish(statuses.at(-1)),
  };
}

/** The one batch that reads a single file. */
export async function readFile(content, settings = {}) {
  const folder = await watchFolder({ existing: true, ...settings }, { data: content });
  return { ...(await folder.batch()), notices: folder.notices };
}
