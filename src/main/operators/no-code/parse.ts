import { parse } from 'csv-parse/sync';
import { defineNarrow } from '../../contracts/operator.ts';
import { typedDelimiter } from '../../formats/csv/csv-settings.ts';
import { parseJson as readJson } from '../../formats/json/parse-json.ts';
import { asNumber } from '../../formats/notation/numbers.ts';
import { setField } from '../../formats/values/tags.ts';
import { messageOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { list, mustBe, optional, refine, text } from '../../shared/pipeline/settings.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { textField, textReader } from './text-field.ts';

export const parseJson = defineNarrow({
  type: 'parseJson',
  summary: 'Parses each text as JSON, and drops blank ones.',
  settings: { field: textField },
  form: 'flatMap',
  step({ field }) {
    const read = textReader(field);
    return (record) => {
      // `trim` also removes a byte-order mark.
      const json = read(record).trim();
      try {
        return json === '' ? null : [readJson(json)];
      } catch (error) {
        throw new WeirError(messages.notJson({ reason: reasonOf(error) }));
      }
    };
  },
});

function cellsOf(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  try {
    const [cells, ...more] = parse(line, { delimiter, relax_quotes: true, relax_column_count: true });
    if (more.length === 0) return cells!;
  } catch (error) {
    throw new WeirError(messages.notCsv({ reason: messageOf(error).split(':')[0]!.toLowerCase() }));
  }
  throw new WeirError(messages.severalCsvRows);
}

export const parseCsv = defineNarrow({
  type: 'parseCsv',
  summary: 'Parses each text as one CSV row, and drops blank ones.',
  details:
    'A row that repeats the names in `columns` is a header, and is dropped. For files, the `files` source with the `csv` format finds the header and the delimiter itself.',
  settings: {
    columns: optional(
      list({ help: 'Names for the cells. Without them a row is an array.', example: ['city', 'sales'] }),
    ),
    delimiter: refine(text({ help: 'What stands between cells.', default: ',', blank: true }), (delimiter) =>
      /^[^"\r\n]+$/.test(delimiter) ? typedDelimiter(delimiter) : mustBe(messages.delimiter, delimiter),
    ),
    numbers: optional(
      list({ help: 'The columns to read as numbers. An empty cell is then null.', example: ['sales'] }),
    ),
    field: textField,
  },
  check: ({ columns = [], numbers = [] }) => [
    ...numbers
      .filter((name) => !columns.includes(name))
      .map((name) => ({
        setting: 'numbers',
        message: messages.numberColumnUnknown({ name }),
        suggestion: suggest(name, columns, messages.addColumn),
      })),
    ...columns
      .filter((name, index) => columns.indexOf(name) < index)
      .map((name) => ({
        setting: 'columns',
        message: messages.columnTwice({ name }),
        suggestion: messages.renameColumn,
      })),
  ],
  form: 'flatMap',
  step({ columns, delimiter, numbers = [], field }) {
    const read = textReader(field);
    const cellValue = (name: string, cell: string): unknown => {
      if (!numbers.includes(name)) return cell;
      const number = cell.trim() === '' ? null : asNumber(cell);
      if (number === undefined) throw new WeirError(messages.cellNotANumber({ name, cell: JSON.stringify(cell) }));
      return number;
    };
    return (record) => {
      const line = read(record).replace(/^\ufeff|\r?\n?$/g, '');
      if (line.trim() === '' && !line.includes(delimiter)) return null;
      const cells = cellsOf(line, delimiter);
      if (!columns) return [cells];
      if (cells.length !== columns.length) {
        const problem = messages.wrongCellCount({ cells: cells.length, columns: columns.length });
        throw new WeirError(sentences(problem, cells.length === 1 && messages.checkDelimiter));
      }
      if (columns.every((name, index) => name === cells[index]!.trim())) return null;
      const row: Record<string, unknown> = {};
      for (const [index, name] of columns.entries()) setField(row, name, cellValue(name, cells[index]!));
      return [row];
    };
  },
});
