import type { CommandList } from './command.ts';

/** In the order that help lists them. */
export const commands: CommandList = {
  demo: async () => (await import('./demo/demo.ts')).demo,
  run: async () => (await import('./pipelines/run.ts')).run,
  check: async () => (await import('./pipelines/check.ts')).check,
  test: async () => (await import('./pipelines/test.ts')).test,
  package: async () => (await import('./pipelines/package.ts')).packagePipeline,
  schema: async () => (await import('./pipelines/schema.ts')).schema,
  'export-script': async () => (await import('./pipelines/export-script.ts')).exportScript,
  history: async () => (await import('./history/history.ts')).history,
  replay: async () => (await import('./history/replay.ts')).replay,
  refill: async () => (await import('./history/replay.ts')).refill,
  export: async () => (await import('./history/export.ts')).exportHistory,
  import: async () => (await import('./history/import.ts')).importHistory,
  checkpoints: async () => (await import('./history/checkpoints.ts')).checkpoints,
  rollback: async () => (await import('./history/checkpoints.ts')).rollback,
  shell: async () => (await import('./shell/shell.ts')).shell,
  nc: async () => (await import('./sockets/nc.ts')).nc,
  feed: async () => (await import('./sockets/feed.ts')).feed,
  'flume-send': async () => (await import('./sockets/flume-send.ts')).flumeSend,
  echo: async () => (await import('./shell/echo.ts')).echo,
  broker: async () => (await import('./kafka/broker.ts')).broker,
  'kafka-topics': async () => (await import('./kafka/kafka-topics.ts')).kafkaTopics,
  'kafka-console-producer': async () => (await import('./kafka/kafka-console-producer.ts')).kafkaConsoleProducer,
  'kafka-console-consumer': async () => (await import('./kafka/kafka-console-consumer.ts')).kafkaConsoleConsumer,
  'kafka-consumer-groups': async () => (await import('./kafka/kafka-consumer-groups.ts')).kafkaConsumerGroups,
};
