import { randomUUID } from 'node:crypto';
import { KafkaError } from '../wire/errors.ts';

type GroupState = 'Empty' | 'PreparingRebalance' | 'CompletingRebalance' | 'Stable';

export interface Identity {
  memberId: string;
  /** Set by a static member, which takes its own place when it comes back after a restart. */
  groupInstanceId: string | null;
}

export interface JoinRequest extends Identity {
  clientId: string;
  sessionTimeoutMs: number;
  rebalanceTimeoutMs: number;
  protocolType: string;
  /** In order of preference. */
  protocols: { name: string; metadata: Buffer }[];
}

export interface Joined {
  generationId: number;
  protocolName: string;
  leader: string;
  memberId: string;
  /** Only the leader is told of the members. */
  members: MemberView[];
}

interface MemberView extends Identity {
  clientId: string;
  metadata: Buffer;
  assignment: Buffer;
}

interface Waiter<Result> {
  resolve(result: Result): void;
  reject(error: KafkaError): void;
}

interface Member extends JoinRequest {
  assignment: Buffer;
  session?: NodeJS.Timeout;
  joining?: Waiter<Joined>;
  syncing?: Waiter<Buffer>;
}

const MAX_MEMBERS = 1000;
const NO_BYTES = Buffer.alloc(0);

function sameProtocols(one: JoinRequest, other: JoinRequest): boolean {
  return (
    one.protocols.length === other.protocols.length &&
    one.protocols.every(({ name, metadata }, at) => {
      return name === other.protocols[at]!.name && metadata.equals(other.protocols[at]!.metadata);
    })
  );
}

/** The names of `member`'s protocols that all the others support too. */
function sharedProtocols(member: JoinRequest, others: JoinRequest[]): string[] {
  const supported = others.map(({ protocols }) => new Set(protocols.map(({ name }) => name)));
  return member.protocols.map(({ name }) => name).filter((name) => supported.every((names) => names.has(name)));
}

/**
 * One group under Kafka's classic protocol. Any change of members starts a rebalance: all join again, the oldest
 * member leads and works out the assignment, and its sync hands that to the rest.
 */
export class Group {
  state: GroupState = 'Empty';
  protocolType = '';
  protocolName = '';
  emptySince = Date.now();

  readonly #members = new Map<string, Member>();
  #generation = 0;
  #leader = '';
  #deadline?: NodeJS.Timeout;

