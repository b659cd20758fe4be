import { z } from 'zod';
import type { BackendServices } from '../backend/container.ts';

type ServiceName = keyof BackendServices;

/** How one call is checked and answered. `page` tells apart the windows and browser tabs that share one backend. */
export interface Handler<Argument, Result> {
  argument: z.ZodType<Argument>;
  /** The services that `run` is given. They are made when the first call needs them. */
  needs: readonly ServiceName[];
  run(argument: Argument, services: never, page: number): Result | Promise<Result>;
}

/** A handler for every call of one part of the contract. */
export type Handlers<Part> = {
  [Name in keyof Part]: Part[Name] extends (argument: infer Argument) => infer Result
    ? Handler<Argument, Result>
    : never;
};

export const nothing = z.strictObject({});
export const text = z.string().min(1).max(4096);
export const onScreen = z.strictObject({ path: text, text: z.string().optional() });

/** Defines a call that has a result. */
export function handler<Argument, Result, Needed extends ServiceName = never>(
  argument: z.ZodType<Argument>,
  needs: readonly Needed[],
  run: (argument: Argument, services: Pick<BackendServices, Needed>, page: number) => Result | Promise<Result>,
): Handler<Argument, Result> {
  return { argument, needs, run };
}

/** Defines a call that is made for its effect alone, and answers null. */
export function effect<Argument, Needed extends ServiceName = never>(
  argument: z.ZodType<Argument>,
  needs: readonly Needed[],
  act: (argument: Argument, services: Pick<BackendServices, Needed>, page: number) => unknown,
): Handler<Argument, null> {
  return handler(argument, needs, async (value, services, page) => {
    await act(value, services, page);
    return null;
  });
}
