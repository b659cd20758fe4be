import { csvSettings } from '../../formats/csv/csv-settings.ts';
import { encodingSetting } from '../../formats/lines/encodings.ts';
import { maxLineBytesSetting } from '../../formats/lines/line-cutter.ts';
import {
  choice,
  code,
  duration,
  flag,
  integer,
  optional,
  path,
  type SettingValues,
} from '../../shared/pipeline/settings.ts';
import { remoteSettings } from './systems/remote-settings.ts';

/** What a `parser` function is given. The content of a gzipped file comes unpacked. */
export interface ParserFile {
  /** Relative to the watched folder. */
  name: string;
  path: string;
  bytes(): Promise<Buffer>;
  /** Decoded as the `encoding` setting says. */
  text(): Promise<string>;
  /** The bytes a piece at a time, for a file too large to hold. */
  chunks(): AsyncIterable<Buffer>;
}

export const filesSettings = {
  path: path({
    help: 'The folder to watch, one file, or a glob such as logs/*/*.csv, here or at an hdfs:// or s3:// address. It need not exist yet.',
    example: 'input',
    picks: 'folder',
  }),
  format: choice(['text', 'jsonl', 'csv', 'binary'], {
    help: 'Whether records are lines, a JSON value per line, an object per CSV row, or bytes.',
    default: 'text',
  }),
  encoding: encodingSetting({
    help: "The files' encoding. `auto` knows Unicode, reports a guess at GB18030 or Windows-1252, and asks about others.",
    default: 'auto',
  }),
  existing: flag({ help: 'Whether to read the files that are there at the first start.', default: false }),
  tail: flag({ help: 'Whether to follow what is appended to files, through rotation and truncation.', default: false }),
  recursive: flag({ help: 'Whether to read subfolders too.', default: false }),
  maxFilesPerBatch: optional(integer({ help: 'The most files that one batch reads.', example: 1, min: 1 })),
  settle: duration({
    help: 'How long a new file must stay unchanged before it is read. One that was seen growing waits three times that.',
    default: '1s',
    zero: true,
  }),
  rescan: duration({
    help: 'How often to look through the folder when no change was announced, as on a network drive.',
    default: '2s',
  }),
  ...csvSettings,
  recordLength: optional(
    integer({
      help: 'For binary: the bytes in a record. Without it, a whole file is one record.',
      example: 16,
      min: 1,
      max: 256 * 1024 * 1024,
    }),
  ),
  parser: optional(
    code<(file: ParserFile) => unknown>({
      help: 'In place of `format`: gives the records of a file, which has `name`, `path`, `text()`, `bytes()` and `chunks()`.',
      example: 'async file => JSON.parse(await file.text())',
      async: true,
    }),
  ),
  maxLineBytes: maxLineBytesSetting,
  ...remoteSettings,
};

export type FilesSettings = SettingValues<typeof filesSettings>;

/** The unit at which a file can be split. This tests for a parser without reading it, which would compile it. */
export function unitOf(settings: FilesSettings): 'lines' | 'records' | 'files' {
  if (Object.hasOwn(settings, 'parser')) return 'files';
  if (settings.format !== 'binary') return 'lines';
  return settings.recordLength === undefined ? 'files' : 'records';
}
