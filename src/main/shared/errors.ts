/** A failure that Weir can explain. Its message names the cause and the way out, and is shown without a stack. */
export class WeirError extends Error {
  override name = 'WeirError';
}

/** A bad call or a bad file. The command line exits with status 2. */
export class InputError extends WeirError {
  override name = 'InputError';
}

/** A failure whose cause may pass, such as a broker that is restarting. The batch is tried again with back-off. */
export class TransientError extends WeirError {
  override name = 'TransientError';
}

export function messageOf(error: unknown): string {
  if (typeof error === 'object' && error !== null && 'message' in error) return String(error.message);
  return String(error);
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
