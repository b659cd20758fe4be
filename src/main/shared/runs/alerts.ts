import { type BatchSummary, headlineOf } from '../history/history.ts';
import type { Localizable } from '../messages/message.ts';
import type { RunState } from './run.ts';

/** After an alert, its pipeline raises no other of that kind for this long. */
const REST = 5 * 60_000;

/** Times are in milliseconds, and 0 turns a rule off. */
export interface AlertRules {
  failure: boolean;
  /** How far past its interval a batch's result may be. */
  delay: number;
  /** How long a running pipeline may have no input. */
  silence: number;
}

export const DEFAULT_RULES: AlertRules = { failure: true, delay: 10_000, silence: 0 };

export type Alert = { name: string } & (
  | { kind: 'failure'; text: Localizable }
  | { kind: 'delay' | 'silence'; span: number }
);

interface Watched {
  run: RunState;
  /** When it last had input, and last ended a batch; or else when it began or resumed. */
  fed: number;
  ended: number;
  lastDelay: number;
  /** The troubles that have been told and have not passed. */
  told: Set<Alert['kind']>;
  toldAt: Map<Alert['kind'], number>;
}

/** Decides when to alert: once for each spell of trouble, and never twice in a row within the rest. */
export class AlertWatch {
  private readonly watched = new Map<string, Watched>();

  runChanged(run: RunState, now: number): void {
    const known = this.watched.get(run.name);
    const clocks = known?.run.phase === run.phase ? known : { fed: now, ended: now, lastDelay: 0 };
    this.watched.set(run.name, { told: new Set(), toldAt: new Map(), ...known, ...clocks, run });
  }

  batchesEnded(name: string, batches: BatchSummary[], now: number): void {
    const watched = this.watched.get(name);
    if (!watched) return;
    watched.ended = now;
    watched.lastDelay = Math.max(...batches.map(({ totalDelay }) => totalDelay));
    if (batches.some(({ inputSize }) => inputSize > 0)) watched.fed = now;
  }

  /** Ask after each event, and now and then between them: a batch that hangs sends none. */
  due(rules: AlertRules, now: number): Alert[] {
    return [...this.watched.values()].flatMap((watched) => {
      const { told, toldAt } = watched;
      const troubles = troublesOf(watched, rules, now);
      for (const kind of told) if (!troubles.some((alert) => alert.kind === kind)) told.delete(kind);
      const due = troubles.filter(({ kind }) => !told.has(kind) && now - (toldAt.get(kind) ?? -REST) >= REST);
      for (const { kind } of due) {
        told.add(kind);
        toldAt.set(kind, now);
      }
      return due;
    });
  }
}

function troublesOf({ run, fed, ended, lastDelay }: Watched, rules: AlertRules, now: number): Alert[] {
  const { name, failure, phase, interval } = run;
  if (failure) return rules.failure ? [{ name, kind: 'failure', text: headlineOf(failure) }] : [];
  if (phase !== 'running') return [];
  const late = Math.max(lastDelay, now - ended) - interval;
  if (rules.delay > 0 && late >= rules.delay) return [{ name, kind: 'delay', span: late }];
  // Silence is judged by batches that came up empty, so a long interval is none.
  const span = ended - fed;
  return rules.silence > 0 && span >= rules.silence ? [{ name, kind: 'silence', span }] : [];
}
