import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineSource } from '../../contracts/source.ts';
import { messages } from '../../shared/messages/catalogs/files.ts';
import type { FileRange } from './content/file-range.ts';
import { type FilesSettings, filesSettings, unitOf } from './settings.ts';
import { addressProblems } from './systems/addresses.ts';

const FORMAT_OF = { delimiter: 'csv', columns: 'csv', headerLine: 'csv', recordLength: 'binary' } as const;

function check(settings: FilesSettings): SpecProblem[] {
  const problems = addressProblems('path', settings.path, settings);
  for (const [setting, format] of Object.entries(FORMAT_OF)) {
    if (!(setting in settings) || settings.format === format) continue;
    const message = messages.settingForOtherFormat({ setting, format, actual: settings.format });
    problems.push({ setting, message, suggestion: messages.setFormatOrRemove({ format }) });
  }
  if (Object.hasOwn(settings, 'parser') && settings.format !== 'text') {
    const message = messages.parserAndFormat;
    problems.push({ setting: 'parser', message, suggestion: messages.removeOne });
  }
  if (settings.tail && unitOf(settings) === 'files') {
    const message = messages.tailOfWholeFiles;
    const suggestion = Object.hasOwn(settings, 'parser') ? messages.removeTailOrParser : messages.setRecordLength;
    problems.push({ setting: 'tail', message, suggestion });
  }
  return problems;
}

export const files = defineSource<typeof filesSettings, FileRange[], Uint8Array>({
  type: 'files',
  summary: 'Reads each file that arrives in a folder, exactly once.',
  details:
    'It does not matter how a file arrives or what its modification time is. Hidden and temporary names are skipped, and every skipped file is reported with the reason. Gzipped files are unpacked. A line that cannot be read goes to `onError` with its file and line number.',
  settings: filesSettings,
  defaultOnError: 'skip',
  rereadable: true,
  readsTables: true,
  check,
  testConnection: async (settings, { signal }) => (await import('./test-connection.ts')).testReading(settings, signal),
  // Not a message: checkpoints store these names.
  stateLayout: ({ tail }) => (tail ? 'tail' : 'whole files'),
  open: async (settings, context, saved) =>
    (await import('./source/folder-source.ts')).openFolderSource(settings, context, saved),
  peek: async (...given) => (await import('./peek.ts')).peekFolder(...given),
  lineReader: async (settings) => (await import('./peek.ts')).readAsFile.bind(undefined, settings),
  reader: async (settings, context) => (await import('./reader/range-reader.ts')).openRangeReader(settings, context),
});
