import type { SpecProblem } from '../../contracts/node-spec.ts';
import { defineSource } from '../../contracts/source.ts';
import type { FileRange } from './content/file-range.ts';
import { type FilesSettings, filesSettings, unitOf } from './settings.ts';
import { addressProblems } from './systems/addresses.ts';

const FORMAT_OF = { delimiter: 'csv', columns: 'csv', headerLine: 'csv', recordLength: 'binary' } as const;

function check(settings: FilesSettings): SpecProblem[] {
  const problems = addressProblems('path', settings.path, settings);
  for (const [setting, format] of Object.entries(FORMAT_OF)) {
    if (!(setting in settings) || settings.format === format) continue;
    const message = `"${setting}" is for the ${format} format, and "format" is ${settings.format}.`;
    problems.push({ setting, message, suggestion: `Set "format": "${format}", or remove it.` });
  }
  if (Object.hasOwn(settings, 'parser') && settings.format !== 'text') {
    const message = '"parser" reads files in place of "format", and both are set.';
    problems.push({ setting: 'parser', message, suggestion: 'Remove one of them.' });
  }
  if (settings.tail && unitOf(settings) === 'files') {
    const message = '"tail" follows lines or records of a fixed length, and this node reads whole files.';
    const suggestion = Object.hasOwn(settings, 'parser') ? 'Remove "tail" or "parser".' : 'Set "recordLength".';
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
  check,
  testConnection: async (settings, { signal }) => (await import('./test-connection.ts')).testReading(settings, signal),
  stateLayout: ({ tail }) => (tail ? 'tail' : 'whole files'),
  open: async (settings, context, saved) =>
    (await import('./source/folder-source.ts')).openFolderSource(settings, context, saved),
  peek: async (...given) => (await import('./peek.ts')).peekFolder(...given),
  lineReader: async (settings) => (await import('./peek.ts')).readAsFile.bind(undefined, settings),
  reader: async (settings, context) => (await import('./reader/range-reader.ts')).openRangeReader(settings, context),
});
