import type { Group, StateTable } from '../../contracts/operator.ts';

/** Tracks when each key of a group was last touched, and finds the idle ones without looking at the rest. */
export class IdleKeys {
  private readonly touched: StateTable<number>;
  /** Keys by the time they were touched, oldest first. A key touched again stays in its old list, and is ignored. */
  private readonly byTime = new Map<number, unknown[]>();

  constructor(group: Group) {
    this.touched = group.table('touched');
    for (const { key, value } of [...this.touched].sort((a, b) => a.value - b.value)) this.list(key, value);
  }

  get size(): number {
    return this.touched.size;
  }

  has(key: unknown): boolean {
    return this.touched.has(key);
  }

  touch(key: unknown, time: number): void {
    if (this.touched.get(key) === time) return;
    this.touched.set(key, time);
    this.list(key, time);
  }

  forget(key: unknown): void {
    this.touched.delete(key);
  }

  /** Removes and returns the keys that were last touched before `time`. */
  takeOlderThan(time: number): unknown[] {
    const idle: unknown[] = [];
    for (const [touchedAt, keys] of this.byTime) {
      if (touchedAt >= time) break;
      this.byTime.delete(touchedAt);
      for (const key of keys) {
        if (this.touched.get(key) !== touchedAt) continue;
        this.touched.delete(key);
        idle.push(key);
      }
    }
    return idle;
  }

  private list(key: unknown, time: number): void {
    const keys = this.byTime.get(time);
    if (keys) keys.push(key);
    else this.byTime.set(time, [key]);
  }
}
