import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { folderNameOf } from '../../../base/folder-name.ts';
import { within } from '../../../base/timeout.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark.ts';
import type { ClusterTarget } from '../../../shared/runs/cluster.ts';
import type { LinkAddress } from '../link.ts';
import { isOnThisMachine } from '../master.ts';
import { clusterFolder } from './runner-jar.ts';
import { missingJava, type Spark, startScript } from './spark-tools.ts';

const EXIT_TIMEOUT = 30_000;
const LOG_TIMEOUT = 5000;
const LISTENING = /^weir-link (\d+)$/;
const ERROR_LINE = /^(?:\S+ \S+ ERROR \S+ |Exception in thread "main" |Error: |weir: )(.+)/;

interface SubmitRequest {
  target: ClusterTarget;
  name: string;
  home: string;
}

function parametersOf({ target: { master, conf }, name }: SubmitRequest, jar: string): string[] {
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
  /** The first of the errors that Spark logged within a minute of each other. It is usually the cause of the rest. */
  private firstError: { text: string; at: number } | undefined;

  constructor(spark: Spark, jar: string, request: SubmitRequest) {
    const token = randomUUID();
    this.spark = spark;
    this.logFile = join(clusterFolder(request.home), `${folderNameOf(request.name)}.log`);
    const log = createWriteStream(this.logFile).on('error', () => undefined);
    const child = startScript(spark, 'spark-submit', parametersOf(request, jar), { WEIR_SPARK_TOKEN: token });
    this.child = child;
    child.stdin.on('error', () => undefined);
    child.on('error', (error) => this.noteError(error.message));
    this.exited = new Promise((resolve) => child.on('close', () => log.end(resolve)));
    this.address = new Promise((resolve, reject) => {
      const readLine = (line: string): void => {
        const [port, logged] = [LISTENING.exec(line)?.[1], ERROR_LINE.exec(line)?.[1]];
        if (port) resolve({ port: Number(port), token });
        else log.write(`${line}\n`);
        if (logged) this.noteError(logged);
      };
      for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', readLine);
      void this.exited.then(() => this.explainEnd()).then(reject);
    });
  }

  async explainEnd(): Promise<WeirError> {
    await within(LOG_TIMEOUT, this.exited);
    const ended = this.firstError
      ? messages.endedWithError({ cause: this.firstError.text.replace(/\.?$/, '.'), log: this.logFile })
      : messages.endedSilently({ log: this.logFile });
    return new WeirError((!this.firstError && missingJava(this.spark)) || ended);
  }

  async end(): Promise<void> {
    this.child.stdin.end();
    if (!(await within(EXIT_TIMEOUT, this.exited))) this.child.kill('SIGKILL');
  }

  private noteError(text: string): void {
    const at = performance.now();
    if (!this.firstError || at - this.firstError.at > 60_000) this.firstError = { text, at };
  }
}
