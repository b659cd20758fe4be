import type { Runs } from '../../services/runs/runs.ts';
import type { RunEvents } from '../../shared/contract/runs.ts';
import type { BatchRecord, BatchSummary } from '../../shared/history/history.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { clipped, englishOf, withEnglish } from '../../shared/messages/message.ts';
import type { RunEvent, RunPhase, RunState } from '../../shared/runs/run.ts';
import { withNode } from '../../shared/runs/run.ts';
import type { Emit } from './api.ts';
import { throttle } from './throttle.ts';

/** Each event redraws the canvas, the timeline and the output, which delays key presses, so events are throttled. */
const PERIOD_MS = 250;
const MAX_ITEMS = 100;
const LONGEST_ITEM = 20_000;

type Item = RunEvents['run.output']['items'][number];

function shortened(text: Localizable): Localizable {
  if (englishOf(text).length <= LONGEST_ITEM) return text;
  return withEnglish(clipped(text, LONGEST_ITEM), (english) => `${english}…\n`);
}

/**
 * Batches one run's events, so that the pages get them at most four times a second however fast it runs. A change of
 * phase is sent at once, after the events that came before it.
 */
function runFeed(name: string, emit: Emit): (event: RunEvent) => void {
  let batches: BatchSummary[] = [];
  let latest: BatchRecord | undefined;
  let latestWithData: BatchRecord | undefined;
  let items: Item[] = [];
  let dropped = 0;
  let state: RunState | undefined;
  let phase: RunPhase | undefined;

  const sender = throttle(() => {
    if (latest) emit('run.batches', { name, batches, latest, latestWithData });
    if (items.length > 0) emit('run.output', { name, items, dropped });
    if (state) emit('run.changed', state);
    [batches, items, dropped] = [[], [], 0];
    latest = latestWithData = state = undefined;
    return PERIOD_MS;
  });

  function add(level: Item['level'], text: Localizable): void {
    items.push({ level, text: shortened(text) });
    if (items.length <= MAX_ITEMS) return;
    // A flood of results pushes out older results, and leaves the notices.
    const oldest = items.findIndex((item) => item.level === 'result' || item.level === 'log');
    items.splice(Math.max(oldest, 0), 1);
    dropped++;
  }

  return (event) => {
    if (event.type === 'batchStarted') return;
    if (event.type === 'printed') add('result', event.text);
    else if (event.type === 'logged') add('log', event.text);
    else if (event.type === 'noticed') add(event.level, withNode(event.node, event.text));
    else if (event.type === 'stateChanged') state = event.state;
    else {
      const { detail: _detail, ...summary } = event.batch;
      batches.push(summary);
      latest = event.batch;
      if (summary.inputSize > 0 || summary.status !== 'COMPLETED') latestWithData = latest;
    }
    if (state && state.phase !== phase) {
      phase = state.phase;
      sender.now();
    } else sender.soon();
  };
}

/** Tells the pages of every run in this process, whether the Run button or a console started it. */
export function feedRuns(runs: Pick<Runs, 'subscribe'>, emit: Emit): void {
  const feeds = new Map<string, (event: RunEvent) => void>();
  runs.subscribe((name, event) => {
    if (!feeds.has(name)) feeds.set(name, runFeed(name, emit));
    feeds.get(name)!(event);
  });
}
