import { EventEmitter, once } from 'node:events';
import { onTestFinished } from 'vitest';
import { catalog } from '../../src/main/catalog/index.ts';
import { checkPipeline } from '../../src/main/engine/plan/check-pipeline.ts';
import { serviceContainer } from '../../src/main/services/container.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { formatProblem } from '../../src/main/shared/pipeline/pipeline.ts';
import { tempFolder } from './folders.ts';

const DEFAULTS = { format: 1, name: 'test', batchInterval: '1s', master: 'local[2]' };

/** Checks a pipeline, which needs only its `nodes`. */
export function checkLocalizable(document, options = {}) {
  return checkPipeline({ ...DEFAULTS, ...document }, catalog, { baseDir: process.cwd(), ...options });
}

/** The same, with its problems in English. */
export function check(document, options = {}) {
  const checked = checkLocalizable(document, options);
  return { ...checked, problems: inEnglish(checked.problems) };
}

export function planOf(document, options = {}) {
  const { plan, problems } = check(document, options);
  if (!plan) throw new Error(problems.map((problem) => formatProblem('pipeline', problem)).join('\n'));
  return plan;
}

/** Wires each node that names no inputs to the one before it. Ids default to types. */
export function chain(...nodes) {
  const named = nodes.map((node) => ({ id: node.type, ...node }));
  return named.map((node, index) =>
    index === 0 || catalog.get(node.type)?.kind === 'source' ? node : { inputs: [named[index - 1].id], ...node },
  );
}

/**
 * Runs a pipeline on real threads and a real database, until the test ends. With `manual` it starts paused under a
 * manual clock, and each `nextBatch()` runs one batch at once; otherwise `nextBatch()` waits for the next tick's.
 * A failed batch pauses the run, so the following `nextBatch()` of a manual run tries it again.
 */
export async function startPipeline(
  document,
  { home = tempFolder(), baseDir = home, manual = false, services = undefined, env = undefined, ...options } = {},
) {
  process.env.WEIR_BROKER_PORT ??= '0';
  const container = services ?? serviceContainer(home);
  const used = await container.load('home', 'runs', 'broker', 'history', 'checkpoints');
  const events = [];
  const changes = new EventEmitter().setMaxListeners(0);
  const of = (type) => events.filter((event) => event.type === type);
  const batches = () => of('batchEnded').map(({ batch }) => batch);
  const run = used.runs.launch(
    planOf(document, { baseDir, env }),
    { onFailure: 'pause', manualClock: manual ? {} : undefined, paused: manual, ...options },
    (event) => {
      events.push(inEnglish(event));
      changes.emit('change');
    },
  );
  onTestFinished(async () => {
    await run.stop('now');
    if (!services) await container.close();
  });
  await run.started;

  /** Waits until `condition` gives something, looking again after each event. Fails if the run ends first. */
  async function until(condition) {
    for (;;) {
      const result = condition();
      if (result) return result;
      if (run.state.phase === 'stopped') throw new Error(`The run ended: ${JSON.stringify(run.state.failure)}`);
      await once(changes, 'change');
    }
  }

  let taken = 0;
  async function nextBatch() {
    const index = taken++;
    const known = events.length;
    if (manual) run.step();
    const batch = await until(() => batches()[index]);
    if (batch.status === 'FAILED')
      await until(() => events.slice(manual ? known : 0).some(({ state }) => state?.failure));
    return batch;
  }

  return {
    run,
    home: used.home,
    services: used,
    events,
    batches,
    until,
    nextBatch,
    /** The first records that a node gives in the next batch, as text. Fails if the batch does. */
    async nextRecords(node) {
      const { status, detail } = await nextBatch();
      if (status === 'FAILED') throw new Error(`The batch failed: ${JSON.stringify(detail.failure)}`);
      return detail.nodes[node].samples.map(({ text }) => text);
    },
    printed: () =>
      of('printed')
        .map(({ text }) => text)
        .join(''),
    notices: () => of('noticed').map(({ text }) => text),
    stop: (mode = 'graceful') => run.stop(mode).then(inEnglish),
  };
}
