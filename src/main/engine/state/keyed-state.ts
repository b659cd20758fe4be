import type { KeyEntry, StateTable } from '../../contracts/operator.ts';
import { keyId } from '../../formats/values/keys.ts';
import { ValueReader } from '../../formats/values/reader.ts';
import { ValueWriter } from '../../formats/values/writer.ts';

// A state block is a run of sections, each behind its key group's number so that a core can skip what it does not own.
// A section is a table's name and then its entries: a key and 1 and the value, or a key and 0 for a deletion.

class Table<Value> implements StateTable<Value> {
  private readonly entries = new Map<unknown, KeyEntry<Value>>();
  /** Keys by id, since the last checkpoint. */
  private readonly changed = new Map<unknown, unknown>();

  get size(): number {
    return this.entries.size;
  }

  get(key: unknown): Value | undefined {
    return this.entries.get(keyId(key))?.value;
  }

  has(key: unknown): boolean {
    return this.entries.has(keyId(key));
  }

  set(key: unknown, value: Value): void {
    const id = keyId(key);
    const entry = this.entries.get(id);
    if (!entry) this.entries.set(id, { key, value });
    else if (typeof value !== 'object' && Object.is(entry.value, value)) return;
    else entry.value = value;
    this.changed.set(id, key);
  }

  delete(key: unknown): void {
    const id = keyId(key);
    if (this.entries.delete(id)) this.changed.set(id, key);
  }

  [Symbol.iterator](): IterableIterator<KeyEntry<Value>> {
    return this.entries.values();
  }

  needsSaving(snapshot: boolean): boolean {
    return this.changed.size > 0 || (snapshot && this.entries.size > 0);
  }

  save(writer: ValueWriter, snapshot: boolean): void {
    const write = (key: unknown, entry: KeyEntry<Value> | undefined): void => {
      writer.value(key);
      writer.uint(entry ? 1 : 0);
      if (entry) writer.value(entry.value);
    };
    if (snapshot) for (const entry of this.entries.values()) write(entry.key, entry);
    else for (const [id, key] of this.changed) write(key, this.entries.get(id));
    this.changed.clear();
  }

  restore(reader: ValueReader): void {
    while (!reader.done) {
      const key = reader.value();
      if (reader.uint()) this.entries.set(keyId(key), { key, value: reader.value() as Value });
      else this.entries.delete(keyId(key));
    }
  }
}

export class GroupState {
  readonly tables = new Map<string, Table<unknown>>();
  derived: unknown;

  table<Value>(name: string): Table<Value> {
    let table = this.tables.get(name);
    if (!table) {
      table = new Table();
      this.tables.set(name, table);
    }
    return table as Table<Value>;
  }

  get isEmpty(): boolean {
    for (const table of this.tables.values()) if (table.size > 0) return false;
    return true;
  }
}

/** One node's state on one core. */
export class KeyedState {
  private readonly groups = new Map<number, GroupState>();

  group(number: number): GroupState {
    let group = this.groups.get(number);
    if (!group) {
      group = new GroupState();
      this.groups.set(number, group);
    }
    return group;
  }

  /** The groups that hold anything. */
  filledGroups(): number[] {
    return [...this.groups].filter(([, group]) => !group.isEmpty).map(([number]) => number);
  }

  /** The changes since the last call, or undefined if there are none; in a snapshot, everything. */
  save(snapshot: boolean): Uint8Array<ArrayBuffer> | undefined {
    const writer = new ValueWriter();
    for (const [number, { tables }] of this.groups) {
      for (const [name, table] of tables) {
        if (!table.needsSaving(snapshot)) continue;
        writer.uint(number);
        writer.section(() => {
          writer.value(name);
          table.save(writer, snapshot);
        });
      }
    }
    return snapshot || writer.length > 0 ? writer.finish() : undefined;
  }

  restore(blocks: Uint8Array[], owns: (group: number) => boolean): void {
    for (const block of blocks) {
      for (const reader = new ValueReader(block); !reader.done; ) {
        const number = reader.uint();
        const section = reader.section();
        if (!owns(number)) continue;
        const table = this.group(number).table(section.value() as string);
        table.restore(section);
      }
    }
  }
}
