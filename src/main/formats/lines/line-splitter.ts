import { countInvalid, type Encoding } from './encodings.ts';
import { type BlockHandlers, LineCutter, type LineOptions } from './line-cutter.ts';
import { forEachLine } from './line-ends.ts';

interface LineHandlers extends Pick<BlockHandlers, 'tooLong'> {
  line(text: string): void;
}

/** Gives the lines of a `LineCutter`'s blocks, and returns how many invalid sequences became U+FFFD. */
export function decodeLines(block: Buffer, encoding: Encoding, line: (text: string) => void): number {
  const text = encoding.decode(block);
  forEachLine(text, line);
  return countInvalid(block, text, encoding);
}

/** Turns chunks of bytes of any size into decoded lines. Each stream needs its own instance. */
export class LineSplitter extends LineCutter {
  /** How many invalid sequences have become U+FFFD. */
  invalid = 0;

  constructor(options: LineOptions, { line, tooLong }: LineHandlers) {
    super(options, {
      block: (bytes) => {
        this.invalid += decodeLines(bytes, this.encoding, line);
      },
      tooLong,
    });
  }
}
