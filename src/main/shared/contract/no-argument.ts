/** The argument of a call that needs none. */
export type NoArgument = Record<string, never>;
