import { SPARK_PREFIX } from '../../shared/history/spark.ts';
import { showControls } from '../../shared/text/safe-text.ts';

const LONGEST_TEXT = 2000;
const LONGEST_TITLE = 60;
const URL_LOGIN = /(\/\/)[^\s/]+@/g;
const NAMED_SECRET =
  /((?:password|passwd|pwd|secret|token|credential|signature|\bsig|(?:access|api|account|private)[._-]?key)s?(?:[._-]\w{1,20}){0,3}["']?\s{0,4}(?:=|:|->)\s{0,4})("[^"]*"|'[^']*'|[^\s,;&)\]{}]+)/gi;
const STACK_FRAME = /^\s+(at \S|\.\.\. \d+ more)|^Driver stacktrace:/;

/** Text from Spark as it is kept: of bounded length, and with what looks like a credential hidden. */
export function shownText(text: string): string {
  const hidden = text
    .slice(0, 4 * LONGEST_TEXT)
    .replace(URL_LOGIN, '$1***@')
    .replace(NAMED_SECRET, '$1***');
  return hidden.length > LONGEST_TEXT ? `${hidden.slice(0, LONGEST_TEXT)}…` : hidden;
}

/** An exception's message and causes, with the first frame of each and no more of its stack. */
export function shownFailure(trace: string): string {
  const lines = trace.split(/\r?\n/).filter((line) => line.trim() !== '');
  const isFrame = (line = ''): boolean => STACK_FRAME.test(line);
  return shownText(lines.filter((line, at) => !isFrame(line) || !isFrame(lines[at - 1])).join('\n'));
}

/** `id` tells apart jobs of one title, whose batch times may be the same. */
export function historyName(title: string, id: string): string {
  const oneLine = (text: string): string =>
    [...showControls(shownText(text).replace(/\s+/g, ' ').trim())].slice(0, LONGEST_TITLE).join('');
  return `${SPARK_PREFIX}${oneLine(title)} (${oneLine(id)})`;
}
