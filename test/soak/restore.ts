import { chain, PROBE } from './bench.ts';

const LONGEST = 3000;

/** Each batch gives the sum of the states of the keys that it touches, before it adds one to them. */
function pipeline(keys, master, generator) {
  const nodes = chain(
    { type: 'generator', fn: `index => ['user-' + (index % ${keys}), 1]`, rate: 1e9, ...generator },
    {
      type: 'mapWithState',
      fn: '(key, n, state) => { const { visits = 0 } = state.getOption() ?? {}; state.update({ visits: visits + n }); return visits; }',
    },
    { type: 'reduce', fn: '(a, b) => a + b' },
    PROBE,
  );
  return { name: 'restore', batchInterval: '100ms', master, nodes };
}

/** Times the whole process, from its start until its first batch has run. Then it visits every key, to see its state. */
export async function restore(bench, { keys }) {
  await bench.run(pipeline(keys, 'local[2]', { count: keys }), '--until-idle').succeeded();
  const times = [];
  for (const [round, cores] of [2, 1, 4].entries()) {
    const visits = round + 1;
    const began = performance.now();
    const idle = bench.run(pipeline(keys, `local[${cores}]`, { count: keys * visits }), '--batches', '1');
    times.push({ cores, time: Math.round((await idle.succeeded()).probes[0].at - began) });
    const visiting = bench.run(pipeline(keys, `local[${cores}]`, { count: keys * (visits + 1) }), '--until-idle');
    const found = (await visiting.succeeded()).probes.reduce((total, { value }) => total + value, 0);
    if (found !== keys * visits) throw new Error(`The states add up to ${found}, and not ${keys * visits}.`);
  }
  const text = `${keys} keys, from the start of the process to its first batch: ${times.map(({ cores, time }) => `${time} ms on ${cores}`).join(', ')} cores`;
  if (times.some(({ time }) => time > LONGEST)) throw new Error(`${text}. The limit is ${LONGEST} ms.`);
  return [text];
}
