import { messages } from '../../shared/messages/catalogs/csv.ts';
import { integer, list, mustBe, optional, refine, text } from '../../shared/pipeline/settings.ts';

/** Settings that override the detection of a CSV file's layout. */
export interface CsvOptions {
  delimiter?: string;
  columns?: string[];
  headerLine?: number;
}

/** A tab is hard to type into a form, so `tab` and `\t` stand for one. */
export function typedDelimiter(written: string): string {
  return /^(tab|\\t)$/i.test(written) ? '\t' : written;
}

export const csvSettings = {
  delimiter: optional(
    refine(
      text({
        help: 'For CSV: what stands between cells. Without it, a comma, semicolon, tab or bar is detected.',
        example: ';',
        blank: true,
      }),
      (written) => {
        return /^[^"\r\n]+$/.test(written) ? typedDelimiter(written) : mustBe(messages.delimiterText, written);
      },
    ),
  ),
  columns: optional(
    list({
      help: 'For CSV with no header: names for the cells. With `headerLine`, they replace the header.',
      example: ['city', 'sales'],
    }),
  ),
  headerLine: optional(
    integer({
      help: 'For CSV: the line that holds the header. Without it, a title above the header is detected.',
      example: 3,
      min: 1,
    }),
  ),
};
