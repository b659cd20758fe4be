import type { Language } from '../../../main/shared/messages/template.ts';
import type { Example } from '../../../main/shared/pipeline/example.ts';
import type { NodeInfo } from '../../../main/shared/pipeline/node-info.ts';
import type { SettingInfo } from '../../../main/shared/pipeline/settings.ts';
import { own } from '../../state/own.ts';
import { language } from '../../ui/language.ts';
import { CONSOLES, EXAMPLES } from './examples.ts';
import { chineseHelp, NODES } from './nodes.ts';

// Node types, their settings and the examples are translated by their names. Whatever has no translation stays English.

/** `type` is a node type, or `PIPELINE_TYPE` for the settings at the top of the file. */
export function translateSettings(
  type: string,
  settings: Record<string, SettingInfo>,
  into: Language = language,
): Record<string, SettingInfo> {
  if (into === 'en') return settings;
  return Object.fromEntries(
    Object.entries(settings).map(([name, info]) => [name, { ...info, help: chineseHelp(type, name) ?? info.help }]),
  );
}

export function translateNode(node: NodeInfo, into: Language = language): NodeInfo {
  if (into === 'en') return node;
  return {
    ...node,
    summary: own(NODES, node.type)?.[0] ?? node.summary,
    settings: translateSettings(node.type, node.settings, into),
  };
}

export function translateExample<Bundled extends Example>(example: Bundled, into: Language = language): Bundled {
  if (into === 'en') return example;
  const [title = example.title, about = example.about, needs = example.needs] = own(EXAMPLES, example.name) ?? [];
  const consoles = example.consoles?.map((each, at) => ({
    ...each,
    title: own(CONSOLES, example.name)?.[at] ?? each.title,
  }));
  return { ...example, title, about, needs, consoles };
}
