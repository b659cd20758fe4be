import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { folderNameOf } from '../../base/folder-name.ts';
import { writeWhole } from '../../base/write-whole.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { codeOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import type { KinesisSettings } from './settings.ts';
import type { StreamInfo } from './stream.ts';

const shardSchema = z.object({
  /** The sequence number of the last record that was stored. */
  after: z.string().optional(),
  /** All that came before this time has been read. */
  readTo: z.number().optional(),
  ended: z.boolean().optional(),
});
const savedSchema = z.object({
  arn: z.string(),
  created: z.number(),
  /** Where a shard without a sequence number starts. Without it, at its oldest record. */
  since: z.number().optional(),
  shards: z.record(z.string(), shardSchema),
});

export type ShardPosition = z.infer<typeof shardSchema>;
type Saved = z.infer<typeof savedSchema>;

async function load(file: string): Promise<Saved | undefined> {
  try {
    return savedSchema.parse(JSON.parse(await readFile(file, 'utf8')));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    const cause = codeOf(error) ? reasonOf(error) : messages.fileDamaged;
    throw new WeirError(messages.positionsUnreadable({ file, cause }));
  }
}

/** How far each shard has been stored. The node has a file of its own, and may share a second with its application. */
export class Positions {
  private readonly saved: Saved;
  private readonly files: { own: string; application: string | undefined };
  private readonly written = new Map<string, string>();
  private writing: Promise<unknown> = Promise.resolve();

  /** `latest` is saved as the time `startedAt`, so that a restart cannot skip the records that have arrived since. */
  static async open(
    { arn, created, skew }: StreamInfo,
    { applicationName, initialPosition, endpoint = '' }: KinesisSettings,
    { home, dataDir, notify }: ConnectorContext,
    startedAt: number,
  ): Promise<Positions> {
    const name = `${folderNameOf(`${arn.split('/').at(-1)} ${arn} ${endpoint}`)}.json`;
    const own = join(dataDir, name);
    const application = applicationName && join(home, 'kinesis', folderNameOf(applicationName), name);
    let saved = await load(own);
    if (!saved && application) {
      saved = await load(application);
      if (saved) notify('info', messages.resumingApplication({ applicationName }));
    }
    if (saved && saved.created !== created) {
      notify('warning', messages.streamRecreated);
      saved = { arn, created, shards: {} };
    }
    const since =
      initialPosition === 'trimHorizon' ? undefined : initialPosition === 'latest' ? startedAt + skew : initialPosition;
    const positions = new Positions(saved ?? { arn, created, since, shards: {} }, { own, application });
    await positions.save();
    return positions;
  }

  private constructor(saved: Saved, files: Positions['files']) {
    this.saved = saved;
    this.files = files;
  }

  get since(): number | undefined {
    return this.saved.since;
  }

  /** The time before which every unfinished shard has been read, if that is known. */
  get readTo(): number | undefined {
    const times = Object.values(this.saved.shards).flatMap(({ readTo, ended }) => (ended ? [] : (readTo ?? [])));
    return times.length > 0 ? times.reduce((a, b) => Math.min(a, b)) : undefined;
  }

  of(shard: string): ShardPosition {
    return this.saved.shards[shard] ?? {};
  }

  set(shard: string, position: ShardPosition): void {
    this.saved.shards[shard] = position;
  }

  /** Forgets the shards that have expired. */
  keepOnly(shards: Set<string>): void {
    this.saved.shards = Object.fromEntries(Object.entries(this.saved.shards).filter(([id]) => shards.has(id)));
  }

  save(): Promise<void> {
    return this.write(this.files.own);
  }

  async saveForApplication(): Promise<void> {
    if (this.files.application) await this.write(this.files.application);
  }

  /** Writes run one at a time. Calls that are made during a write are all served by the next one. */
  private write(file: string): Promise<void> {
    const done = this.writing.then(async () => {
      const text = JSON.stringify(this.saved);
      if (this.written.get(file) === text) return;
      await writeWhole(file, text);
      this.written.set(file, text);
    });
    this.writing = done.catch(() => undefined);
    return done;
  }
}
