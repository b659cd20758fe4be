import type { CommandList } from './command.ts';

/** In the order that help lists them. */
export const commands: CommandList = {
  demo: async () => (await import('./commands/demo.ts')).demo,
  run: async () => (await import('./commands/run.ts')).run,
  check: async () => (await import('./commands/check.ts')).check,
  test: async () => (await import('./commands/test.ts')).test,
  package: async () => (await import('./commands/package.ts')).packagePipeline,
  schema: async () => (await import('./commands/schema.ts')).schema,
  'export-script': async () => (await import('./commands/export-script.ts')).exportScript,
  history: async () => (await import('./commands/history.ts')).history,
  replay: async () => (await import('./commands/replay.ts')).replay,
  refill: async () => (await import('./commands/replay.ts')).refill,
  export: async () => (await import('./commands/export.ts')).exportHistory,
  import: async () => (await import('./commands/import.ts')).importHistory,
  checkpoints: async () => (await import('./commands/checkpoints.ts')).checkpoints,
  rollback: async () => (await import('./commands/checkpoints.ts')).rollback,
  shell: async () => (await import('./commands/shell.ts')).shell,
  nc: async () => (await import('./commands/nc.ts')).nc,
  feed: async () => (await import('./commands/feed.ts')).feed,
  'flume-send': async () => (await import('./commands/flume-send.ts')).flumeSend,
  echo: async () => (await import('./commands/echo.ts')).echo,
  broker: async () => (await import('./commands/broker.ts')).broker,
  'kafka-topics': async () => (await import('./commands/kafka-topics.ts')).kafkaTopics,
  'kafka-console-producer': async () => (await import('./commands/kafka-console-producer.ts')).kafkaConsoleProducer,
  'kafka-console-consumer': async () => (await import('./commands/kafka-console-consumer.ts')).kafkaConsoleConsumer,
  'kafka-consumer-groups': async () => (await import('./commands/kafka-consumer-groups.ts')).kafkaConsumerGroups,
};
