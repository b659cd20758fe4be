/** A value that functions on the cores may use. Each core gets a copy of it, as it is when a function first names it. */
export class Broadcast<Value> {
  readonly value: Value;

  constructor(value: Value) {
    this.value = value;
  }
}

/**
 * Shares data, or a function that captures nothing, with the cores. It is written into the pipeline's `setup`, and so
 * into the history: read a secret from `process.env` inside the function instead.
 */
export function broadcast<Value>(value: Value): Broadcast<Value> {
  return new Broadcast(value);
}
