import { englishOf, type Localizable } from '../../../../main/shared/messages/message.ts';
import { translatePhrase } from '../../translations/translate.ts';
import { words } from '../edit-messages.ts';

/** The checker speaks to someone who edits the file. On the canvas, these ways out are gestures. */
const GESTURES: [start: string, gesture: string][] = [
  ['Add one, such as {', words.waysOut.addOutput],
  ['List the nodes it reads', words.waysOut.connect],
  ['Give a node "inputs"', words.waysOut.readErrors],
];

/** Other first words may be the name of a type or a setting, which keeps its case. */
const PLAIN_START = /^(?:the|there|this|it|its|no|nothing|two|bad|an?) /;

/** A problem's message. It has no capital, so that it can follow its node's name, and gets one when it stands `alone`. */
export function problemText(message: Localizable, alone: boolean): string {
  const text = translatePhrase(message);
  return alone && PLAIN_START.test(text) ? text[0]!.toUpperCase() + text.slice(1) : text;
}

export function wayOutText(suggestion: Localizable): string {
  return GESTURES.find(([start]) => englishOf(suggestion).startsWith(start))?.[1] ?? translatePhrase(suggestion);
}
