import { WeirError } from '../errors.ts';
import { messages } from '../messages/catalogs/settings.ts';
import type { CatalogMessage, Localizable } from '../messages/message.ts';
import { parseDuration } from '../text/duration.ts';
import { suggest } from '../text/suggest.ts';

export type SettingKind = 'text' | 'number' | 'flag' | 'duration' | 'choice' | 'list' | 'path' | 'code' | 'json';

/** What a setting names, so that a form can offer those that exist. A `field` is one of the records that come in. */
export type Pickable = 'folder' | 'file' | 'topic' | 'connection' | 'field';

/** What forms, help and the reference page know of a setting. Plain data. */
export interface SettingInfo {
  kind: SettingKind;
  help: string;
  required: boolean;
  /** As it would be written in a file. */
  default?: unknown;
  example?: unknown;
  choices?: readonly string[];
  /** Other spellings of some choices, each with the choice that it stands for. */
  aliases?: Readonly<Record<string, string>>;
  picks?: Pickable;
  /**
   * The setting names fields, and a missing field reads as blank. Runs and previews warn when no record has the field.
   */
  lenient?: boolean;
  /** For `number`. */
  min?: number;
  max?: number;
  /** A secret must come from the environment: a pipeline file that spells it out is refused. */
  secret?: boolean;
  /** For `code`: whether the function may be async. */
  async?: boolean;
}

export interface Setting<Value> {
  info: SettingInfo;
  /** Turns what the file says into plain data that can cross threads, or throws a `SettingError`. */
  read(raw: unknown, fromEnvironment?: boolean): unknown;
  /** Carries the type that the node's code sees. Never set. */
  readonly value?: Value;
}

export type SettingsSpec = Record<string, Setting<unknown>>;
export type SettingValues<Spec extends SettingsSpec> = {
  readonly [Name in keyof Spec]: Spec[Name] extends Setting<infer Value> ? Value : never;
};

/** Stands in for a node type where the settings are those at the top of the pipeline file. */
export const PIPELINE_TYPE = 'pipeline';
export const HELP_MESSAGE_ID = 'settingHelp';

/** A setting's help as a message. It is in no catalogue: the window translates it by node type and setting name. */
export function helpMessage(type: string, setting: string, help: string): CatalogMessage {
  return { messageId: HELP_MESSAGE_ID, values: { type, setting }, english: help };
}

/** The message continues a sentence that starts with the setting's name: "must be a number, not true." */
export class SettingError extends WeirError {
  readonly suggestion: Localizable | undefined;

  constructor(message: Localizable, suggestion?: Localizable) {
    super(message);
    this.suggestion = suggestion;
  }
}

/** A setting is required unless it has a default or is wrapped in `optional`. */
export interface SettingOptions {
  help: string;
  default?: unknown;
  example?: unknown;
  picks?: Pickable;
  lenient?: boolean;
  secret?: boolean;
}

function setting<Value>(
  kind: SettingKind,
  options: SettingOptions & Partial<SettingInfo>,
  read: (raw: unknown) => unknown,
): Setting<Value> {
  return { info: { kind, required: options.default === undefined, ...options }, read };
}

/** A value as it would stand in the file, cut to fit in a message. */
export function quote(raw: unknown): string {
  const written = JSON.stringify(raw) ?? String(raw);
  return written.length > 60 ? `${written.slice(0, 57)}...` : written;
}

export function mustBe(expected: Localizable, raw: unknown, suggestion?: Localizable): never {
  throw new SettingError(messages.mustBe({ expected, given: quote(raw) }), suggestion);
}

export function optional<Value>({ info, read }: Setting<Value>): Setting<Value | undefined> {
  return { info: { ...info, required: false }, read };
}

function readFilled(raw: unknown, expected: Localizable): string {
  return typeof raw === 'string' && raw.trim() !== '' ? raw : mustBe(expected, raw);
}

