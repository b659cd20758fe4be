import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import type { Problem } from '../../shared/pipeline/pipeline.ts';

const MOST_ERRORS = 10;

const FAULTS: Record<string, [message: string, suggestion: string]> = {
  CommaExpected: ['a comma is missing', 'Put one between the two items.'],
  ColonExpected: ['a colon is missing', 'Put one after the name.'],
  CloseBraceExpected: ['a "}" is missing', 'Close the object.'],
  CloseBracketExpected: ['a "]" is missing', 'Close the list.'],
  PropertyNameExpected: ['a name is expected', 'Put names in double quotes, with no comma after the last item.'],
  ValueExpected: ['a value is expected', 'Add one, or remove the comma after the last item.'],
  EndOfFileExpected: ['there is more after the closing "}"', 'Remove it, or check that the brackets match.'],
  InvalidCommentToken: ['JSON has no comments', 'Remove it, or use "description".'],
  UnexpectedEndOfString: ['a text has no closing quote', 'Close it on the same line, and write line breaks as \\n.'],
  InvalidEscapeCharacter: ['a backslash starts no escape', 'Write each backslash twice, as in "D:\\\\input".'],
  InvalidUnicode: ['\\u needs four hex digits', 'Write each backslash twice, as in "D:\\\\users".'],
  InvalidCharacter: ['a text holds a control character', 'Write a tab as \\t.'],
  InvalidSymbol: ['this is not JSON', 'Put names and text in straight double quotes, and use ASCII commas and colons.'],
};

/** Parses JSON, or says where it is broken. One slip sets off several errors, so only a line's first is kept. */
export function parseJson(text: string): { value?: unknown; problems: Problem[] } {
  try {
    return { value: JSON.parse(text), problems: [] };
  } catch {
    return { problems: locateFaults(text) };
  }
}

function locateFaults(text: string): Problem[] {
  if (text.trim() === '') {
    return [{ severity: 'error', message: 'the file is empty.', suggestion: 'Start from a copy of an example.' }];
  }
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    // Nesting deep enough to exhaust the parser's stack: the general message below serves.
  }
  const problems = new Map<number, Problem>();
  for (const { error, offset } of errors.slice(0, MOST_ERRORS * 10)) {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    if (problems.has(lines.length) || problems.size === MOST_ERRORS) continue;
    const [message, suggestion] = FAULTS[printParseErrorCode(error)] ?? FAULTS.InvalidSymbol!;
    const place = `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
    problems.set(lines.length, { severity: 'error', message: `bad JSON at ${place}: ${message}.`, suggestion });
  }
  if (problems.size > 0) return [...problems.values()];
  return [{ severity: 'error', message: 'the file is not valid JSON.', suggestion: FAULTS.InvalidSymbol![1] }];
}
