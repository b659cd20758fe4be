import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { folderNameOf } from '../../../base/folder-name.ts';
import { within } from '../../../base/timeout.ts';
import { WeirError } from '../../../shared/errors.ts';
import type { ClusterTarget } from '../../../shared/runs/cluster.ts';
import type { LinkAddress } from '../link.ts';
import { isOnThisMachine } from '../master.ts';
import { clusterFolder } from './runner-jar.ts';
import { missingJava, type Spark, startScript } from './spark-tools.ts';

const EXIT_TIMEOUT = 30_000;
const LAST_WORDS_TIMEOUT = 5000;
const LISTENING = /^weir-link (\d+)$/;
const GRAVE = /^(?:\S+ \S+ ERROR \S+ |Exception in thread "main" |Error: |weir: )(.+)/;

interface Order {
  target: ClusterTarget;
  name: string;
  home: string;
}

function parametersOf({ target: { master, conf }, name }: Order, jar: string): string[] {
  // Executors on this machine can use the very Node that runs Weir, unless that is Electron.
  const node = isOnThisMachine(master) && !process.versions.electron ? [`spark.weir.node=${process.execPath}`] : [];
  const properties = [...node, ...conf].flatMap((property) => ['--conf', property]);
  return ['--master', master, '--deploy-mode', 'client', '--name', name, ...properties, '--class', 'weir.Runner', jar];
}

/** One `spark-submit`. It ends when its standard input does, and so never outlives Weir. */
export class Submission {
  /** Where the runner listens. Rejects if it ends first. */
  readonly address: Promise<LinkAddress>;
  private readonly spark: Spark;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<unknown>;
  private readonly logFile: string;
  /** The first error that Spark logged since the last quiet minute, which is mostly the cause of the rest. */
  private complaint: { text: string; at: number } | undefined;

  constructor(spark: Spark, jar: string, request: Order) {
    const token = randomUUID();
    this.spark = spark;
    this.logFile = join(clusterFolder(request.home), `${folderNameOf(request.name)}.log`);
    const log = createWriteStream(this.logFile).on('error', () => undefined);
    const child = startScript(spark, 'spark-submit', parametersOf(request, jar), { WEIR_SPARK_TOKEN: token });
    this.child = child;
    child.stdin.on('error', () => undefined);
    child.on('error', (error) => this.complain(error.message));
    this.exited = new Promise((resolve) => child.on('close', () => log.end(resolve)));
    this.address = new Promise((resolve, reject) => {
      const hear = (line: string): void => {
        const [port, grave] = [LISTENING.exec(line)?.[1], GRAVE.exec(line)?.[1]];
        if (port) resolve({ port: Number(port), token });
        else log.write(`${line}\n`);
        if (grave) this.complain(grave);
      };
      for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', hear);
      void this.exited.then(() => this.explainEnd()).then(reject);
    });
  }

  async explainEnd(): Promise<WeirError> {
    await within(LAST_WORDS_TIMEOUT, this.exited);
    const cause = this.complaint ? `: ${this.complaint.text.replace(/\.?$/, '.')}` : '.';
    const ended = `the Spark application has ended${cause} Its log is ${this.logFile}. Start the run again.`;
    return new WeirError((!this.complaint && missingJava(this.spark)) || ended);
  }

  async end(): Promise<void> {
    this.child.stdin.end();
    if (!(await within(EXIT_TIMEOUT, this.exited))) this.child.kill('SIGKILL');
  }

  private complain(text: string): void {
    const at = performance.now();
    if (!this.complaint || at - this.complaint.at > 60_000) this.complaint = { text, at };
  }
}
