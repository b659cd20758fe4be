import { distance } from 'fastest-levenshtein';
import { messages } from '../messages/catalogs/common.ts';
import type { Localizable } from '../messages/message.ts';

/** A swap of two letters is the commonest slip, and counts as one edit. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join() === [...b].sort().join() ? 1 : edits;
}

/** The candidate that `word` is most likely a misspelling of. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const lower = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = editsBetween(lower, candidate.toLowerCase());
    if (edits < least && edits < candidate.length) [best, least] = [candidate, edits];
  }
  return best;
}

/** "Did you mean …?" when a candidate is near, and otherwise `fallback`, which by default lists them all. */
export function suggest(word: string, candidates: readonly string[], fallback?: Localizable): Localizable {
  const near = closest(word, candidates);
  return near === undefined
    ? (fallback ?? messages.chooseFrom({ choices: candidates }))
    : messages.didYouMean({ word: near });
}
