import type { Services } from './index.ts';

export type ServiceName = Exclude<keyof Services, 'home' | 'close'>;

/** Gives the data folder and the services of these names. */
export type LoadServices = <Name extends ServiceName = never>(
  ...names: Name[]
) => Promise<Pick<Services, Name | 'home'>>;

/** For a process that runs one command: each service's code is loaded only when it is first asked for. */
export function servicesOnDemand(home: string): { load: LoadServices; close(): Promise<void> } {
  const made: { [Name in ServiceName]?: Promise<Services[Name]> } = {};
  const makers: { [Name in ServiceName]: () => Promise<Services[Name]> } = {
    broker: async () => new (await import('./topics/embedded-broker.ts')).EmbeddedBroker(home),
    runs: async () => new (await import('./runs/runs.ts')).Runs(home, await get('broker')),
    history: async () => new (await import('./history/history.ts')).History(home),
    checkpoints: async () => new (await import('./history/checkpoints.ts')).Checkpoints(home),
    topics: async () => new (await import('./topics/topics.ts')).Topics({ home, broker: await get('broker') }),
    sockets: async () => new (await import('./sockets/sockets.ts')).Sockets(),
    startChild: async () => (await import('./child-processes.ts')).forkChild,
  };

  function get<Name extends ServiceName>(name: Name): Promise<Services[Name]> {
    const some: { [Each in Name]?: Promise<Services[Each]> } = made;
    some[name] ??= makers[name]();
    return some[name];
  }

  return {
    async load(...names) {
      const loaded = await Promise.all(names.map(async (name) => [name, await get(name)]));
      return { home, ...Object.fromEntries(loaded) };
    },
    async close() {
      // One that failed to load has already failed its command.
      const unloaded = (): undefined => undefined;
      (await made.topics?.catch(unloaded))?.close();
      await (await made.runs?.catch(unloaded))?.stopAll('now');
      await (await made.broker?.catch(unloaded))?.close();
    },
  };
}
