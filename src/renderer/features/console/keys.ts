import type { Edit } from './line-editor.ts';

export type Key = Edit | 'enter' | 'tab' | 'interrupt' | 'endInput' | 'clear';

const SEQUENCES: Record<Key, string[]> = {
  enter: ['\r', '\n'],
  tab: ['\t'],
  interrupt: ['\x03'],
  endInput: ['\x04'],
  clear: ['\x0c'],
  left: ['\x1b[D', '\x02'],
  right: ['\x1b[C', '\x06'],
  wordLeft: ['\x1b[1;5D', '\x1b[1;3D', '\x1bb'],
  wordRight: ['\x1b[1;5C', '\x1b[1;3C', '\x1bf'],
  home: ['\x1b[H', '\x01'],
  end: ['\x1b[F', '\x05'],
  backspace: ['\x7f', '\b'],
  delete: ['\x1b[3~'],
  cutWord: ['\x17', '\x1b\x7f', '\x1b\b'],
  cutNextWord: ['\x1bd', '\x1b[3;5~'],
  cutToStart: ['\x15'],
  cutToEnd: ['\x0b'],
  putBack: ['\x19'],
  older: ['\x1b[A', '\x10'],
  newer: ['\x1b[B', '\x0e'],
  olderMatch: ['\x12'],
};

const KEYS = new Map(
  Object.entries(SEQUENCES).flatMap(([key, sequences]) => sequences.map((sequence) => [sequence, key as Key])),
);

/** What xterm sent for one key press or one finished composition. A key with no meaning here gives nothing. */
export function readKey(data: string): { key: Key } | { text: string } | undefined {
  const key = KEYS.get(data);
  if (key) return { key };
  return /^[^\P{Cc}\t\r\n]/u.test(data) ? undefined : { text: data };
}