export function text({ blank, ...options }: SettingOptions & { blank?: boolean }): Setting<string> {
  return setting('text', options, (raw) =>
    blank && typeof raw === 'string' ? raw : readFilled(raw, messages.someText),
  );
}

/** Numbers may be written as text, which is all that an environment variable can hold. */
export function integer({
  min = 0,
  max,
  ...options
}: SettingOptions & { min?: number; max?: number }): Setting<number> {
  return setting('number', { ...options, min, max }, (raw) => {
    const value = typeof raw === 'string' && raw.trim() !== '' ? Number(raw) : raw;
    const fits = typeof value === 'number' && Number.isSafeInteger(value) && value >= min && value <= (max ?? value);
    return fits
      ? value
      : mustBe(max === undefined ? messages.wholeNumberFrom({ min }) : messages.wholeNumberBetween({ min, max }), raw);
  });
}

export function flag(options: SettingOptions): Setting<boolean> {
  return setting('flag', options, (raw) => {
    if (raw === true || raw === 'true') return true;
    return raw === false || raw === 'false' ? false : mustBe(messages.trueOrFalse, raw, messages.writeTrueOrFalse);
  });
}

/** Read as milliseconds. */
export function duration({ zero, ...options }: SettingOptions & { zero?: boolean }): Setting<number> {
  return setting('duration', options, (raw) => {
    const value = parseDuration(raw);
    if (value !== undefined && (value > 0 || zero)) return value;
    return mustBe(messages.duration({ least: zero ? 0 : 1 }), raw, messages.writeDuration);
  });
}

/** The choice that an alias stands for. Anything else is given back as it is. */
export function choiceFor(raw: unknown, { aliases }: Pick<SettingInfo, 'aliases'>): unknown {
  return aliases && typeof raw === 'string' && Object.hasOwn(aliases, raw) ? aliases[raw] : raw;
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  options: SettingOptions & { aliases?: Readonly<Record<string, NoInfer<Choice>>> },
): Setting<Choice> {
  return setting('choice', { ...options, choices }, (raw) => {
    const chosen = choiceFor(raw, options);
    return choices.includes(chosen as Choice)
      ? chosen
      : mustBe(messages.oneOf({ choices }), raw, suggest(String(raw), choices));
  });
}

/** An array of names, or one string with commas (full-width ones too). */
export function list(options: SettingOptions): Setting<string[]> {
  return setting('list', options, (raw) => {
    const items: unknown[] = Array.isArray(raw) ? raw : [raw];
    if (!items.every((item) => typeof item === 'string')) mustBe(messages.names, raw);
    const names = items.flatMap((item) => item.split(/[,，]/)).map((name) => name.trim());
    const filled = names.filter((name) => name !== '');
    return filled.length > 0 ? filled : mustBe(messages.atLeastOneName, raw);
  });
}

/** A file or folder, which the node sees as an absolute path. An address such as `s3://…` stays as written. */
export function path(options: SettingOptions): Setting<string> {
  return setting('path', options, (raw) => readFilled(raw, messages.path));
}

/** JavaScript or TypeScript source, which the node sees as a function or class. It is compiled on first use. */
export function code<Fn>(options: SettingOptions & { async?: boolean }): Setting<Fn> {
  return setting('code', options, (raw) => readFilled(raw, messages.functionSource));
}

/** A structured value with a reader of its own. */
export function json<Value>(options: SettingOptions, read: (raw: unknown) => Value): Setting<Value> {
  return setting('json', options, read);
}

/** Narrows or converts what another setting has read. */
export function refine<From, To>({ info, read }: Setting<From>, convert: (value: From) => To): Setting<To> {
  return { info, read: (raw, fromEnvironment) => convert(read(raw, fromEnvironment) as From) };
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The name in `{ "env": "NAME" }`. */
export function variableOf(value: unknown): string | undefined {
  return isPlainObject(value) && Object.keys(value).length === 1 && typeof value.env === 'string'
    ? value.env
    : undefined;
}
