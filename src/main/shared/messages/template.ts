/**
 * The places for values in a message's template:
 *
 * - `{name}` is the value. The items of a list are joined with commas.
 * - `{name#}` is a number with separators between its thousands.
 * - `{name|one|other}` is the first wording if the number, or the length of the list, is 1, and else the second.
 *
 * A brace that no small letter follows, as in `{ "env": "NAME" }`, is ordinary text.
 */
const PLACEHOLDER = /\{([a-z]\w*)(?:(#)|\|([^|}]*)\|([^|}]*))?\}/g;

type SmallLetter = LettersOf<'abcdefghijklmnopqrstuvwxyz'>;
type LettersOf<Text> = Text extends `${infer First}${infer Rest}` ? First | LettersOf<Rest> : never;
type NameIn<Inside> = Inside extends `${infer Name}|${string}` | `${infer Name}#` ? Name : Inside;
type NameAtStart<Text> = Text extends `${SmallLetter}${string}`
  ? Text extends `${infer Inside}}${string}`
    ? NameIn<Inside>
    : never
  : never;

/** The names of a template's values, so that the type checker can ask for each of them. */
export type Placeholders<Template> = Template extends `${string}{${infer Rest}`
  ? NameAtStart<Rest> | Placeholders<Rest>
  : never;

export type Language = 'en' | 'zh-CN';

const LIST_SEPARATORS: Record<Language, string> = { en: ', ', 'zh-CN': '、' };
const CHINESE_PUNCTUATION = /^[。，；：）]/;

export function placeholdersIn(template: string): string[] {
  return [...new Set([...template.matchAll(PLACEHOLDER)].map(([, name]) => name!))];
}

/** Puts values into a template. `show` gives the text of a value that is neither a number nor a list. */
export function fill<Text>(
  template: string,
  values: Record<string, Text | number | readonly (Text | number)[]>,
  language: Language,
  show: (text: Text) => string,
): string {
  const textOf = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(textOf).join(LIST_SEPARATORS[language]);
    return typeof value === 'object' && value !== null ? show(value as Text) : String(value);
  };
  return template.replace(PLACEHOLDER, (whole: string, name: string, grouped, one, other, at: number) => {
    const value = values[name];
    if (one !== undefined) return (Array.isArray(value) ? value.length : value) === 1 ? one : other;
    if (grouped && typeof value === 'number') return value.toLocaleString(language);
    // A sentence that is quoted inside a Chinese one gives up its own full stop.
    const isQuoted = typeof value === 'object' && CHINESE_PUNCTUATION.test(template.slice(at + whole.length));
    return isQuoted ? textOf(value).replace(/。$/, '') : textOf(value);
  });
}
