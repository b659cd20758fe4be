interface Outcome {
  errorCode: number;
  errorMessage?: string | null;
}

export type ByTopic<Fields> = { topic: string; partitions: ({ partition: number } & Fields)[] }[];

export interface ProducerIdentity {
  producerId: number;
  producerEpoch: number;
}

type InTransaction = ProducerIdentity & { transactionalId: string };
type TopicOutcomes = { topicErrors: Outcome[] };
type Commits = ByTopic<{ offset: number; metadata: string }>;

/** The requests that Weir sends and their answers, under kafkajs's names. It gives 64-bit numbers as text. */
interface Apis {
  ApiVersions(fields: object): Outcome & { apiVersions: { apiKey: number; maxVersion: number }[] };
  Metadata(fields: { topics: readonly string[]; allowAutoTopicCreation: boolean }): {
    clusterId: string | null;
    controllerId: number;
    brokers: { nodeId: number; host: string; port: number }[];
    topicMetadata: {
      topicErrorCode: number;
      topic: string;
      isInternal: boolean;
      partitionMetadata: { partitionId: number; leader: number; replicas: number[]; isr: number[] }[];
    }[];
  };
  ListOffsets(fields: { isolationLevel: number; topics: ByTopic<{ timestamp: number }> }): {
    responses: ByTopic<Outcome & { offset: string }>;
  };
  Fetch(fields: {
    isolationLevel: number;
    maxWaitTime: number;
    minBytes: number;
    maxBytes: number;
    topics: ByTopic<{ fetchOffset: number; maxBytes: number }>;
  }): Outcome & {
    responses: ByTopic<
      Outcome & {
        highWatermark: number;
        stableOffset: number;
        aborted: { producerId: number; firstOffset: number }[];
        records: Buffer | null;
      }
    >;
  };
  Produce(fields: { topicData: [] }): {
    topics: { partitions: (Outcome & { partition: number; baseOffset: string })[] }[];
  };

  CreateTopics(fields: {
    timeout: number;
    topics: {
      topic: string;
      numPartitions: number;
      replicationFactor: number;
      configEntries: { name: string; value: string }[];
    }[];
  }): TopicOutcomes;
  CreatePartitions(fields: { timeout: number; topicPartitions: { topic: string; count: number }[] }): TopicOutcomes;
  DeleteTopics(fields: { timeout: number; topics: string[] }): TopicOutcomes;
  DescribeConfigs(fields: { resources: { type: number; name: string }[] }): {
    resources: (Outcome & {
      configEntries: { configName: string; configValue: string | null; configSource: number }[];
    })[];
  };
  AlterConfigs(fields: {
    resources: { type: number; name: string; configEntries: { name: string; value: string | null }[] }[];
  }): { resources: Outcome[] };

  GroupCoordinator(fields: { groupId: string; coordinatorType: number }): Outcome & {
    coordinator: { nodeId: number; host: string; port: number };
  };
  ListGroups(fields: object): Outcome & { groups: { groupId: string; protocolType: string }[] };
  DescribeGroups(fields: { groupIds: string[] }): {
    groups: (Outcome & {
      state: string;
      protocolType: string;
      protocol: string;
      members: { memberId: string; clientId: string; clientHost: string; memberAssignment: Buffer | null }[];
    })[];
  };
  DeleteGroups(groupIds: string[]): { results: Outcome[] };
  OffsetFetch(fields: { groupId: string; topics: ByTopic<object> }): Outcome & {
    responses: ByTopic<Outcome & { offset: string; metadata: string | null }>;
  };
  OffsetCommit(fields: { groupId: string; groupGenerationId: number; memberId: string; topics: Commits }): {
    responses: ByTopic<Outcome>;
  };
  OffsetDelete(fields: object): Outcome & { topics: ByTopic<Outcome> };
  JoinGroup(fields: {
    groupId: string;
    memberId: string;
    sessionTimeout: number;
    rebalanceTimeout: number;
    protocolType: string;
    groupProtocols: { name: string; metadata: Buffer }[];
  }): Outcome & { generationId: number; memberId: string; members: { memberId: string; memberMetadata: Buffer }[] };
  SyncGroup(fields: {
    groupId: string;
    generationId: number;
    memberId: string;
    groupAssignment: { memberId: string; memberAssignment: Buffer }[];
  }): Outcome & { memberAssignment: Buffer | null };
  Heartbeat(fields: { groupId: string; groupGenerationId: number; memberId: string }): Outcome;
  LeaveGroup(fields: { groupId: string; memberId: string }): Outcome;

  InitProducerId(fields: { transactionalId: string | null; transactionTimeout: number }): Outcome & {
    producerId: string;
    producerEpoch: number;
  };
  AddPartitionsToTxn(fields: InTransaction & { topics: { topic: string; partitions: number[] }[] }): {
    errors: { partitionErrors: Outcome[] }[];
  };
  AddOffsetsToTxn(fields: InTransaction & { groupId: string }): Outcome;
  TxnOffsetCommit(fields: InTransaction & { groupId: string; topics: Commits }): { topics: ByTopic<Outcome> };
  EndTxn(fields: InTransaction & { transactionResult: boolean }): Outcome;
}

export type Api = keyof Apis;
export type Fields<Name extends Api> = Parameters<Apis[Name]>[0];
export type Answer<Name extends Api> = ReturnType<Apis[Name]>;
