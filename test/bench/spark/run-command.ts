import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../../src/main/base/installation.ts';

/** Linux counts processor time in hundredths of a second. */
const TICK_MS = 10;

/** Starts the built `weir` command on an empty data folder. Its figures come from /proc, and so need Linux. */
export function startWeir(folder, args, document?) {
  const home = mkdtempSync(join(folder, 'home-'));
  if (document) writeFileSync(join(home, 'bench.weir.json'), JSON.stringify(document));
  const launched = performance.now();
  const child = spawn(process.execPath, [join(packageRoot(), 'resources', 'launcher', 'weir.js'), ...args], {
    cwd: home,
    env: { ...process.env, WEIR_HOME: home },
  });
  const closed = once(child, 'close');
  let said = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      said += text;
      child.emit('said');
    });
  }
  const proc = (file) => readFileSync(`/proc/${child.pid}/${file}`, 'utf8');
  return {
    home,
    closed,
    /** Gives the match, and the time from the launch to it. */
    async says(pattern) {
      while (!pattern.test(said)) {
        if (child.exitCode !== null) throw new Error(`weir ${args.join(' ')} ended early: ${said}`);
        await Promise.race([once(child, 'said'), closed]);
      }
      return { match: pattern.exec(said), ms: performance.now() - launched };
    },
    peakMiB: () => Number(/VmHWM:\s*(\d+)/.exec(proc('status'))[1]) / 1024,
    processorMs: () =>
      proc('stat')
        .split(') ')[1]
        .split(' ')
        .slice(11, 13)
        .reduce((sum, ticks) => sum + ticks * TICK_MS, 0),
    async stop() {
      child.kill('SIGINT');
      await closed;
    },
  };
}
