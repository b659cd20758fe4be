import { homedir } from 'node:os';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { Problem } from '../../shared/pipeline/pipeline.ts';
import {
  helpMessage,
  PIPELINE_TYPE,
  type Setting,
  SettingError,
  type SettingInfo,
  type SettingsSpec,
  variableOf,
} from '../../shared/pipeline/settings.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { suggestName } from './aliases.ts';
import { prepareFunction } from './check-code.ts';

export interface SettingsContext {
  env: Record<string, string | undefined>;
  /** The severity of the problem that an unset environment variable causes. */
  unsetEnv: Problem['severity'];
  baseDir: string;
  setup: string;
}

export interface ReadSettings {
  values: Record<string, unknown>;
  problems: Problem[];
  /** Whether every setting has its value, so that they can be checked against each other. */
  complete: boolean;
}

function resolvePath(written: string, baseDir: string): string {
  if (/^file:/i.test(written)) {
    try {
      return fileURLToPath(written);
    } catch {
      throw new SettingError(messages.invalidFileAddress({ path: written }), messages.writeFileAddress);
    }
  }
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(written)) return written;
  if (process.platform !== 'win32' && /^[a-z]:[\\/]/i.test(written)) {
    throw new SettingError(messages.windowsPath({ path: written }), messages.writeRelativePath);
  }
  // A backslash is a separator on every system, so that a pipeline written on Windows works elsewhere.
  const portable = written.replaceAll('\\', '/').replace(/^~(?=\/|$)/, () => homedir());
  const absolute = resolve(baseDir, portable);
  return portable.endsWith('/') && !absolute.endsWith(sep) ? absolute + sep : absolute;
}

function prepareValue({ info }: Setting<unknown>, value: unknown, { baseDir, setup }: SettingsContext): unknown {
  if (info.kind === 'code') return prepareFunction(value as string, info, setup);
  return info.kind === 'path' ? resolvePath(value as string, baseDir) : value;
}

function fromVariable(setting: Setting<unknown>, text: string): unknown {
  try {
    return setting.info.kind === 'json' ? parseExactJson(text) : text;
  } catch {
    return text;
  }
}

function helpWithExample(type: string, setting: string, { help, example }: SettingInfo): Localizable {
  return sentences(
    helpMessage(type, setting, help),
    example !== undefined && messages.settingExample({ setting, example: JSON.stringify(example) }),
  );
}

/** Reads `written` by `specs`. The owner's `name` is the type of the node that has the settings, or `PIPELINE_TYPE`. */
export function readSettings(
  specs: SettingsSpec,
  written: Record<string, unknown>,
  owner: { name: string; otherFields: string[] },
  context: SettingsContext,
): ReadSettings {
  const result: ReadSettings = { values: {}, problems: [], complete: true };
  const names = Object.keys(specs);

  for (const name of Object.keys(written)) {
    if (names.includes(name) || owner.otherFields.includes(name)) continue;
    const known = names.length > 0 ? messages.knownSettings({ settings: names }) : messages.noSettings;
    result.problems.push({
      severity: 'error',
      setting: name,
      message:
        owner.name === PIPELINE_TYPE
          ? messages.unknownPipelineSetting({ setting: name })
          : messages.unknownNodeSetting({ type: owner.name, setting: name }),
      suggestion: suggestName(name, [...names, ...owner.otherFields], known),
    });
  }

  for (const [name, setting] of Object.entries(specs)) {
    const { info } = setting;
    const raw = written[name] ?? info.default;
    const variable = variableOf(raw);
    const report = (
      message: Localizable,
      suggestion: Localizable = helpWithExample(owner.name, name, info),
      severity: Problem['severity'] = 'error',
    ): void => {
      result.problems.push({ severity, setting: name, message, suggestion });
      result.complete = false;
    };

    const variableValue = variable === undefined ? undefined : context.env[variable];
    if (raw === undefined) {
      if (info.required) report(messages.settingMissing({ setting: name }));
    } else if (variable === undefined && info.secret) {
      report(messages.secretInFile({ setting: name }), messages.moveSecret({ setting: name }));
    } else if (variable !== undefined && typeof variableValue !== 'string') {
      const remedy = messages.setVariable({ variable });
      report(messages.variableUnset({ setting: name, variable }), remedy, context.unsetEnv);
    } else {
      try {
        const value =
          variableValue === undefined ? setting.read(raw) : setting.read(fromVariable(setting, variableValue), true);
        result.values[name] = prepareValue(setting, value, context);
      } catch (error) {
        if (!(error instanceof SettingError)) throw error;
        // A variable may hold a secret, whatever the setting: its value stays out of the message.
        if (variable === undefined)
          report(messages.settingInvalid({ setting: name, reason: error.reason }), error.suggestion);
        else report(messages.variableInvalid({ setting: name, variable }));
      }
    }
  }
  return result;
}
