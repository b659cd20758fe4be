import { TEMPLATES } from '../../shared/messages/catalog.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { fill } from '../../shared/messages/template.ts';

/** Words one of the app's own messages for a native dialog. The page may be gone by then, so `locale` is the system's. */
export function dialogText(text: Localizable, locale: string): string {
  if (typeof text === 'string' || !/^zh\b/i.test(locale)) return englishOf(text);
  const chinese = messages[TEMPLATES].get(text.messageId)?.[1];
  return chinese
    ? fill<Localizable>(chinese, text.values, 'zh-CN', (value) => dialogText(value, locale))
    : text.english;
}
