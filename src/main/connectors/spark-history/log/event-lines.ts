import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { UTF8 } from '../../../formats/lines/encodings.ts';
import { LineCutter } from '../../../formats/lines/line-cutter.ts';
import { InputError } from '../../../shared/errors.ts';
import type { SparkNote } from '../../../shared/history/spark.ts';
import { messages } from '../../../shared/messages/catalogs/spark-history.ts';
import { isPlainObject } from '../../../shared/pipeline/settings.ts';
import { parsedJson } from '../parsed-json.ts';
import { EVENTS, type EventName, type SparkEvent } from './events.ts';

const [LF, CR, QUOTE, BRACE] = [0x0a, 0x0d, 0x22, 0x7d];
const LINE_START = Buffer.from('{"Event":"');
const QUERY_EVENT = 'org.apache.spark.sql.streaming.StreamingQueryListener$';
const SPARKS_OWN = /^(SparkListener|org\.apache\.spark\.)/;
/** A file with no event of Spark's among this many lines is no log. */
const LINES_TO_DETECT = 20;

function wanted(event: string): EventName | undefined {
  const name = event.startsWith(QUERY_EVENT) ? event.slice(QUERY_EVENT.length) : event;
  return Object.hasOwn(EVENTS, name) ? (name as EventName) : undefined;
}

/**
 * Cuts the large unused fields out of the two commonest events before they are parsed. Searching for a key is safe,
 * since a quote inside a JSON string is escaped.
 */
function abridged(name: EventName, line: Buffer): string | undefined {
  if (name === 'SparkListenerTaskEnd') {
    const bulk = line.indexOf(',"Accumulables":');
    return bulk > 0 ? `${line.toString('utf8', 0, bulk)}}}` : undefined;
  }
  if (name !== 'SparkListenerJobStart') return undefined;
  const [from, to] = [line.indexOf(',"Stage Infos":'), line.lastIndexOf(',"Stage IDs":')];
  return from > 0 && to > from ? line.toString('utf8', 0, from) + line.toString('utf8', to) : undefined;
}

/** Turns the files of one log into the events that matter. Any other line is known by its start, and never decoded. */
export class EventLines {
  readonly notes: SparkNote[] = [];
  private readonly take: (event: SparkEvent) => void;
  private isLog = false;
  private damage: Extract<SparkNote, { kind: 'damaged' }> | undefined;
  private path = '';
  private line = 0;
  private cutter!: LineCutter;
  private ending: { cut: boolean } | undefined;

  constructor(take: (event: SparkEvent) => void) {
    this.take = take;
  }

  beginFile(path: string): void {
    [this.path, this.line, this.ending] = [path, 0, undefined];
    this.cutter = new LineCutter(
      {},
      { block: (bytes) => this.cut(bytes), tooLong: (start) => this.skipLongLine(start) },
    );
  }

  push(bytes: Uint8Array): void {
    this.cutter.push(bytes);
  }

  /** `complete` is false when the codec has found the file cut off. */
  endFile(complete: boolean): void {
    this.ending = { cut: !complete };
    this.cutter.end();
    if (this.ending.cut) this.notes.push({ kind: 'cut', file: basename(this.path) });
  }

  /** Throws unless there was an event. */
  end(): void {
    if (!this.isLog) this.refuse();
  }

  private refuse(): never {
    const isShort = this.line <= 1 && this.notes.some(({ kind }) => kind === 'cut');
    const cause = this.line === 0 || isShort ? messages.noCompleteLine : messages.noEvents;
    throw new InputError(messages.notALog({ path: this.path, cause }));
  }

  private cut(block: Buffer): void {
    const { encoding } = this.cutter;
    let bytes = encoding.name === UTF8.name ? block : Buffer.from(encoding.decode(block));
    if (bytes.includes(CR)) bytes = Buffer.from(bytes.toString('latin1').replace(/\r\n?/g, '\n'), 'latin1');
    if (!this.notes.some(({ kind }) => kind === 'notUtf8') && !this.ending && !isUtf8(bytes)) {
      this.notes.push({ kind: 'notUtf8', file: basename(this.path) });
    }
    for (let start = 0; start < bytes.length; ) {
      const feed = bytes.indexOf(LF, start);
      this.line++;
      if (!this.read(bytes.subarray(start, feed))) this.damaged();
      if (!this.isLog && this.line >= LINES_TO_DETECT) this.refuse();
      start = feed + 1;
    }
  }

  /** False for a line that cannot be read. */
  private read(line: Buffer): boolean {
    const usual = line.at(-1) === BRACE && LINE_START.equals(line.subarray(0, LINE_START.length)) && !this.ending;
    if (usual) {
      const name = this.identify(line.toString('latin1', LINE_START.length, line.indexOf(QUOTE, LINE_START.length)));
      if (!name) return true;
      const short = abridged(name, line);
      if (short && this.emit(name, parsedJson(short))) return true;
    }
    const text = line.toString().trim();
    if (text === '') return true;
    const event = parsedJson(text);
    if (!isPlainObject(event) || typeof event.Event !== 'string') return false;
    const name = this.identify(event.Event);
    return !name || this.emit(name, event);
  }

  private identify(event: string): EventName | undefined {
    this.isLog ||= SPARKS_OWN.test(event);
    return wanted(event);
  }

  private emit(name: EventName, event: unknown): boolean {
    const { success, data } = EVENTS[name].safeParse(event);
    if (success) this.take({ name, fields: data } as SparkEvent);
    return success;
  }

  /** Skips a line that is too long, as a query plan can be. That counts as damage only if its event is needed. */
  private skipLongLine(start: string): void {
    this.line++;
    if (!this.isLog) this.refuse();
    const event = /^\{"Event":"([^"]*)/.exec(start)?.[1];
    if (event === undefined || wanted(event) || event.startsWith(QUERY_EVENT)) this.damaged();
  }

  private damaged(): void {
    if (this.ending) this.ending.cut = true;
    else if (this.damage) this.damage.count++;
    else {
      this.damage = { kind: 'damaged', count: 1, file: basename(this.path), line: this.line };
      this.notes.push(this.damage);
    }
  }
}
