import { commands } from './cli/commands.ts';
import { runShell } from './cli/shell.ts';

void runShell({ ...commands });
