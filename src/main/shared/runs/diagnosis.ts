import type { BatchRecord, NodeReport, TaskReport } from '../history/history.ts';

/** How many batches a diagnosis looks at. */
export const DIAGNOSED_BATCHES = 10;

const TIGHT_LOAD = 0.8;
/** Under this load, a backlog comes from a limit on the source and not from the work. */
const EASY_LOAD = 0.4;
const LEAST_FOR_TREND = 3;
const SKEWED_SHARE = 0.3;
/** A stage is skewed when its longest task takes this many times the mean of the others. */
const SKEWED_TASK = 2;
const BUSY_CORES = 0.7;
/** State is to blame when it has this many entries for each record that comes in. */
const HEAVY_STATE = 10;

export type Verdict = 'keepingUp' | 'tight' | 'catchingUp' | 'fallingBehind' | 'failed';

/**
 * `share` is a share of the batches' processing time. For a hot key, it is a share of the records in its node's
 * shuffle.
 */
export type Cause =
  | { kind: 'node' | 'output'; node: string; share: number }
  | { kind: 'skew'; node: string; key: string; share: number }
  | { kind: 'overhead'; share: number }
  | { kind: 'limit'; node: string };

export type Advice =
  | 'spreadKey'
  | 'cheapenNode'
  | 'trimState'
  | 'morePartitions'
  | 'moreCores'
  | 'fasterOutput'
  | 'longerInterval'
  | 'raiseLimit'
  | 'mendOrSkip';