  members(): MemberView[] {
    return [...this.#members.values()].map(({ memberId, groupInstanceId, clientId, protocols, assignment }) => {
      const metadata = protocols.find(({ name }) => name === this.protocolName)?.metadata ?? NO_BYTES;
      return { memberId, groupInstanceId, clientId, metadata, assignment };
    });
  }

  /** Resolves when every member has joined, or the slow ones have been dropped. */
  async join(request: JoinRequest, disconnected: AbortSignal): Promise<Joined> {
    const known = request.memberId ? this.#member(request) : undefined;
    const replaced = known ? undefined : this.#instance(request.groupInstanceId);
    const others = [...this.#members.values()].filter((other) => other !== known && other !== replaced);
    const fits = others.length === 0 || request.protocolType === this.protocolType;
    if (!request.protocolType || !fits || sharedProtocols(request, others).length === 0) {
      throw new KafkaError('INCONSISTENT_GROUP_PROTOCOL');
    }
    if (others.length >= MAX_MEMBERS) throw new KafkaError('GROUP_MAX_SIZE_REACHED');
    if (known && sameProtocols(known, request) && this.#canRepeatAnswer(known)) return this.#joined(known);

    if (replaced) this.#remove(replaced, new KafkaError('FENCED_INSTANCE_ID'));
    const memberId =
      known?.memberId ?? `${(request.groupInstanceId ?? request.clientId).slice(0, 255)}-${randomUUID()}`;
    const member: Member = Object.assign(known ?? { assignment: NO_BYTES }, request, { memberId });
    this.#members.set(memberId, member);
    this.protocolType = request.protocolType;
    member.joining?.reject(new KafkaError('REBALANCE_IN_PROGRESS'));
    const joined = new Promise<Joined>((resolve, reject) => {
      member.joining = { resolve, reject };
    });
    this.#rebalance();
    if (known) return joined;

    // A client that disconnects before it learns its member id can never leave, and would hold partitions until its
    // session timed out.
    const abandon = (): void => this.#evict([member]);
    disconnected.addEventListener('abort', abandon);
    return joined.finally(() => disconnected.removeEventListener('abort', abandon));
  }

  /** Resolves with the member's assignment once the leader has sent them. */
  async sync(
    request: Identity & { generationId: number; assignments: { memberId: string; assignment: Buffer }[] },
  ): Promise<Buffer> {
    const member = this.#currentMember(request);
    if (this.state === 'PreparingRebalance') throw new KafkaError('REBALANCE_IN_PROGRESS');
    if (this.state === 'Stable') return member.assignment;
    member.syncing?.reject(new KafkaError('REBALANCE_IN_PROGRESS'));
    const assigned = new Promise<Buffer>((resolve, reject) => {
      member.syncing = { resolve, reject };
    });
    if (member.memberId !== this.#leader) return assigned;

    clearTimeout(this.#deadline);
    this.state = 'Stable';
    const assignments = new Map(request.assignments.map(({ memberId, assignment }) => [memberId, assignment]));
    for (const each of this.#members.values()) {
      each.assignment = assignments.get(each.memberId) ?? NO_BYTES;
      if (each.syncing) this.#renewSession(each);
      each.syncing?.resolve(each.assignment);
      each.syncing = undefined;
    }
    return assigned;
  }

  heartbeat(request: Identity & { generationId: number }): void {
    this.#currentMember(request);
    if (this.state === 'PreparingRebalance') throw new KafkaError('REBALANCE_IN_PROGRESS');
  }

  leave(identity: Identity): void {
    const memberId = identity.memberId || (this.#instance(identity.groupInstanceId)?.memberId ?? '');
    this.#evict([this.#member({ ...identity, memberId })]);
  }

  /** Only a current member may commit. A client outside the group may if the group is empty, or in a transaction. */
  checkCommit(request: Identity & { generationId: number }, transactional: boolean): void {
    if (request.generationId < 0 && (this.state === 'Empty' || (transactional && !request.memberId))) return;
    this.#currentMember(request);
    if (this.state === 'CompletingRebalance' && !transactional) throw new KafkaError('REBALANCE_IN_PROGRESS');
  }

  close(): void {
    clearTimeout(this.#deadline);
    for (const member of this.#members.values()) clearTimeout(member.session);
  }

  #instance(groupInstanceId: string | null): Member | undefined {
    if (groupInstanceId === null) return undefined;
    return [...this.#members.values()].find((member) => member.groupInstanceId === groupInstanceId);
  }

  #member({ memberId, groupInstanceId }: Identity): Member {
    const instance = this.#instance(groupInstanceId);
    if (instance && instance.memberId !== memberId) throw new KafkaError('FENCED_INSTANCE_ID');
    const member = this.#members.get(memberId);
    if (!member) throw new KafkaError('UNKNOWN_MEMBER_ID');
    return member;
  }

  /** Any request from a member of this generation shows that it is alive. */
  #currentMember(request: Identity & { generationId: number }): Member {
    const member = this.#member(request);
    if (request.generationId !== this.#generation) throw new KafkaError('ILLEGAL_GENERATION');
    this.#renewSession(member);
    return member;
  }

  /** A member that joins again unchanged has missed the answer, unless it is the leader asking for a new assignment. */
  #canRepeatAnswer(member: Member): boolean {
    return this.state === 'CompletingRebalance' || (this.state === 'Stable' && member.memberId !== this.#leader);
  }

  #joined({ memberId }: Member): Joined {
    const members = memberId === this.#leader ? this.members() : [];
    return { generationId: this.#generation, protocolName: this.protocolName, leader: this.#leader, memberId, members };
  }

  #renewSession(member: Member): void {
    clearTimeout(member.session);
    // A member that is waiting for an answer cannot send heartbeats.
    member.session = setTimeout(() => {
      if (!member.joining && !member.syncing) this.#evict([member]);
    }, member.sessionTimeoutMs);
  }

  #remove(member: Member, reason: KafkaError): void {
    clearTimeout(member.session);
    member.joining?.reject(reason);
    member.syncing?.reject(reason);
    this.#members.delete(member.memberId);
  }

  #evict(members: Member[]): void {
    for (const member of members) this.#remove(member, new KafkaError('UNKNOWN_MEMBER_ID'));
    this.#rebalance();
  }

  /** Drops the members that have not done their part when the longest rebalance timeout has passed. */
  #setDeadline(done: (member: Member) => unknown): void {
    clearTimeout(this.#deadline);
    const timeout = Math.max(0, ...[...this.#members.values()].map((member) => member.rebalanceTimeoutMs));
    this.#deadline = setTimeout(() => this.#evict([...this.#members.values()].filter((each) => !done(each))), timeout);
  }

  #rebalance(): void {
    const members = [...this.#members.values()];
    if (this.state !== 'PreparingRebalance') {
      this.state = 'PreparingRebalance';
      for (const member of members.filter(({ syncing }) => syncing)) {
        member.syncing!.reject(new KafkaError('REBALANCE_IN_PROGRESS'));
        member.syncing = undefined;
        this.#renewSession(member);
      }
      this.#setDeadline((member) => member.joining);
    }
    if (members.every((member) => member.joining)) this.#startGeneration(members);
  }

  #startGeneration(members: Member[]): void {
    this.#generation++;
    const [leader, ...followers] = members;
    if (!leader) {
      clearTimeout(this.#deadline);
      this.state = 'Empty';
      this.protocolName = '';
      this.emptySince = Date.now();
      return;
    }
    this.state = 'CompletingRebalance';
    this.#leader = leader.memberId;
    this.protocolName = sharedProtocols(leader, followers)[0]!;
    this.#setDeadline((member) => member.syncing);
    for (const member of members) {
      member.joining!.resolve(this.#joined(member));
      member.joining = undefined;
      this.#renewSession(member);
    }
  }
}
