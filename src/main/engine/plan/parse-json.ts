import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';

const MAX_ERRORS = 10;

const FAULTS: Record<string, [fault: Localizable, suggestion: Localizable]> = {
  CommaExpected: [messages.commaMissing, messages.addComma],
  ColonExpected: [messages.colonMissing, messages.addColon],
  CloseBraceExpected: [messages.bracketMissing({ bracket: '}' }), messages.closeObject],
  CloseBracketExpected: [messages.bracketMissing({ bracket: ']' }), messages.closeList],
  PropertyNameExpected: [messages.nameExpected, messages.quoteNames],
  ValueExpected: [messages.valueExpected, messages.addValue],
  EndOfFileExpected: [messages.textAfterEnd, messages.removeTextAfterEnd],
  InvalidCommentToken: [messages.commentInJson, messages.removeComment],
  UnexpectedEndOfString: [messages.unclosedText, messages.closeText],
  InvalidEscapeCharacter: [messages.badEscape, messages.doubleBackslashes({ example: 'D:\\\\input' })],
  InvalidUnicode: [messages.badUnicodeEscape, messages.doubleBackslashes({ example: 'D:\\\\users' })],
  InvalidCharacter: [messages.controlCharacter, messages.escapeTab],
  InvalidSymbol: [messages.notJson, messages.writeAsciiPunctuation],
};

/** Parses JSON, or says where it is broken. One typo causes several errors, so only each line's first is kept. */
export function parseJson(text: string): { value?: unknown; problems: Problem[] } {
  try {
    return { value: parseExactJson(text), problems: [] };
  } catch {
    return { problems: locateFaults(text) };
  }
}

function locateFaults(text: string): Problem[] {
  if (text.trim() === '') {
    return [{ severity: 'error', message: messages.emptyFile, suggestion: messages.copyExample }];
  }
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    // The nesting overflowed the parser's stack. The general message below covers this case.
  }
  const problems = new Map<number, Problem>();
  for (const { error, offset } of errors.slice(0, MAX_ERRORS * 10)) {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    if (problems.has(lines.length) || problems.size === MAX_ERRORS) continue;
    const [fault, suggestion] = FAULTS[printParseErrorCode(error)] ?? FAULTS.InvalidSymbol!;
    const message = messages.badJsonAt({ line: lines.length, column: lines.at(-1)!.length + 1, fault });
    problems.set(lines.length, { severity: 'error', message, suggestion });
  }
  if (problems.size > 0) return [...problems.values()];
  return [{ severity: 'error', message: messages.invalidJson, suggestion: messages.writeAsciiPunctuation }];
}
