// Usage: npm run bench [-- NAME... --rounds N]
// Runs the benchmarks in this folder, and prints each one's table. A benchmark is a NAME.bench.ts whose default export
// takes { rounds, folder, parts } and gives rows, or yields them: objects with the same keys. `NAME:a,b` picks parts.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const known = readdirSync(import.meta.dirname).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const wanted = (positionals.length > 0 ? positionals : known).map((word) => word.split(':'));
const rounds = Number(values.rounds);
if (!(rounds >= 1) || wanted.some(([name]) => !known.includes(name))) {
  console.error(`Name any of ${known.join(', ')}, and a number of --rounds from 1 up.`);
  process.exit(2);
}

process.env.WEIR_BROKER_PORT = '0';
const memory = Math.round(totalmem() / 2 ** 30);
console.log(
  `${availableParallelism()} × ${cpus()[0].model}, ${memory} GiB, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)}`,
);

for (const [name, parts] of wanted) {
  const folder = mkdtempSync(join(tmpdir(), 'weir-bench-'));
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  let headed = false;
  console.log(`\n## ${name}\n`);
  try {
    const { default: benchmark } = await import(`./${name}.bench.ts`);
    for await (const row of await benchmark({ rounds, folder, parts: parts?.split(',') })) {
      if (!headed) for (const cells of [Object.keys(row), Object.keys(row).map(() => '---')]) line(cells);
      headed = true;
      line(Object.values(row));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
