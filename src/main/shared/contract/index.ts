import type { ConnectionTestCalls } from './connection-test.ts';
import type { ConsoleCalls, ConsoleEvents } from './consoles.ts';
import type { DesktopCalls, DesktopEvents } from './desktop.ts';
import type { DraftCalls } from './drafts.ts';
import type { HistoryCalls } from './history.ts';
import type { ImportCalls, ImportEvents } from './imports.ts';
import type { MonitorCalls, MonitorEvents } from './monitor.ts';
import type { PipelineCalls, PipelineEvents } from './pipelines.ts';
import type { PreviewCalls } from './preview.ts';
import type { ReplayCalls, ReplayEvents } from './replay.ts';
import type { RunCalls, RunEvents } from './runs.ts';
import type { SocketCalls, SocketEvents } from './sockets.ts';
import type { TopicCalls, TopicEvents } from './topics.ts';

/** Everything the window or a browser may ask for. Each call takes one object; all of it survives JSON. */
export type Calls = PipelineCalls &
  DesktopCalls &
  PreviewCalls &
  DraftCalls &
  ConnectionTestCalls &
  RunCalls &
  HistoryCalls &
  ReplayCalls &
  ImportCalls &
  MonitorCalls &
  ConsoleCalls &
  TopicCalls &
  SocketCalls;
export type Events = PipelineEvents &
  DesktopEvents &
  RunEvents &
  ReplayEvents &
  MonitorEvents &
  ConsoleEvents &
  ImportEvents &
  TopicEvents &
  SocketEvents;

export type CallName = keyof Calls;
export type CallArgument<Name extends CallName> = Parameters<Calls[Name]>[0];
export type CallResult<Name extends CallName> = ReturnType<Calls[Name]>;
export type EventMessage = { [Name in keyof Events]: { name: Name; data: Events[Name] } }[keyof Events];
