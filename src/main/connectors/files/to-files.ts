import { defineSink } from '../../contracts/sink.ts';
import { messages } from '../../shared/messages/catalogs/files.ts';
import { choice, flag, list, mustBe, optional, path, refine, text } from '../../shared/pipeline/settings.ts';
import { addressProblems } from './systems/addresses.ts';
import { remoteSettings } from './systems/remote-settings.ts';

export const toFiles = defineSink({
  type: 'toFiles',
  summary: 'Writes each batch as a folder of part files.',
  details:
    "As with Spark's `saveAsTextFiles`, a batch becomes the folder `prefix-TIME.suffix`, with `part-00000` and so on for its partitions, also when it is empty. The folder appears whole or not at all, and one that is there already is not written again. On S3 its parts appear one by one, and `_SUCCESS` last.",
  settings: {
    prefix: path({
      help: 'Where the folders go, here or at an hdfs:// or s3:// address, and how their names start.',
      example: 'output/counts',
      picks: 'folder',
    }),
    suffix: refine(
      text({ help: "How the folders' names end, after a dot.", default: '', example: 'txt', blank: true }),
      (suffix) =>
        /[\\/:*?"<>|\p{Cc}]/u.test(suffix)
          ? mustBe(messages.partOfFolderName, suffix)
          : suffix.trim().replace(/^\./, ''),
    ),
    format: choice(['text', 'jsonl', 'csv'], {
      help: 'Whether a record is written as `print` shows it, as JSON, or as a CSV row.',
      default: 'text',
    }),
    columns: optional(
      list({
        help: "For CSV: the fields to write. Without it, those of each file's first record.",
        example: ['city', 'sales'],
        lenient: true,
      }),
    ),
    header: flag({ help: 'For CSV: whether each file starts with the names of its columns.', default: true }),
    ...remoteSettings,
  },
  check: ({ prefix, format, columns, ...remote }) => [
    ...addressProblems('prefix', prefix, remote),
    ...(columns && format !== 'csv'
      ? [
          {
            setting: 'columns',
            message: messages.settingForOtherFormat({ setting: 'columns', format: 'csv', actual: format }),
            suggestion: messages.setFormatOrRemove({ format: 'csv' }),
          },
        ]
      : []),
  ],
  testConnection: async (settings, { signal }) => (await import('./test-connection.ts')).testWriting(settings, signal),
  guarantee: () => 'exactly once',
  open: async (settings, context) => (await import('./sink/batch-folders.ts')).openBatchFolders(settings, context),
  writer: async (settings, context) => (await import('./sink/batch-folders.ts')).openPartWriter(settings, context),
});
