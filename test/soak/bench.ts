import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { globSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const COMMAND = join(import.meta.dirname, '..', '..', 'out', 'main', 'command.cjs');
export const MIB = 1024 * 1024;

/** An output that reports the first record of each batch, with the process's memory in MiB. */
export const PROBE = {
  type: 'foreachRDD',
  fn: `rdd => console.log('probe', JSON.stringify({
    value: rdd.collect()[0] ?? 0,
    memory: Math.round(process.memoryUsage.rss() / ${MIB}),
    peak: Math.round(process.resourceUsage().maxRSS / 1024),
  }))`,
};

/** Wires each node that names no inputs to the one before it. Ids default to types. */
export function chain(...nodes) {
  const named = nodes.map((node) => ({ id: node.type, ...node }));
  return named.map((node, index) => (index === 0 ? node : { inputs: [named[index - 1].id], ...node }));
}

/** The built `weir` command, with a folder of its own to work in. */
export class Bench {
  env = {};
  #running = new Set();

  constructor(folder) {
    this.folder = folder;
    this.home = join(folder, 'home');
  }

  /** Saves a pipeline and starts it. */
  run(document, ...flags) {
    const file = `${document.name}.weir.json`;
    writeFileSync(join(this.folder, file), JSON.stringify({ format: 1, master: 'local[2]', ...document }));
    return this.start('run', file, ...flags);
  }

  /** Gives the process, which emits each `line` that it prints and each `probe`. */
  start(...words) {
    const env = { ...process.env, WEIR_HOME: this.home, WEIR_BROKER_PORT: '0', ...this.env };
    const child = spawn(process.execPath, [COMMAND, ...words], { cwd: this.folder, env });
    const weir = Object.assign(new EventEmitter(), { child, stderr: '', probes: [], ended: once(child, 'close') });
    this.#running.add(weir);
    void weir.ended.then(() => this.#running.delete(weir));
    child.stderr.setEncoding('utf8').on('data', (text) => {
      weir.stderr += text;
    });
    createInterface({ input: child.stdout }).on('line', (line) => {
      if (!line.startsWith('probe ')) return void weir.emit('line', line);
      weir.probes.push({ ...JSON.parse(line.slice('probe '.length)), at: performance.now() });
      weir.emit('probe', weir.probes.at(-1));
    });
    return Object.assign(weir, {
      async succeeded() {
        const [status, signal] = await weir.ended;
        if (status !== 0) throw new Error(`weir ${words.join(' ')} ended with ${status ?? signal}:\n${weir.stderr}`);
        return weir;
      },
      kill() {
        child.kill('SIGKILL');
        return weir.ended;
      },
    });
  }

  /** The MiB that the data folder takes. */
  diskUsed() {
    const sizes = globSync('**', { cwd: this.home }).map(
      (file) => statSync(join(this.home, file), { throwIfNoEntry: false })?.size ?? 0,
    );
    return sum(sizes) / MIB;
  }

  async close() {
    await Promise.all([...this.#running].map((weir) => weir.kill()));
  }
}

export function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}

/** The greatest figure in each quarter of a run. It throws unless the second half stays near the first. */
export function levelled(what, figures, slack) {
  if (figures.length < 8) throw new Error(`Only ${figures.length} figures of ${what} were taken. Use a larger size.`);
  const quarters = [0, 1, 2, 3].map((quarter) =>
    figures
      .slice(Math.floor((quarter * figures.length) / 4), Math.floor(((quarter + 1) * figures.length) / 4))
      .reduce((a, b) => Math.max(a, b)),
  );
  const text = `${what} by quarter: ${quarters.map(Math.round).join(', ')} MiB`;
  if (Math.max(...quarters.slice(2)) > Math.max(...quarters.slice(0, 2)) * slack) {
    throw new Error(`${text}, which does not level off.`);
  }
  return text;
}
