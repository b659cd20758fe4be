import { InputError } from '../../shared/errors.ts';

const SHELL_OPERATOR = /^(?:\|\|?|&&?|;|<|\d?>>?)$/;
/** The start of a word in which a backslash separates folders: `D:`, `.`, or anything that already holds one. */
const WINDOWS_PATH = /(?:^|=)(?:[a-z]:|\.\.?)$|\\/i;

/**
 * Splits a console line into words as a shell would, with one difference: a backslash escapes only a space or a
 * quote, and nothing inside a Windows path. Variables and wildcards stay as they were typed. Only `echo` can be
 * redirected, and gets `>` and `>>` as its options.
 */
export function splitLine(line: string): string[] {
  const text = line.replace(/\s\\\r?\n/g, ' ');
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  let start = 0;

  function endWord(end: number): void {
    if (word === undefined) return;
    if (SHELL_OPERATOR.test(text.slice(start, end))) {
      throw new InputError(
        `This console is not a system shell, so "${word}" does nothing here. Run one command a line, or put it in quotes.`,
      );
    }
    words.push(word);
    word = undefined;
  }

  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (quote === undefined && /\s/.test(character)) {
      endWord(at);
      continue;
    }
    if (quote === undefined && character === '>' && withoutPrefix(words)[0] === 'echo') {
      endWord(at);
      const appends = text[at + 1] === '>';
      words.push(appends ? '--append' : '--to');
      if (appends) at++;
      continue;
    }
    if (word === undefined) [word, start] = ['', at];
    const escapable = quote === undefined ? /[ "']/ : /"/;
    if (character === '\\' && quote !== "'" && escapable.test(text[at + 1] ?? '') && !WINDOWS_PATH.test(word)) {
      word += text[++at];
    } else if (character === quote) quote = undefined;
    else if (quote === undefined && (character === '"' || character === "'")) quote = character;
    else word += character;
  }
  if (quote !== undefined)
    throw new InputError(`The line has a ${quote} that is never closed. Add the closing ${quote}.`);
  endWord(text.length);
  return words;
}

/** Drops what tutorials put before a command: a prompt's `$`, and `weir`. */
export function withoutPrefix(words: string[]): string[] {
  const rest = words[0] === '$' ? words.slice(1) : words;
  return rest[0] === 'weir' ? rest.slice(1) : rest;
}

/** The command that a word such as `bin/kafka-topics.sh` or `.\bin\windows\kafka-topics.bat` stands for. */
export function commandName(word: string): string {
  return word.replace(/^(?:(?:.*[\\/])?bin[\\/](?:windows[\\/])?|\.[\\/])/, '').replace(/\.(?:sh|bat)$/, '');
}
