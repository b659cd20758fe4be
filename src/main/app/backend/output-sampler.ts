import { messages } from '../../shared/messages/catalogs/app.ts';
import { messages as common } from '../../shared/messages/catalogs/common.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { showControls } from '../../shared/text/safe-text.ts';
import { throttle } from './throttle.ts';

type Stream = 'out' | 'err';

/** A token bucket for each stream, in characters: the largest burst, and the rate at which it refills. */
const BURST = 256 * 1024;
const PER_SECOND = 32 * 1024;
const THROTTLE_MS = 20;
const FLOOD_THROTTLE_MS = 250;

function lineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Passes a command's output to a console. Under a flood it keeps the newest whole lines, and says how many it left out. */
export class OutputSampler {
  readonly #send: (stream: Stream, text: Localizable) => void;
  readonly #sender = throttle(() => this.#sendPending());
  readonly #allowance = { out: BURST, err: BURST };
  #refilledAt = performance.now();
  #pending: { stream: Stream; text: string }[] = [];
  #size = 0;
  #skipped = 0;
  #midLine = false;

  constructor(send: (stream: Stream, text: Localizable) => void) {
    this.#send = send;
  }

  write(stream: Stream, text: string): void {
    const last = this.#pending.at(-1);
    if (last?.stream === stream) last.text += text;
    else this.#pending.push({ stream, text });
    this.#size += text.length;
    if (this.#size > 4 * BURST) this.#trim();
    this.#sender.soon();
  }

  /** Sends what is still waiting. */
  flush(): void {
    this.#sender.now();
  }

  /** Drops the oldest pending output until it fits the allowance. Returns the allowance that sending it would leave. */
  #trim(): Record<Stream, number> {
    const elapsed = performance.now() - this.#refilledAt;
    this.#refilledAt += elapsed;
    for (const stream of ['out', 'err'] as const) {
      this.#allowance[stream] = Math.min(BURST, this.#allowance[stream] + Math.floor((elapsed * PER_SECOND) / 1000));
    }
    const left = { ...this.#allowance };
    for (const piece of [...this.#pending].reverse()) {
      const excess = piece.text.length - left[piece.stream];
      if (excess > 0) {
        const cut = piece.text.indexOf('\n', excess - 1) + 1 || piece.text.length;
        this.#skipped += lineEnds(piece.text.slice(0, cut)) || 1;
        piece.text = piece.text.slice(cut);
      }
      left[piece.stream] -= piece.text.length;
    }
    this.#pending = this.#pending.filter(({ text }) => text !== '');
    this.#size = this.#pending.reduce((sum, { text }) => sum + text.length, 0);
    return left;
  }

  #sendPending(): number {
    Object.assign(this.#allowance, this.#trim());
    const skipped = this.#skipped;
    if (skipped > 0) {
      const notice = messages.linesNotShown({ count: skipped });
      this.#show('err', this.#midLine ? common.twoLines({ first: '', second: notice }) : notice);
    }
    for (const { stream, text } of this.#pending) this.#show(stream, showControls(text));
    [this.#pending, this.#size, this.#skipped] = [[], 0, 0];
    return skipped > 0 ? FLOOD_THROTTLE_MS : THROTTLE_MS;
  }

  #show(stream: Stream, text: Localizable): void {
    this.#midLine = !englishOf(text).endsWith('\n');
    this.#send(stream, text);
  }
}
