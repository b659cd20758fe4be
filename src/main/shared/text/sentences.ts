import { messages } from '../messages/catalogs/common.ts';
import { englishOf, type Localizable, withEnglish } from '../messages/message.ts';
import { formatDuration } from './duration.ts';

/** Adds a full stop, unless the text ends as a sentence already. */
export function sentence(text: Localizable): Localizable {
  return /[.!?。！？]$/.test(englishOf(text)) ? text : messages.sentence({ text });
}

/** Drops a closing full stop, so that the text can stand inside another sentence. */
export function withoutFullStop(text: Localizable): Localizable {
  return withEnglish(text, (english) => english.replace(/\.$/, ''));
}

/** Most messages start with a small letter, to follow the name of their node. This lets one stand alone. */
export function capitalized(text: Localizable): Localizable {
  return withEnglish(text, (english) => english.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()));
}

type Part = Localizable | undefined | false;

function joined(parts: Part[], join: (pair: { first: Localizable; second: Localizable }) => Localizable): Localizable {
  const present = parts.filter((part): part is Localizable => Boolean(part));
  if (present.length <= 1) return present[0] ?? '';
  // Each level holds the English of all below it, so joining by halves keeps a long list shallow and small.
  const middle = Math.ceil(present.length / 2);
  return join({ first: joined(present.slice(0, middle), join), second: joined(present.slice(middle), join) });
}

/** Puts sentences one after another, and leaves out those that are absent or empty. */
export function sentences(...parts: Part[]): Localizable {
  return joined(parts, messages.twoSentences);
}

/** Puts each text on a line of its own, and leaves out those that are absent or empty. */
export function lines(...parts: Part[]): Localizable {
  return joined(parts, messages.twoLines);
}

export function tryingAgain(reason: Localizable, wait: number): Localizable {
  return messages.tryingAgain({ reason: sentence(reason), wait: formatDuration(wait) });
}
