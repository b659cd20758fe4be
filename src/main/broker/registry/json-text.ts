import { parseJson } from '../../formats/json/parse-json.ts';

/** Removes the white space from valid JSON. Numbers keep their digits, since they are not parsed. */
export function compactJson(text: string): string {
  return text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
}

/** Writes JSON with the keys of each object in order. */
export function sortedJson(text: string): string {
  return JSON.stringify(parseJson(text), (_key, value) =>
    value && Object.getPrototypeOf(value) === Object.prototype
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
      : value,
  );
}
