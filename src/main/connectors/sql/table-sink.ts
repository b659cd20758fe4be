import type { ConnectorContext, MaybePromise } from '../../contracts/connector.ts';
import type { Sink } from '../../contracts/sink.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/sql.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { list, optional, refine, SettingError } from '../../shared/pipeline/settings.ts';
import { type Receipt, Receipts } from '../support/receipts.ts';
import { type EncodedRows, foldName, type RowBatch, readRows } from './rows.ts';

/** Lives beside the tables that Weir writes, with a row for each output's latest batch. */
export const RECEIPTS_TABLE = 'weir_batches';

// Not a message: it is the `details` of both nodes, for the reference page.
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
  if (name.includes('\0')) throw new SettingError(messages.nameHasNul, messages.removeIt);
  if (foldName(name) !== RECEIPTS_TABLE) return name;
  throw new SettingError(messages.nameReserved, messages.chooseAnotherName);
}

/** Writes rows and their receipt in one transaction. False when the table has that batch already. */
export type WriteRows = (batch: RowBatch, receipt: Receipt) => MaybePromise<boolean>;

/** An empty batch never reaches the database. */
export function tableSink(table: string, context: ConnectorContext, write: WriteRows): Sink<unknown, EncodedRows> {
  const receipts = new Receipts(context);
  return {
    async commit(batchId, partitions) {
      const batch = readRows(partitions);
      if (batch.rows.length === 0) return;
      if (await write(batch, await receipts.issue(batchId))) await receipts.stored();
      else context.notify('info', messages.alreadyWritten({ table, batchId }));
    },
  };
}

export function duplicateKeys(table: string, key: string[]): WeirError {
  return new WeirError(messages.duplicateKeys({ table, key }));
}

export function indexAdded(table: string, key: string[]): Localizable {
  return messages.indexAdded({ key, table });
}
