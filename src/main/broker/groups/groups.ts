import { KafkaError } from '../wire/errors.ts';
import { Group, type Joined, type JoinRequest } from './group.ts';
import type { Offsets } from './offsets.ts';

const MAX_SESSION_MS = 30 * 60 * 1000;
const KEEP_EMPTY_MS = 10 * 60 * 1000;

/** The groups. Members are kept in memory only: after a restart they are told that they are unknown, and join again. */
export class Groups {
  readonly #offsets: Offsets;
  readonly #joined = new Map<string, Group>();

  constructor(offsets: Offsets) {
    this.#offsets = offsets;
  }

  /** Returns undefined unless the group has had members recently, or has committed offsets. */
  find(groupId: string): Group | undefined {
    const joined = this.#joined.get(groupId);
    if (joined) return joined;
    const protocolType = this.#offsets.protocolTypeOf(groupId);
    return protocolType === undefined ? undefined : Object.assign(new Group(), { protocolType });
  }

  /** A group that does not exist answers as one without members does. */
  get(groupId: string): Group {
    return this.#joined.get(groupId) ?? new Group();
  }

  existing(groupId: string): Group {
    const group = this.find(groupId);
    if (!group) throw new KafkaError('GROUP_ID_NOT_FOUND');
    return group;
  }

  list(): { groupId: string; protocolType: string; state: string }[] {
    const dormant = [...this.#offsets.groups()].filter(([groupId]) => !this.#joined.has(groupId));
    return [
      ...dormant.map(([groupId, protocolType]) => ({ groupId, protocolType, state: 'Empty' })),
      ...[...this.#joined].map(([groupId, { protocolType, state }]) => ({ groupId, protocolType, state })),
    ];
  }

  async join(groupId: string, request: JoinRequest, disconnected: AbortSignal): Promise<Joined> {
    if (!groupId) throw new KafkaError('INVALID_GROUP_ID');
    if (request.sessionTimeoutMs <= 0 || request.sessionTimeoutMs > MAX_SESSION_MS) {
      throw new KafkaError('INVALID_SESSION_TIMEOUT');
    }
    const group = this.get(groupId);
    const joined = group.join(request, disconnected);
    if (group.state !== 'Empty') this.#joined.set(groupId, group);
    return joined;
  }

  delete(groupId: string): void {
    if (this.existing(groupId).state !== 'Empty') throw new KafkaError('NON_EMPTY_GROUP');
    this.#offsets.deleteGroup(groupId);
    this.#joined.delete(groupId);
  }

  forgetEmpty(now: number): void {
    for (const [groupId, group] of this.#joined) {
      if (group.state === 'Empty' && now - group.emptySince > KEEP_EMPTY_MS) this.#joined.delete(groupId);
    }
  }

  close(): void {
    for (const group of this.#joined.values()) group.close();
  }
}
