import { DollarSign } from 'lucide-react';
import { type ReactNode, useId, useRef } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import { variableOf } from '../../../../main/shared/pipeline/settings.ts';
import { IconButton } from '../../../ui/button.tsx';
import { words } from '../edit-messages.ts';
import { useShownDraft } from '../editing.ts';
import { ProblemList } from '../problems/problem-list.tsx';
import { Checkbox, Control, type ControlProps, Variable } from './controls.tsx';
import { variableFor } from './setting-value.ts';

export interface SettingFieldProps extends Omit<ControlProps, 'id' | 'problems' | 'invalid'> {
  /** Absent for a setting of the pipeline itself. */
  node?: string;
  /** The setting cannot come from an environment variable. */
  literal?: boolean;
}

export function SettingField({ node, literal, ...given }: SettingFieldProps): ReactNode {
  const { name, info, value, onChange } = given;
  const id = useId();
  const isOwn = (problem: Problem): boolean => problem.node === node && problem.setting === name;
  const problems = useShownDraft(useShallow((draft) => draft?.problems.filter(isOwn) ?? []));
  const checked = useShownDraft((draft) => draft?.checked);
  /** What the setting held before it was switched to a variable. */
  const before = useRef<unknown>(undefined);
  const variable = variableOf(value) ?? (info.secret ? '' : undefined);
  const invalid = problems.some(({ severity }) => severity === 'error');
  const props = { ...given, id, invalid, problems: checked ? problems : undefined };
  const isCheckbox = info.kind === 'flag' && variable === undefined;

  function toggleVariable(): void {
    if (variable === undefined) before.current = value;
    onChange(variable === undefined ? { env: variableFor(name) } : before.current);
  }

  return (
    <div className="setting" data-invalid={invalid}>
      <div className={isCheckbox ? 'setting-head setting-control' : 'setting-head'}>
        {isCheckbox && <Checkbox {...props} />}
        <label htmlFor={id}>{name}</label>
        {info.required && value === undefined && <span className="muted">{words.required}</span>}
      </div>
      {!isCheckbox && (
        <div className="setting-control">
          {variable === undefined ? <Control {...props} /> : <Variable {...props} variable={variable} />}
        </div>
      )}
      {!info.secret && !literal && (
        <IconButton
          icon={DollarSign}
          label={words.fromVariable(name)}
          aria-pressed={variable !== undefined}
          onClick={toggleVariable}
        />
      )}
      <div id={`${id}-help`} className="setting-help">
        {problems.length > 0 ? (
          <ProblemList problems={problems} />
        ) : (
          <p className="muted">{variable === undefined ? info.help : `${info.help} ${words.variableHelp}`}</p>
        )}
      </div>
    </div>
  );
}
