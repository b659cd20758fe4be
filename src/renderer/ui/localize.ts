import { type MessageCatalog, TEMPLATES, type Templates } from '../../main/shared/messages/catalog.ts';
import type { Localizable } from '../../main/shared/messages/message.ts';
import { fill, type Language, placeholdersIn } from '../../main/shared/messages/template.ts';
import { HELP_MESSAGE_ID } from '../../main/shared/pipeline/settings.ts';
import { chineseHelp } from '../features/translations/nodes.ts';
import { language } from './language.ts';

/** Every feature's catalogue, by the path of its file. */
export const catalogs = import.meta.glob<MessageCatalog>('../../main/shared/messages/catalogs/*.ts', {
  eager: true,
  import: 'messages',
});

const templates = new Map<string, Templates>(Object.values(catalogs).flatMap((catalog) => [...catalog[TEMPLATES]]));

/** What the services said, in the page's language. A message from another version of Weir may have to stay English. */
export function localize(text: Localizable, into: Language = language): string {
  if (typeof text === 'string') return text;
  if (into === 'en') return text.english;
  if (text.messageId === HELP_MESSAGE_ID)
    return chineseHelp(text.values.type as string, text.values.setting as string) ?? text.english;
  const chinese = templates.get(text.messageId)?.[1];
  if (!chinese || placeholdersIn(chinese).some((name) => text.values[name] === undefined)) return text.english;
  return fill<Localizable>(chinese, text.values, into, (value) => localize(value, into));
}
