import { isCatalogMessage, type Localizable, withEnglish } from '../../../../main/shared/messages/message.ts';
import { localize } from '../../../ui/localize.ts';
import { words } from '../edit-messages.ts';

/** The checker's suggestions say what to write in the file. On the canvas, a gesture replaces those with these ids. */
const GESTURES = new Map([
  ['plan.addOutput', words.gestures.addOutput],
  ['plan.listInputs', words.gestures.connect],
  ['plan.readErrors', words.gestures.readErrors],
]);

/** Any other first word may be the name of a type or a setting, which keeps its case. */
function withCapital(english: string): string {
  return english.replace(/^(?=(?:the|there|this|it|its|no|nothing|two|bad|an?) )./, (first) => first.toUpperCase());
}

/**
 * A problem's message. It has no capital, so that it can follow its node's name, and gets one when it stands `alone`.
 */
export function problemText(message: Localizable, alone: boolean): string {
  return localize(alone ? withEnglish(message, withCapital) : message);
}

export function suggestionText(suggestion: Localizable): string {
  return (isCatalogMessage(suggestion) && GESTURES.get(suggestion.messageId)) || localize(suggestion);
}
