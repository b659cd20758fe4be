import type { ConnectorContext, MaybePromise } from '../../contracts/connector.ts';
import type { Sink } from '../../contracts/sink.ts';
import { WeirError } from '../../shared/errors.ts';
import { list, optional, refine, SettingError } from '../../shared/pipeline/settings.ts';
import { type Receipt, Receipts } from '../support/receipts.ts';
import { foldName, type RowBatch, readRows, type StagedRows } from './rows.ts';

/** Lives beside the tables that Weir writes, with a row for each output's latest batch. */
export const RECEIPTS_TABLE = 'weir_batches';

export const ROW_DETAILS =
  'A pair becomes the columns `key` and `value`, an object its fields, and anything else `value`. The table is made ' +
  `on demand, and gains columns as new fields appear. Each batch is one transaction, with its id in \`${RECEIPTS_TABLE}\`.`;

export const keySetting = optional(
  refine(
    list({ help: 'Columns that identify a row, to update it in place. Without them rows are added.', example: 'key' }),
    (names) => [...new Map(names.map((name) => [foldName(name), name])).values()],
  ),
);

export function readTableName(name: string): string {
  if (name.includes('\0')) throw new SettingError('holds a NUL character.', 'Remove it.');
  if (foldName(name) !== RECEIPTS_TABLE) return name;
  throw new SettingError('is the table in which Weir keeps batch ids.', 'Choose another name.');
}

/** Writes rows and their receipt in one transaction. False when the table has that batch already. */
export type WriteRows = (batch: RowBatch, receipt: Receipt) => MaybePromise<boolean>;

/** An empty batch never reaches the database. */
export function tableSink(table: string, context: ConnectorContext, write: WriteRows): Sink<unknown, StagedRows> {
  const receipts = new Receipts(context);
  return {
    async commit(batchId, staged) {
      const batch = readRows(staged);
      if (batch.rows.length === 0) return;
      if (await write(batch, await receipts.issue(batchId))) await receipts.stored();
      else context.notify('info', `table "${table}" already has batch ${batchId}, so it is not written again.`);
    },
  };
}

export function duplicateKeys(table: string, key: string[]): WeirError {
  return new WeirError(
    `table "${table}" has rows with the same ${key.join(', ')}, so they cannot be updated by it. Delete the repeated rows, or name another table.`,
  );
}

export function indexAdded(table: string, key: string[]): string {
  return `added a unique index on ${key.join(', ')} to table "${table}", which updating by key needs.`;
}
