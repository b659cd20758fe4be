import type { Clock } from '../../../base/clock.ts';
import type { ConnectorContext } from '../../../contracts/connector.ts';

/** Something to say of a file: why it is not read, or what was guessed. */
export interface FileNote {
  name: string;
  /** Continues a sentence that starts with the name. */
  text: string;
  level: 'info' | 'warning';
  skipped: boolean;
}

const NAMES_IN_A_NOTICE = 5;
const NOTICES_A_MINUTE = 12;
const MINUTE = 60_000;
const LINES_OF_A_KIND = 200;

/** The first lines of a list, for a batch's history. */
export function shortened(lines: string[]): string[] {
  const more = lines.length - LINES_OF_A_KIND;
  return more > 0 ? [...lines.slice(0, LINES_OF_A_KIND), `and ${more.toLocaleString('en')} more`] : lines;
}

function sentence([{ name, text, skipped }, ...others]: [FileNote, ...FileNote[]]): string {
  const named = others.slice(0, NAMES_IN_A_NOTICE - 1).map((other) => `"${other.name}"`);
  if (others.length > named.length) named.push(`and ${(others.length - named.length).toLocaleString('en')} more`);
  const likewise = others.length > 0 ? ` Likewise ${named.join(', ')}.` : '';
  return `${skipped ? `skipped "${name}", which` : `"${name}"`} ${text}${likewise}`;
}

/** Says each note once for as long as it holds, with one notice for all files that share it. */
export class FileNotes {
  private readonly notify: ConnectorContext['notify'];
  private readonly clock: Clock;
  private said = new Set<string>();
  private minuteFrom = 0;
  private sent = { info: 0, warning: 0 };

  constructor(notify: ConnectorContext['notify'], clock: Clock) {
    this.notify = notify;
    this.clock = clock;
  }

  /** Takes all that holds now, and gives a line for the batch's history for each note that is new. */
  update(notes: FileNote[]): string[] {
    const keyOf = ({ name, text }: FileNote): string => `${name}\n${text}`;
    const fresh = notes.filter((note) => !this.said.has(keyOf(note)));
    this.said = new Set(notes.map(keyOf));

    const groups = new Map<string, [FileNote, ...FileNote[]]>();
    for (const note of fresh) {
      if (groups.has(note.text)) groups.get(note.text)!.push(note);
      else groups.set(note.text, [note]);
    }
    for (const group of groups.values()) this.send(group[0].level, sentence(group));
    const warningsFirst = fresh.sort((a, b) => Number(b.level === 'warning') - Number(a.level === 'warning'));
    return shortened(warningsFirst.map((note) => sentence([note])));
  }

  private send(level: FileNote['level'], text: string): void {
    const now = this.clock.now();
    if (Math.abs(now - this.minuteFrom) >= MINUTE) [this.minuteFrom, this.sent] = [now, { info: 0, warning: 0 }];
    const count = ++this.sent[level];
    if (count <= NOTICES_A_MINUTE) this.notify(level, text);
    else if (count === NOTICES_A_MINUTE + 1) {
      this.notify(level, 'there is more to say of files than fits here. Each batch lists it with what it read.');
    }
  }
}
