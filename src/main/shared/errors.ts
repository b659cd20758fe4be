import { englishOf, isCatalogMessage, type Localizable } from './messages/message.ts';

/** A failure that Weir can explain. Its message names the cause and the way out, and is shown without a stack. */
export class WeirError extends Error {
  override name = 'WeirError';
  readonly #reason: Localizable;

  constructor(reason: Localizable = '', options?: ErrorOptions) {
    super(englishOf(reason), options);
    this.#reason = reason;
  }

  /** The message in a form that the window can translate. */
  get reason(): Localizable {
    return englishOf(this.#reason) === this.message ? this.#reason : this.message;
  }
}

/** A bad call or a bad file. The command line exits with status 2. */
export class InputError extends WeirError {
  override name = 'InputError';
}

/** A failure whose cause may pass, such as a broker that is restarting. The batch is tried again with back-off. */
export class TransientError extends WeirError {
  override name = 'TransientError';
}

/** What anything that was thrown says, in English. */
export function messageOf(error: unknown): string {
  if (typeof error === 'object' && error !== null && 'message' in error) return String(error.message);
  return String(error);
}

/** What anything that was thrown says, in a form that the window can translate if the words are Weir's own. */
export function reasonOf(error: unknown): Localizable {
  if (isCatalogMessage(error)) return error;
  return error instanceof WeirError ? error.reason : messageOf(error);
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
