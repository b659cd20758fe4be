import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { runInThisContext } from 'node:vm';
import type { Plan, PlanNode } from '../contracts/plan.ts';
import { Receiver } from '../contracts/receiver.ts';
import { WeirError } from '../shared/errors.ts';
import { LongInteger } from '../shared/json/long-integer.ts';
import { messages } from '../shared/messages/catalogs/engine.ts';
import type { SettingsSpec } from '../shared/pipeline/settings.ts';

const SCRIPT = 'weir-code/';
const FRAME = /weir-code\/(\w+):(\d+):\d+/;

/** The innermost line of a pipeline's own code in an error's stack. */
export function placeInCode(error: unknown): { setting?: string; line?: number } {
  const match = error instanceof Error ? FRAME.exec(error.stack ?? '') : null;
  return match ? { setting: match[1], line: Number(match[2]) } : {};
}

function consoleTo(log: (text: string) => void): Console {
  const write = (text: string, _encoding: unknown, done: () => void): void => {
    log(text);
    done();
  };
  return new Console({ stdout: new Writable({ decodeStrings: false, write }), colorMode: false });
}

function refusePromise(promise: Promise<unknown>): never {
  promise.catch(() => undefined);
  throw new WeirError(messages.returnedPromise);
}

/**
 * Wraps a function that must not be async. The wrapper is compiled anew for each one, under a name of its own, since
 * V8 inlines a call only while it has seen a single target there.
 */
function synchronous(fn: unknown, name: string): unknown {
  // Not a message: generated code.
  const body = `return (...values) => {
    const result = fn(...values);
    return result instanceof Promise ? refuse(result) : result;
  } // ${JSON.stringify(name)}`;
  return new Function('fn', 'refuse', body)(fn, refusePromise);
}

/** A pipeline's code on one thread. `setup` runs once, when the first function is needed, and all share its scope. */
export class UserCode {
  private readonly plan: Pick<Plan, 'setup' | 'baseDir'>;
  private readonly log: (text: string) => void;
  private evaluate: ((source: string) => unknown) | undefined;

  constructor(plan: Pick<Plan, 'setup' | 'baseDir'>, log: (text: string) => void) {
    this.plan = plan;
    this.log = log;
  }

  /** A node's settings as its spec sees them, with each piece of code compiled when first read. */
  settingsOf(node: Pick<PlanNode, 'id' | 'settings'>, specs: SettingsSpec): Record<string, unknown> {
    const settings = { ...node.settings };
    for (const [name, { info }] of Object.entries(specs)) {
      const source = settings[name];
      if (info.kind !== 'code' || typeof source !== 'string') continue;
      let compiled: unknown;
      const get = (): unknown => {
        compiled ??= info.async ? this.compile(source, name) : synchronous(this.compile(source, name), node.id + name);
        return compiled;
      };
      Object.defineProperty(settings, name, { get, enumerable: true });
    }
    return settings;
  }

  private compile(source: string, setting: string): unknown {
    this.evaluate ??= this.runSetup();
    const fn = this.evaluate(`${source}\n//# sourceURL=${SCRIPT}${setting}`);
    if (typeof fn !== 'function') throw new WeirError(messages.notAFunction({ setting, type: typeof fn }));
    return fn;
  }

  /** The block lets `setup` declare a `require` of its own, and starts on line 1 so that its lines keep their numbers. */
  private runSetup(): (source: string) => unknown {
    const { setup, baseDir } = this.plan;
    // Not a message: generated code.
    const script = `(function (require, console, Receiver, LongInteger) { 'use strict'; { ${setup}\n;return function () { return eval(arguments[0]); }; } })`;
    const scope = runInThisContext(`${script}\n//# sourceURL=${SCRIPT}setup`);
    return scope(createRequire(join(baseDir, 'pipeline.js')), consoleTo(this.log), Receiver, LongInteger);
  }
}
