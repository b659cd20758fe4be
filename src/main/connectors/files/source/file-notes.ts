import type { Clock } from '../../../base/clock.ts';
import type { ConnectorContext } from '../../../contracts/connector.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import { englishOf, type Localizable } from '../../../shared/messages/message.ts';
import { sentences } from '../../../shared/text/sentences.ts';

/** Something to say of a file: why it is not read, or what was guessed. */
export interface FileNote {
  name: string;
  /** Continues a sentence that starts with the name. */
  text: Localizable;
  level: 'info' | 'warning';
  skipped: boolean;
}

const NAMES_IN_A_NOTICE = 5;
const NOTICES_A_MINUTE = 12;
const MINUTE = 60_000;
const MAX_HISTORY_LINES = 200;

/** The first lines of a list, for a batch's history. */
export function shortened(lines: Localizable[]): Localizable[] {
  const more = lines.length - MAX_HISTORY_LINES;
  return more > 0 ? [...lines.slice(0, MAX_HISTORY_LINES), messages.andMore({ count: more })] : lines;
}

function describe([{ name, text, skipped }, ...others]: [FileNote, ...FileNote[]]): Localizable {
  const names = others
    .slice(0, NAMES_IN_A_NOTICE - 1)
    .map((other): Localizable => messages.quotedName({ name: other.name }));
  if (others.length > names.length) names.push(messages.andMore({ count: others.length - names.length }));
  const first = skipped ? messages.skippedFile({ name, text }) : messages.aboutFile({ name, text });
  return sentences(first, others.length > 0 && messages.likewise({ names }));
}

/** Reports each note once, and not again while it still applies. Files with the same note share one notice. */
export class FileNotes {
  private readonly notify: ConnectorContext['notify'];
  private readonly clock: Clock;
  private reported = new Set<string>();
  private minuteFrom = 0;
  private sent = { info: 0, warning: 0 };

  constructor(notify: ConnectorContext['notify'], clock: Clock) {
    this.notify = notify;
    this.clock = clock;
  }

  /**
   * Takes all the notes that apply now, reports the new ones, and returns a line of batch history for each of those.
   */
  update(notes: FileNote[]): Localizable[] {
    const keyOf = ({ name, text }: FileNote): string => `${name}\n${englishOf(text)}`;
    const fresh = notes.filter((note) => !this.reported.has(keyOf(note)));
    this.reported = new Set(notes.map(keyOf));

    const groups = new Map<string, [FileNote, ...FileNote[]]>();
    for (const note of fresh) {
      const key = englishOf(note.text);
      if (groups.has(key)) groups.get(key)!.push(note);
      else groups.set(key, [note]);
    }
    for (const group of groups.values()) this.send(group[0].level, describe(group));
    const warningsFirst = fresh.sort((a, b) => Number(b.level === 'warning') - Number(a.level === 'warning'));
    return shortened(warningsFirst.map((note) => describe([note])));
  }

  private send(level: FileNote['level'], text: Localizable): void {
    const now = this.clock.now();
    if (Math.abs(now - this.minuteFrom) >= MINUTE) [this.minuteFrom, this.sent] = [now, { info: 0, warning: 0 }];
    const count = ++this.sent[level];
    if (count <= NOTICES_A_MINUTE) this.notify(level, text);
    else if (count === NOTICES_A_MINUTE + 1) {
      this.notify(level, messages.tooManyNotices);
    }
  }
}
