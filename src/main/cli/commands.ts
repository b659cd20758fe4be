import type { CommandList } from './command.ts';

/** In the order that help lists them. */
export const commands: CommandList = {
  demo: async () => (await import('./commands/demo.ts')).demo,
  broker: async () => (await import('./commands/broker.ts')).broker,
};
