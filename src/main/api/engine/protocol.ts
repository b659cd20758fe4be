import type { Plan } from '../../contracts/plan.ts';
import type { RunEvent, RunState } from '../../shared/runs/run.ts';
import type { TunnelPacket } from './channel-tunnel.ts';

/** `prompt` lets the batch under way finish, if that takes no longer than Spark would wait. */
export type StopMode = 'graceful' | 'prompt';

export interface ScriptEngineApi {
  /** Opens the run, and holds its first batch until `run`. */
  open(plan: Plan, home: string, fresh: boolean): Promise<void>;
  /** Resolves once the run has ended and released its resources. */
  run(): Promise<RunState>;
  /** Runs the plan's tests in place of the pipeline, and returns the differences that each one found. */
  test(plan: Plan, home: string): Promise<string[][]>;
  stop(mode: StopMode): void;
  tunnel(packet: TunnelPacket): void;
}

export interface ScriptApi {
  happened(event: RunEvent): void;
  host(request: unknown): unknown;
}

/** What a script also answers when its engine is another process. */
export interface RemoteScriptApi extends ScriptApi {
  /** As `host`, for a receiver's request, whose channel must go through the tunnel. */
  hostReceiver(node: string, signals: Int32Array): void;
  tunnel(packet: TunnelPacket): void;
}
