/**
 * What is known of a node's work on text, for certain and for every input. With it the engine can work on a source's
 * bytes and leave most records unmade, with the same results, order, counts and samples as the plain path.
 */
export interface Shortcut {
  /** A filter that passes no text but what holds this. */
  needle?: string;
  /** A flatMap that gives for a line just what it gives for the pieces between its spaces, in turn. */
  splitsAtSpaces?: boolean;
  /**
   * Given text it never throws, has no effects and depends on nothing else, so once is as good as many times. It gives
   * text, or `counts`: pairs of a primitive key and a small whole number.
   */
  gives?: 'text' | 'counts';
  /** A wide node that only adds up such records, and whose collector has `addTimes`. */
  adds?: 'text' | 'counts';
}

/** What a function's source shows it to be. */
export interface Idiom {
  /** `text => text.split(' ')` */
  splitsAtSpaces?: boolean;
  /** `text => text.includes('…')` */
  needle?: string;
  /** What it returns for any text, when it can be seen to have no effects and never to throw. */
  returns?: 'text' | 'counts' | 'primitive';
  /** `(a, b) => a + b` */
  sums?: boolean;
}

/** Takes a code setting, which at the time of checking is still its source. */
export type Recognise = (fn: unknown) => Idiom;
