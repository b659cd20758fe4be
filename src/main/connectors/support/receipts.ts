import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../base/write-whole.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/sql.ts';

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
 * Issues the receipts by which an output recognises a batch that it has written already. Names and a batch id are not
 * enough: another data folder, a copy of this one, or a manual clock can produce the same ones. So each run puts a
 * random token in its receipts, and a file in the node's folder lists the tokens of this node's runs. On a cluster that
 * folder may be lost with the driver, so all runs from one checkpoint use the checkpoint's token.
 */
export class Receipts {
  private readonly context: ConnectorContext;
  private readonly file: string;
  private readonly run: string;
  private runs: string[] | undefined;

  constructor(context: ConnectorContext) {
    this.context = context;
    this.file = join(context.dataDir, 'runs.txt');
    this.run = context.checkpointId ?? randomUUID();
    if (context.checkpointId) this.runs = [this.run];
  }

  /** Makes a batch's receipt. The run's token is saved to disk first, before any destination can have it. */
  async issue(batchId: number): Promise<Receipt> {
    const { pipeline, node } = this.context;
    const runs = this.runs ?? (await this.save([this.run, ...(await this.load())]));
    return { run: this.run, pipeline, node, batchId, runs };
  }

  /**
   * Call this once the destination has this run's receipt. It replaced those of earlier runs, so their tokens are
   * dropped.
   */
  async stored(): Promise<void> {
    if (this.runs!.length > 1) await this.save([this.run]);
  }

  private async load(): Promise<string[]> {
    try {
      return (await readFile(this.file, 'utf8')).split('\n');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw new WeirError(messages.runsUnreadable({ file: this.file, reason: reasonOf(error) }));
    }
  }

  private async save(runs: string[]): Promise<string[]> {
    await writeWhole(this.file, runs.join('\n'));
    this.runs = runs;
    return runs;
  }
}
