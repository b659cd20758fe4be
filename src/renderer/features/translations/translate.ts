import type { Localizable } from '../../../main/shared/messages/message.ts';
import type { Language } from '../../../main/shared/messages/template.ts';
import type { Example } from '../../../main/shared/pipeline/example.ts';
import type { NodeInfo } from '../../../main/shared/pipeline/node-info.ts';
import type { SettingInfo } from '../../../main/shared/pipeline/settings.ts';
import { own } from '../../state/own.ts';
import { language } from '../../ui/language.ts';
import { localize } from '../../ui/localize.ts';
import { CONSOLES, EXAMPLES } from './examples.ts';
import { NODES, SHARED_SETTINGS } from './nodes.ts';
import { PHRASES } from './phrases.ts';

// What the services describe in English, in the page's language. Whatever has no translation stays as it is.

const PART = /\{([a-z])\}/gi;
/** Longer text is the person's own, and would be slow to match. */
const LONGEST_PHRASE = 1000;

const PATTERNS = Object.entries(PHRASES).map(([english, chinese]) => {
  const source = english.replace(/[.*?+^$|()[\]\\]/g, '\\$&').replace(PART, '(?<$1>.+?)');
  return { pattern: new RegExp(`^${source}$`), chinese };
});

/** The Chinese for each setting's English help, noted as it is translated, since a problem may quote it. */
const helps = new Map<string, string>();

/** A problem, its way out, or a node's status. */
export function translatePhrase(text: Localizable, into: Language = language): string {
  if (typeof text !== 'string') return localize(text, into);
  if (into === 'en' || text.length > LONGEST_PHRASE) return text;
  if (helps.has(text)) return helps.get(text)!;
  for (const { pattern, chinese } of PATTERNS) {
    const match = pattern.exec(text);
    if (!match) continue;
    return chinese.replace(PART, (_, name: string) => {
      const part = match.groups![name]!;
      return name === name.toUpperCase() ? translatePhrase(part, into) : part;
    });
  }
  return text;
}

/** `type` is a node type, or `pipeline` for the settings at the top of the file. */
export function translateSettings(
  type: string,
  settings: Record<string, SettingInfo>,
  into: Language = language,
): Record<string, SettingInfo> {
  if (into === 'en') return settings;
  const helpOf = (name: string): string | undefined => own(own(NODES, type)?.[1], name) ?? own(SHARED_SETTINGS, name);
  return Object.fromEntries(
    Object.entries(settings).map(([name, info]) => {
      const help = helpOf(name) ?? info.help;
      helps.set(info.help, help);
      return [name, { ...info, help }];
    }),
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

export function translateExample<Bundled extends Example>(example: Bundled): Bundled {
  if (language === 'en') return example;
  const [title = example.title, about = example.about, needs = example.needs] = own(EXAMPLES, example.name) ?? [];
  const consoles = example.consoles?.map((each) => ({
    ...each,
    title: each.title.replace(/^\w+/, (word) => own(CONSOLES, word) ?? word),
  }));
  return { ...example, title, about, needs, consoles };
}
