/** Looks come every millisecond at first, and further apart as a task goes on, so that a long one costs no more. */
const LOOKS_PER_TASK = 100;
const LONGEST_REST = 20;

/**
 * Finds where a task's time goes by looking, from the driver's thread, at which node its core is in. The fused loop
 * reads no clock. The function that it gives ends the looking, and shares the task's time out among the nodes seen.
 */
export function profileTask(nodeNow: () => number): (duration: number) => Map<number, number> {
  const seen = new Map<number, number>();
  const began = performance.now();
  let looked = began;
  let counted = 0;
  let timer = setTimeout(look, 1);

  function look(): void {
    const [node, now] = [nodeNow(), performance.now()];
    if (node >= 0) {
      seen.set(node, (seen.get(node) ?? 0) + now - looked);
      counted += now - looked;
    }
    looked = now;
    timer = setTimeout(look, Math.min(LONGEST_REST, Math.ceil((now - began) / LOOKS_PER_TASK)));
  }

  return (duration) => {
    clearTimeout(timer);
    const running = Math.max(counted, duration - (looked - began - counted));
    return new Map([...seen].map(([node, time]) => [node, (time / counted) * running]));
  };
}
