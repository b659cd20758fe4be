import type { Program } from '../../cli/program.ts';
import { type ServiceOptions, type Services, serviceDefinitions } from '../../services/container.ts';
import { type Definitions, definerOf, LazyContainer } from '../../services/lazy-container.ts';
import type { LiveRuns } from '../../services/runs/live-runs.ts';
import type { EventMessage } from '../../shared/contract/index.ts';
import type { BackendOptions, Desktop, Emit, Host } from './api.ts';
import type { Consoles } from './consoles.ts';
import type { Imports } from './imports.ts';
import type { OpenedPipelines } from './opened-pipelines.ts';
import type { PagePreviews } from './page-previews.ts';
import type { PageWork } from './page-work.ts';
import type { Preferences } from './preferences.ts';

/** The services that only the window's backend has. */
interface PageServices {
  desktop: Desktop;
  emit: Emit;
  /** The three feeds only turn a service's changes into events for the pages. */
  brokerFeed: unknown;
  socketFeed: unknown;
  runFeed: unknown;
  liveRuns: LiveRuns;
  pageWork: PageWork;
  imports: Imports;
  previews: PagePreviews;
  preferences: Preferences;
  /** The commands that consoles and examples run. */
  program: Program;
  pipelines: OpenedPipelines;
  consoles: Consoles;
}

export type BackendServices = Services & PageServices;
export type ContainerOptions = BackendOptions & Pick<ServiceOptions, 'startChild'>;

const service = definerOf<BackendServices>();

/** The services of `services/container.ts`, followed by the backend's own, which therefore close first. */
export function backendContainer(
  { home, file, startChild }: ContainerOptions,
  host: Host,
): LazyContainer<BackendServices> {
  const emit: Emit = (name, data, page) => host.emit({ name, data } as EventMessage, page);
  const definitions: Definitions<PageServices, BackendServices> = {
    desktop: service([], () => host),
    emit: service([], () => emit),
    brokerFeed: service(['broker'], ({ broker }) => broker.onChange((status) => emit('broker.changed', status)), {
      observes: 'broker',
    }),
    socketFeed: service(
      ['sockets'],
      async ({ sockets }) => (await import('./socket-feed.ts')).feedSockets(sockets, emit),
      {
        observes: 'sockets',
      },
    ),
    runFeed: service(['runs'], async ({ runs }) => (await import('./run-feed.ts')).feedRuns(runs, emit), {
      observes: 'runs',
    }),
    liveRuns: service(
      ['runs'],
      async ({ runs }) => new (await import('../../services/runs/live-runs.ts')).LiveRuns(home, runs),
      { observes: 'runs' },
    ),
    pageWork: service([], async () => new (await import('./page-work.ts')).PageWork(), {
      close: (work) => work.stop(),
    }),
    imports: service([], async () => new (await import('./imports.ts')).Imports(home, emit), {
      close: (imports) => imports.close(),
    }),
    previews: service(
      ['home', 'broker', 'history'],
      async (dependencies) => new (await import('./page-previews.ts')).PagePreviews(dependencies),
      { close: (previews) => previews.close() },
    ),
    preferences: service([], async () => new (await import('./preferences.ts')).Preferences(home)),
    program: service([], async (): Promise<Program> => {
      const { commands } = await import('../../cli/commands.ts');
      return { commands, services: container.load, place: 'console' };
    }),
    pipelines: service(
      ['home', 'preferences', 'program', 'history', 'runs'],
      async (dependencies) =>
        new (await import('./opened-pipelines.ts')).OpenedPipelines({ ...dependencies, emit, initialFile: file }),
      { close: (pipelines) => pipelines.close() },
    ),
    consoles: service(['program'], async ({ program }) => new (await import('./consoles.ts')).Consoles(program, emit), {
      close: (consoles) => consoles.close(),
    }),
  };
  const container: LazyContainer<BackendServices> = new LazyContainer<BackendServices>({
    ...serviceDefinitions({ home, startChild, stopMode: 'graceful' }),
    ...definitions,
  });
  return container;
}