export interface Diagnosis {
  verdict: Verdict;
  /** The mean processing time, in intervals. */
  load: number;
  /** How long the last batch waited. */
  delay: number;
  /** The source with the most records waiting. */
  backlog?: { node: string; records: number; shrinking: boolean };
  cause?: Cause;
  advice: Advice[];
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function reportsOf(batch: BatchRecord): Map<string, NodeReport> {
  return new Map(Object.entries(batch.detail?.nodes ?? {}));
}

/** Only a lasting backlog counts. A burst that the next batch clears does not. */
function backlogOf(batches: BatchRecord[]): Diagnosis['backlog'] {
  const reports = batches.map(reportsOf);
  const backlogs = [...reports.at(-1)!.keys()].flatMap((node) => {
    const all = reports.map((each) => each.get(node)?.lag ?? 0);
    const lags = all.slice(all.lastIndexOf(0) + 1);
    if (lags.length < LEAST_FOR_TREND) return [];
    const falls = lags.filter((lag, at) => at > 0 && lag < lags[at - 1]!).length;
    const records = lags.at(-1)!;
    return { node, records, shrinking: records < lags[0]! && falls * 3 >= (lags.length - 1) * 2 };
  });
  return backlogs.sort((a, b) => Number(a.shrinking) - Number(b.shrinking) || b.records - a.records)[0];
}

/** For how long any task was running. */
function spanOf(tasks: TaskReport[]): number {
  let [covered, end] = [0, 0];
  for (const { start, duration } of [...tasks].sort((a, b) => a.start - b.start)) {
    covered += Math.max(0, start + duration - Math.max(start, end));
    end = Math.max(end, start + duration);
  }
  return covered;
}

/** A hot key matters where its task keeps the other cores waiting for much of the time. */
function skewOf(batches: BatchRecord[], wall: number): Cause | undefined {
  const waits = new Map<string, { wait: number; key: string; share: number }>();
  for (const batch of batches) {
    for (const [node, { hotKey }] of reportsOf(batch)) {
      if (!hotKey || hotKey.share < SKEWED_SHARE) continue;
      const times = batch.detail!.tasks.filter((task) => task.node === node).map(({ duration }) => duration);
      const longest = Math.max(...times);
      const others = (sum(times) - longest) / (times.length - 1);
      if (longest >= others * SKEWED_TASK) waits.set(node, { ...hotKey, wait: (waits.get(node)?.wait ?? 0) + longest });
    }
  }
  const [node, worst] = [...waits].sort((a, b) => b[1].wait - a[1].wait)[0] ?? [];
  if (node === undefined || !worst || worst.wait < wall * SKEWED_SHARE) return undefined;
  return { kind: 'skew', node, key: worst.key, share: worst.share };
}

function blame(batches: BatchRecord[], cores: number): Pick<Diagnosis, 'cause' | 'advice'> {
  const wall = sum(batches.map(({ processingTime }) => processingTime));
  if (wall === 0) return { advice: [] };
  const skew = skewOf(batches, wall);
  if (skew) return { cause: skew, advice: ['spreadKey'] };

  const spent = new Map<string, number>();
  let [computing, committing, taskTime] = [0, 0, 0];
  for (const batch of batches) {
    const { tasks } = batch.detail!;
    const [span, onCores] = [spanOf(tasks), sum(tasks.map(({ duration }) => duration))];
    computing += span;
    taskTime += onCores;
    for (const [node, { time = 0, commit }] of reportsOf(batch)) {
      committing += commit?.duration ?? 0;
      spent.set(node, (spent.get(node) ?? 0) + (time / (onCores || 1)) * span + (commit?.duration ?? 0));
    }
  }
  const overhead = Math.max(0, wall - computing - committing);
  const [node, time = 0] = [...spent].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (node === undefined || time <= overhead) {
    return { cause: { kind: 'overhead', share: overhead / wall }, advice: ['longerInterval'] };
  }

  const share = Math.min(1, time / wall);
  const { commit, input, stateSize = 0 } = batches.flatMap((batch) => reportsOf(batch).get(node) ?? []).at(-1)!;
  if (commit) return { cause: { kind: 'output', node, share }, advice: ['fasterOutput', 'longerInterval'] };
  const spread: Advice = taskTime < computing * cores * BUSY_CORES ? 'morePartitions' : 'moreCores';
  const advice: Advice[] = stateSize > HEAVY_STATE * input ? ['trimState', 'longerInterval'] : ['cheapenNode', spread];
  return { cause: { kind: 'node', node, share }, advice };
}

/**
 * Judges one run by its recent batches, oldest first. Back pressure keeps batches short while the input piles up
 * upstream, so a backlog counts as much as a delay does. One slow batch that left no queue is no cause for alarm.
 */
export function diagnose(batches: BatchRecord[], interval: number, cores: number): Diagnosis | undefined {
  const last = batches.at(-1);
  if (!last) return undefined;
  const done = batches.filter(({ status }) => status === 'COMPLETED');
  const load = sum(done.map(({ processingTime }) => processingTime)) / (done.length || 1) / interval;
  const facts = { load, delay: last.schedulingDelay };
  if (last.status === 'FAILED') return { verdict: 'failed', ...facts, advice: ['mendOrSkip'] };

  const backlog = backlogOf(batches);
  let verdict: Verdict = load >= TIGHT_LOAD ? 'tight' : 'keepingUp';
  if (backlog || last.schedulingDelay > interval) verdict = 'catchingUp';
  if ((load > 1 && last.totalDelay > interval && last.processingTime > interval) || backlog?.shrinking === false)
    verdict = 'fallingBehind';
  // Fast batches before an overload lower the mean, which must not make the overload look like a recovery.
  const latest = done.slice(-LEAST_FOR_TREND);
  if (latest.length === LEAST_FOR_TREND && latest.every(({ processingTime }) => processingTime > interval))
    verdict = 'fallingBehind';
  if (verdict === 'keepingUp') return { verdict, ...facts, advice: [] };
  if (backlog && load < EASY_LOAD) {
    return { verdict, ...facts, backlog, cause: { kind: 'limit', node: backlog.node }, advice: ['raiseLimit'] };
  }
  // An imported job has no nodes to blame.
  const measured = done.filter((batch) => reportsOf(batch).size > 0);
  return { verdict, ...facts, backlog, ...blame(measured, cores) };
}
