import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Argument, program } from 'commander';
import { parseCount } from '../../src/main/cli/options.ts';
import { Bench, MIB } from './bench.ts';
import { endurance } from './endurance.ts';
import { kills } from './kills.ts';
import { fileBacklog, kafkaBacklog, overload } from './overload.ts';
import { restore } from './restore.ts';

const PARTS = { kills, endurance, overload, 'file-backlog': fileBacklog, 'kafka-backlog': kafkaBacklog, restore };

program
  .name('npm run soak --')
  .addArgument(new Argument('[parts...]', 'by default, all').choices(Object.keys(PARTS)))
  .option('--kills <n>', 'how often the process is killed', parseCount, 200)
  .option('--seed <n>', 'for the moments of the kills', parseCount, 1)
  .option('--batches <n>', 'the length of the endurance run', parseCount, 100_000)
  .option('--seconds <n>', 'the length of the overload', parseCount, 120)
  .option('--gigabytes <n>', 'the size of each backlog', parseCount, 5)
  .option('--keys <n>', 'how many keys are restored', parseCount, 1_000_000)
  .option('--keep', 'leave the files behind')
  .parse();

const options = program.opts();
console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / MIB / 1024)} GiB, Node ${process.version}`,
);
for (const name of program.args.length > 0 ? program.args : Object.keys(PARTS)) {
  const bench = new Bench(mkdtempSync(join(tmpdir(), 'weir-soak-')));
  const began = performance.now();
  console.log(`${name}, in ${bench.folder}`);
  try {
    for (const line of await PARTS[name](bench, options)) console.log(`  ${line}`);
  } catch (error) {
    console.log(`  FAILED: ${error.message}`);
    process.exitCode = 1;
  }
  console.log(`  took ${Math.round((performance.now() - began) / 1000)} s, at a load of ${loadavg()[0].toFixed(1)}`);
  await bench.close();
  if (!options.keep) rmSync(bench.folder, { recursive: true, force: true, maxRetries: 5 });
}
