import { Languages } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Command, useCommands } from '../features/commands/registry.ts';
import { reloadPage } from '../features/files/leaving.ts';
import { attempt } from '../state/workspace.ts';
import { type LanguageChoice, language, languageChoice, resolveLanguage, storeLanguageChoice } from '../ui/language.ts';
import { confirm } from '../ui/modals.tsx';
import { messages } from './messages.ts';

/** Each language is named in itself, so that its readers can find it whichever one is in use. */
const NAMES = { en: 'English', 'zh-CN': '简体中文' };

async function switchTo(choice: LanguageChoice): Promise<void> {
  const next = resolveLanguage(choice);
  if (
    next !== language &&
    !(await confirm(messages.switchTitle(NAMES[next]), NAMES[next], <p>{messages.switchBody}</p>))
  )
    return;
  storeLanguageChoice(choice);
  if (next !== language) await reloadPage();
}

export function LanguageButton(): ReactNode {
  const other = language === 'en' ? 'zh-CN' : 'en';
  const [chosen, setChosen] = useState(languageChoice);
  const choose = (choice: LanguageChoice): Promise<void> =>
    attempt(() => switchTo(choice)).then(() => setChosen(languageChoice()));
  useCommands(
    (['system', 'en', 'zh-CN'] as const).map(
      (choice): Command => ({
        id: `language:${choice}`,
        title: choice === 'system' ? messages.systemLanguage : NAMES[choice],
        detail: messages.language,
        menu: 'language',
        checked: choice === chosen,
        run: () => choose(choice),
      }),
    ),
  );
  return (
    <button
      type="button"
      className="with-icon"
      lang={other}
      onClick={() => void choose(resolveLanguage('system') === other ? 'system' : other)}
    >
      <Languages size={12} />
      {NAMES[other]}
    </button>
  );
}
