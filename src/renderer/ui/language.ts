import type { Language } from '../../main/shared/messages/template.ts';

export type LanguageChoice = Language | 'system';

const STORAGE_KEY = 'language';

/** The first of the user's languages that Weir speaks. A reader of any Chinese gets the Simplified text. */
export function bestLanguage(preferred: readonly string[]): Language {
  return preferred.find((tag) => /^(en|zh)\b/i.test(tag))?.match(/^zh/i) ? 'zh-CN' : 'en';
}

export function languageChoice(): LanguageChoice {
  const stored = localStorage.getItem(STORAGE_KEY);
  return stored === 'en' || stored === 'zh-CN' ? stored : 'system';
}

/** It takes effect when the page is next loaded. */
export function storeLanguageChoice(choice: LanguageChoice): void {
  localStorage.setItem(STORAGE_KEY, choice);
}

export function resolveLanguage(choice: LanguageChoice): Language {
  return choice === 'system' ? bestLanguage(navigator.languages) : choice;
}

/** Fixed for the life of the page, so that messages can be read anywhere, in a module's constants too. */
export const language: Language = typeof document === 'undefined' ? 'en' : resolveLanguage(languageChoice());

/** A feature's messages in the page's language. The type checker holds the Chinese to the shape of the English. */
export function translated<Messages>(english: Messages, chinese: NoInfer<Messages>): Messages {
  return language === 'zh-CN' ? chinese : english;
}
