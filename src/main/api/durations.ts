/** Milliseconds, or text such as `'2s'`. */
export type Duration = number | string;

export function milliseconds(count: number): number {
  return count;
}

export function seconds(count: number): number {
  return Math.round(count * 1000);
}

export function minutes(count: number): number {
  return seconds(count * 60);
}
