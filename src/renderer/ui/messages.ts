export const messages = {
  /** For dates and numbers, so that they are in the language of the words around them. */
  locale: 'en',
  cancel: 'Cancel',
  today: 'Today',
  yesterday: 'Yesterday',
  tones: { info: 'Note', warning: 'Warning', error: 'Error' },
  paneFailed: 'This pane could not be drawn',
  tryAgain: 'Try again',
  node: (id: string): string => `Node "${id}"`,
  line: (setting: string, line: number): string => `${setting} line ${line}`,
  record: (text: string): string => `Record: ${text}`,
};

/** "1 record", "2 records". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString(messages.locale)} ${count === 1 ? one : many}`;
}
