import { homedir } from 'node:os';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';
import { type Setting, SettingError, type SettingsSpec, variableOf } from '../../shared/pipeline/settings.ts';
import { suggestName } from './borrowed-names.ts';
import { prepareFunction } from './check-code.ts';

export interface SettingsSurroundings {
  env: Record<string, string | undefined>;
  /** How much an environment variable that is not set matters. */
  unsetEnv: Problem['severity'];
  baseDir: string;
  setup: string;
}

export interface ReadSettings {
  values: Record<string, unknown>;
  problems: Problem[];
  /** Whether every setting has its value, so that they can be checked against each other. */
  whole: boolean;
}

function resolvePath(written: string, baseDir: string): string {
  if (/^file:/i.test(written)) {
    try {
      return fileURLToPath(written);
    } catch {
      throw new SettingError(`is not a file address on this system: ${written}.`, 'Write it like file:///data/input.');
    }
  }
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(written)) return written;
  if (process.platform !== 'win32' && /^[a-z]:[\\/]/i.test(written)) {
    throw new SettingError(`is a Windows path, and this is not Windows: ${written}.`, 'Use a relative path.');
  }
  // Backslashes divide a relative path on every system, so that a file written on Windows travels.
  const portable = written.replaceAll('\\', '/').replace(/^~(?=\/|$)/, () => homedir());
  const absolute = resolve(baseDir, portable);
  return portable.endsWith('/') && !absolute.endsWith(sep) ? absolute + sep : absolute;
}

function prepareValue({ info }: Setting<unknown>, value: unknown, { baseDir, setup }: SettingsSurroundings): unknown {
  if (info.kind === 'code') return prepareFunction(value as string, info, setup);
  return info.kind === 'path' ? resolvePath(value as string, baseDir) : value;
}

function fromVariable(setting: Setting<unknown>, text: string): unknown {
  try {
    return setting.info.kind === 'json' ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** Reads `written` by `specs`. `owner` names whose settings they are, in messages. */
export function readSettings(
  specs: SettingsSpec,
  written: Record<string, unknown>,
  owner: { name: string; otherFields: string[] },
  surroundings: SettingsSurroundings,
): ReadSettings {
  const result: ReadSettings = { values: {}, problems: [], whole: true };
  const names = Object.keys(specs);

  for (const name of Object.keys(written)) {
    if (names.includes(name) || owner.otherFields.includes(name)) continue;
    const known = names.length > 0 ? `Its settings are ${names.join(', ')}.` : 'It has none.';
    result.problems.push({
      severity: 'error',
      setting: name,
      message: `${owner.name} has no setting "${name}".`,
      suggestion: suggestName(name, [...names, ...owner.otherFields], known),
    });
  }

  for (const [name, setting] of Object.entries(specs)) {
    const { info } = setting;
    const raw = written[name] ?? info.default;
    const variable = variableOf(raw);
    const example = info.example === undefined ? '' : ` For example, "${name}": ${JSON.stringify(info.example)}.`;
    const report = (
      message: string,
      suggestion: Localizable = info.help + example,
      severity: Problem['severity'] = 'error',
    ): void => {
      result.problems.push({ severity, setting: name, message: `"${name}" ${message}`, suggestion });
      result.whole = false;
    };

    const held = variable === undefined ? undefined : surroundings.env[variable];
    if (raw === undefined) {
      if (info.required) report('is missing.');
    } else if (variable === undefined && info.secret) {
      report(
        'is a secret, and may not stand in the file.',
        `Write "${name}": { "env": "NAME" }, and set that variable.`,
      );
    } else if (variable !== undefined && typeof held !== 'string') {
      const remedy = `Set ${variable} before starting Weir.`;
      report(`comes from the environment variable ${variable}, which is not set.`, remedy, surroundings.unsetEnv);
    } else {
      try {
        const value = held === undefined ? setting.read(raw) : setting.read(fromVariable(setting, held), true);
        result.values[name] = prepareValue(setting, value, surroundings);
      } catch (error) {
        if (!(error instanceof SettingError)) throw error;
        // A variable may hold a secret, whatever the setting: its value stays out of the message.
        if (variable === undefined) report(error.message, error.suggestion);
        else report(`cannot use the value of the environment variable ${variable}.`);
      }
    }
  }
  return result;
}
