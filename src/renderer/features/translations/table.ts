/** By node type: its summary in Chinese, and the help of each of its settings. */
export type NodeTexts = Record<string, [summary: string, settings?: Record<string, string>]>;
