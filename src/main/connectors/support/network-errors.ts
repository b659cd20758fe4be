import { codeOf } from '../../shared/errors.ts';

const CODES = /^(ECONN[A-Z]+|EPIPE|ETIMEDOUT|E(HOST|NET)[A-Z]+|EAI_AGAIN|ENOTFOUND|EADDRNOTAVAIL)$/;
/** The codes that `fetch` uses for the same failures. */
const FETCH_CODES = /^UND_ERR_(SOCKET|[A-Z]+_TIMEOUT)$/;
const LONGEST_QUOTE = 300;

/** Whether a peer could not be reached or went away. A name that does not resolve counts, since the laptop may be offline. */
export function isNetworkError(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  const missingSocket = code === 'ENOENT' && (error as NodeJS.ErrnoException).syscall === 'connect';
  return CODES.test(code) || FETCH_CODES.test(code) || missingSocket;
}

/** The first line of a peer's error text, cleaned and shortened so that a message can quote it. */
export function peerWords(text: string): string {
  const [line = ''] = text.trim().split('\n', 1);
  return line
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, LONGEST_QUOTE)
    .replace(/[.\s]+$/, '');
}
