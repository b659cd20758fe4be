import type { OperatorContext, ShuffleOutput } from '../../contracts/operator.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import { quote } from '../../shared/pipeline/settings.ts';

/** A core compares only this many different keys, so that many keys cost neither time nor memory. */
const MAX_KEYS = 1000;
const MAX_KEY_LENGTH = 100;

/** What is left of a text without its case, its Unicode form, the blanks around it and a closing full stop. */
function fold(text: string): string {
  return text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/[.。]$/, '');
}

/**
 * Warns once when two groups have keys that a person would take for the same, such as "Paris" and "paris ". It gives a
 * function that wraps a task's output. `keyOf` finds the group's key in what is sent.
 */
export function similarKeyWatcher(
  { warn }: OperatorContext,
  keyOf: (sent: unknown) => unknown = (sent) => sent,
): (output: ShuffleOutput) => ShuffleOutput {
  const spellings = new Map<string, string>();
  let watching = true;
  function see(key: unknown): void {
    const parts: unknown[] = Array.isArray(key) ? key : [key];
    if (!parts.every((part) => typeof part === 'string' && part.length <= MAX_KEY_LENGTH)) return;
    const [folded, spelling] = [(parts as string[]).map(fold).join('\0'), parts.map(quote).join(', ')];
    const known = spellings.get(folded) ?? spelling;
    if (known !== spelling) warn(messages.similarKeys({ first: known, second: spelling }));
    spellings.set(folded, spelling);
    watching = known === spelling && spellings.size < MAX_KEYS;
  }
  return (output) => ({
    ...output,
    send(key, value) {
      if (watching) see(keyOf(key));
      output.send(key, value);
    },
  });
}
