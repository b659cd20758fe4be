import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../base/write-whole.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';

/** What a destination stores with a batch's records, in the same transaction. */
export interface Receipt {
  run: string;
  pipeline: string;
  node: string;
  batchId: number;
  /** This run and the earlier ones that may have written this batch. The new receipt replaces theirs. */
  runs: string[];
}

/**
 * Names and batch ids do not identify a batch: another data folder, a copy of this one, or a manual clock can have the
 * same. So each run signs its receipts with a random token, and the node's folder lists the tokens that are its own.
 * On a cluster that folder may be gone with its driver, and all runs from one checkpoint sign with that one's token.
 */
export class Receipts {
  private readonly context: ConnectorContext;
  private readonly file: string;
  private readonly run: string;
  private runs: string[] | undefined;

  constructor(context: ConnectorContext) {
    this.context = context;
    this.file = join(context.dataDir, 'runs.txt');
    this.run = context.spark?.token ?? randomUUID();
    if (context.spark) this.runs = [this.run];
  }

  /** The token is on disk before any destination can have it. */
  async issue(batchId: number): Promise<Receipt> {
    const { pipeline, node } = this.context;
    const runs = this.runs ?? (await this.save([this.run, ...(await this.load())]));
    return { run: this.run, pipeline, node, batchId, runs };
  }

  /** The destination has this run's receipt, and so none of the earlier runs'. */
  async stored(): Promise<void> {
    if (this.runs!.length > 1) await this.save([this.run]);
  }

  private async load(): Promise<string[]> {
    try {
      return (await readFile(this.file, 'utf8')).split('\n');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw new WeirError(`cannot read ${this.file}: ${messageOf(error)}. Check its permissions.`);
    }
  }

  private async save(runs: string[]): Promise<string[]> {
    await writeWhole(this.file, runs.join('\n'));
    this.runs = runs;
    return runs;
  }
}
