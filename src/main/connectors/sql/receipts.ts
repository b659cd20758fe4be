import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ConnectorContext } from '../../core/connector.ts';
import { writeWhole } from '../../core/write-whole.ts';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';

/** Lives beside the tables that Weir writes, with a row for each output's latest batch. */
export const RECEIPTS_TABLE = 'weir_batches';

/** What a database stores with a batch's rows, in the same transaction. */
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
 */
export class Receipts {
  private readonly context: ConnectorContext;
  private readonly file: string;
  private readonly run = randomUUID();
  private runs: string[] | undefined;

  constructor(context: ConnectorContext) {
    this.context = context;
    this.file = join(context.dataDir, 'runs.txt');
  }

  /** The token is on disk before any database can have it. */
  async issue(batchId: number): Promise<Receipt> {
    const { pipeline, node } = this.context;
    const runs = this.runs ?? (await this.save([this.run, ...(await this.load())]));
    return { run: this.run, pipeline, node, batchId, runs };
  }

  /** The database has this run's receipt, and so none of the earlier runs'. */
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
