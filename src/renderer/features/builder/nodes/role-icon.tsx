import { CircleHelp, LogIn, LogOut, SquareFunction } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NodeRole } from '../../../../main/shared/pipeline/node-info.ts';
import { messages } from '../messages.ts';

const ICONS = { source: LogIn, transformation: SquareFunction, output: LogOut, unknown: CircleHelp };

export function RoleIcon({ role = 'unknown' }: { role: NodeRole | 'unknown' | undefined }): ReactNode {
  const Icon = ICONS[role];
  return <Icon size={15} className={`role-${role}`} role="img" aria-label={messages.roles[role]} />;
}
