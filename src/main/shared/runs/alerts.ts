import { type BatchSummary, headlineOf } from '../history/history.ts';
import type { Localizable } from '../messages/message.ts';
import type { RunState } from './run.ts';

/** After an alert, its pipeline raises no other of that kind for this long. */
const COOLDOWN = 5 * 60_000;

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
  /** When the run last had input, and when it last ended a batch. Both start at the time when it began or resumed. */
  lastInputAt: number;
  ended: number;
  lastDelay: number;
  /** The kinds of alert that have been raised, and whose cause has not cleared. */
  raised: Set<Alert['kind']>;
  raisedAt: Map<Alert['kind'], number>;
}

/** Decides when to alert: once each time that a condition arises, and never twice for one kind within the cooldown. */
export class AlertWatch {
  private readonly watched = new Map<string, Watched>();

  runChanged(run: RunState, now: number): void {
    const known = this.watched.get(run.name);
    const clocks = known?.run.phase === run.phase ? known : { lastInputAt: now, ended: now, lastDelay: 0 };
    this.watched.set(run.name, { raised: new Set(), raisedAt: new Map(), ...known, ...clocks, run });
  }

  batchesEnded(name: string, batches: BatchSummary[], now: number): void {
    const watched = this.watched.get(name);
    if (!watched) return;
    watched.ended = now;
    watched.lastDelay = Math.max(...batches.map(({ totalDelay }) => totalDelay));
    if (batches.some(({ inputSize }) => inputSize > 0)) watched.lastInputAt = now;
  }

  /**
   * Returns the alerts to raise now. Call it after each event, and also on a timer, since a batch that hangs sends no
   * event.
   */
  poll(rules: AlertRules, now: number): Alert[] {
    return [...this.watched.values()].flatMap((watched) => {
      const { raised, raisedAt } = watched;
      const conditions = conditionsOf(watched, rules, now);
      for (const kind of raised) if (!conditions.some((alert) => alert.kind === kind)) raised.delete(kind);
      const alerts = conditions.filter(
        ({ kind }) => !raised.has(kind) && now - (raisedAt.get(kind) ?? -COOLDOWN) >= COOLDOWN,
      );
      for (const { kind } of alerts) {
        raised.add(kind);
        raisedAt.set(kind, now);
      }
      return alerts;
    });
  }
}

function conditionsOf({ run, lastInputAt, ended, lastDelay }: Watched, rules: AlertRules, now: number): Alert[] {
  const { name, failure, phase, interval } = run;
  if (failure) return rules.failure ? [{ name, kind: 'failure', text: headlineOf(failure) }] : [];
  if (phase !== 'running') return [];
  const late = Math.max(lastDelay, now - ended) - interval;
  if (rules.delay > 0 && late >= rules.delay) return [{ name, kind: 'delay', span: late }];
  // Silence is measured up to the last empty batch, so a long batch interval alone raises no alert.
  const span = ended - lastInputAt;
  return rules.silence > 0 && span >= rules.silence ? [{ name, kind: 'silence', span }] : [];
}
