import { z } from 'zod';
import type { Events } from '../../shared/contract/index.ts';

/** Sends an event to every page, or to the one named. */
export type Emit = <Name extends keyof Events>(name: Name, data: Events[Name], page?: number) => void;

/** A call's check and its work. `page` tells apart the windows and browser tabs that share one backend. */
export interface Handler<Argument, Result> {
  argument: z.ZodType<Argument>;
  run(argument: Argument, page: number): Result | Promise<Result>;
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

/** For a call that is made for its effect alone. */
export function effect<Argument>(
  argument: z.ZodType<Argument>,
  act: (argument: Argument, page: number) => unknown,
): Handler<Argument, null> {
  return {
    argument,
    async run(value, page) {
      await act(value, page);
      return null;
    },
  };
}
